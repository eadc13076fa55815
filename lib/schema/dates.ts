import { isDate } from '../core/json.js';
const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:([T ])(\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(Z|UTC|[-+](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/i;
/** The usual form, in which each part has a fixed place. It has no 29 February, which needs a check. */
const STANDARD =
  /^[1-9]\d{3}-(?!02-(?:29|30)|(?:0[2469]|11)-31)(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3])(?::[0-5]\d){2}(?:\.\d{3})?(?:Z|[-+](?:[01]\d|2[0-3]):[0-5]\d)$/;
const DOT_NET = /^\/Date\((-?\d+)([-+]\d{4})?\)\/$/;
const MINUTE = 60_000;
/** The character code of the digit 0. */
const ZERO = 48;

function refuse(): never {
  throw new Error('expected a real date in ISO 8601 form or epoch milliseconds; use field.custom for others');
}

const isValid = (date: unknown): date is Date => isDate(date) && !Number.isNaN(date.getTime());

/** The local date whose clock shows what `wall` shows in UTC. */
function toLocal(wall: Date): Date {
  const date = new Date(2000, 0, 1, 12);
  date.setFullYear(wall.getUTCFullYear(), wall.getUTCMonth(), wall.getUTCDate());
  date.setHours(wall.getUTCHours(), wall.getUTCMinutes(), wall.getUTCSeconds(), wall.getUTCMilliseconds());
  return date;
}

/** The reverse of `toLocal`. It reads the parts, as old zones had offsets that were not whole minutes. */
function toWall(date: Date): Date {
  const wall = new Date(0);
  wall.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  wall.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  return wall;
}

function minutesOf(zone = 'Z'): number {
  if (zone === 'Z') return 0;
  const [, sign, hours = 0, minutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (+hours * 60 + +minutes);
}

/** What the writer's clock showed, as a UTC date, and its offset in minutes where the value has one. */
function parse(wire: unknown): { wall: Date; offset?: number } {
  const text = typeof wire === 'string' ? wire.trim() : '';
  const parts = ISO.exec(text);
  if (!parts) {
    const [, epoch = typeof wire === 'number' ? wire : refuse(), zone] = DOT_NET.exec(text) ?? [];
    const offset = minutesOf(zone);
    const wall = new Date(+epoch + offset * MINUTE);
    return isValid(wall) ? { wall, offset } : refuse();
  }
  const part = (index: number) => +(parts[index] ?? 0);
  const wall = new Date(0);
  wall.setUTCFullYear(part(1), part(2) - 1, part(3));
  // Engines roll 30 February over into March.
  if (wall.getUTCMonth() !== part(2) - 1 || part(5) > 23 || part(6) > 59 || part(7) > 59) refuse();
  wall.setUTCHours(part(5), part(6), part(7), +`${parts[8] ?? ''}000`.slice(0, 3));
  return { wall, offset: parts[9] === undefined ? undefined : minutesOf(parts[9]) };
}

const isEmpty = (wire: unknown) => typeof wire === 'string' && !wire.trim();

export const isStandard = (wire: unknown): boolean => typeof wire === 'string' && STANDARD.test(wire);

/** Reads the standard form several times faster than `new Date(text)` does. */
function readStandard(text: string): Date {
  const digit = (place: number) => text.charCodeAt(place) - ZERO;
  const pair = (place: number) => digit(place) * 10 + digit(place + 1);
  const milliseconds = text[19] === '.' ? pair(20) * 10 + digit(22) : 0;
  const offset = text.endsWith('Z') ? 0 : minutesOf(text.slice(-6));
  const year = pair(0) * 100 + pair(2);
  return new Date(Date.UTC(year, pair(5) - 1, pair(8), pair(11), pair(14) - offset, pair(17), milliseconds));
}

export function readDate(wire: unknown, local: boolean): Date | null {
  if (isStandard(wire)) return readStandard(wire as string);
  if (isValid(wire)) return new Date(wire);
  if (isEmpty(wire)) return null;
  const { wall, offset } = parse(wire);
  return offset === undefined && local ? toLocal(wall) : new Date(+wall - (offset ?? 0) * MINUTE);
}

export function readDay(wire: unknown): Date | null {
  if (isEmpty(wire)) return null;
  const wall = isValid(wire) ? toWall(wire) : parse(wire).wall;
  wall.setUTCHours(0, 0, 0, 0);
  return toLocal(wall);
}

/** Writes an instant as a number or as `/Date(…)/`, if `previous` was one. */
function asEpoch(previous: unknown, time: (before: number) => number): unknown {
  if (typeof previous === 'number') return time(previous);
  const [, epoch, zone = ''] = DOT_NET.exec(String(previous)) ?? [];
  return epoch && `/Date(${time(+epoch)}${zone})/`;
}

export function writeDate(value: unknown, previous: unknown, local: boolean): unknown {
  if (!isValid(value)) return isDate(value) ? undefined : value;
  const [, , , , separator, , , , fraction, zone] = ISO.exec(String(previous)) ?? [];
  const epoch = asEpoch(previous, () => +value);
  if (epoch !== undefined || zone || !(separator || local)) return epoch ?? value.toISOString();
  const text = (local ? toWall(value) : value)
    .toISOString()
    .replace('T', separator ?? 'T')
    .slice(0, -1);
  return fraction ? text : text.replace('.000', '');
}

/** Only the day changes. The time and the offset that the server wrote with it stay. */
export function writeDay(value: unknown, previous: unknown): unknown {
  if (!isValid(value)) return isDate(value) ? undefined : value;
  const wall = toWall(value);
  const midnight = wall.setUTCHours(0, 0, 0, 0);
  const time = ISO.test(String(previous)) ? String(previous).slice(10) : '';
  return (
    asEpoch(previous, (before) => before + midnight - parse(previous).wall.setUTCHours(0, 0, 0, 0)) ??
    wall.toISOString().split('T')[0] + time
  );
}
