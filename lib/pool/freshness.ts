import { equal, own, put, type Wire } from '../core/json.js';
import type { Arrival } from '../model/owner.js';
import { complete } from '../merge/pairing.js';
import { hasData, type State } from '../model/state.js';

export const stampOf = (state: State, key: string): number =>
  state.stamps?.get(key) ?? state.seen?.stamp ?? 0;

/** Positive when `record` has a later version than `base`, negative when earlier, and 0 when that is unknown. */
export function compareVersions(record: Wire, base: Wire, version: string | undefined): number {
  if (version === undefined) return 0;
  const [a, b] = [own(record, version), own(base, version)];
  if (a == null || b == null || a === b) return 0;
  return Number(a) - Number(b) || Date.parse(`${a}`) - Date.parse(`${b}`) || (a > b ? 1 : a < b ? -1 : 0);
}

/**
 * The baseline after `record` has arrived, or the same one when it brings no news. Each field keeps the newer
 * of its two values, so a late reply can add to what is known but never undo it. Updates the state's stamps.
 */
export function advance(state: State, record: Wire, arrival: Arrival, version: string | undefined): Wire {
  const { base, seen, stamps } = state;
  const { moment, whole, exact } = arrival;
  const { stamp } = moment;
  const order = compareVersions(record, base, version);
  const isLatest = order >= 0 && stamp >= (seen?.stamp ?? 0);
  if (whole && isLatest) state.lagging &&= false;
  else if (order > 0 && Object.keys(base).some((key) => !Object.hasOwn(record, key))) state.lagging = true;
  if (whole && isLatest && !stamps && equal(record, base)) {
    state.seen = moment;
    return base;
  }

  // A later version outranks the stamps, but not those of a save whose reply told no version.
  const outranks = order > 0 ? stampOf(state, version!) : -1;
  let next = base;
  for (const key in record) {
    const known = own(base, key);
    const knownAt = stampOf(state, key);
    if (known !== undefined && (order < 0 || knownAt > Math.max(stamp, outranks))) continue;
    if (!whole && (stamp > knownAt || !hasData(state))) (state.stamps ??= new Map()).set(key, stamp);
    const value = exact ? record[key] : complete(known, record[key]);
    if (value === undefined || equal(value, known)) continue;
    if (next === base) next = { ...base };
    put(next, key, value);
  }

  if (whole && stamp >= (seen?.stamp ?? 0)) {
    state.seen = moment;
    if (stamps) {
      for (const [key, at] of stamps) if (at <= stamp) stamps.delete(key);
      if (!stamps.size) state.stamps = undefined;
    }
  }
  return next;
}
