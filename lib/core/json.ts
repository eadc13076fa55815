import { fail } from './errors.js';

/** A record as it travels: JSON, with the server's names and spellings. The library never mutates one. */
export type Wire = Record<string, unknown>;

export const isObject = (value: unknown): value is Wire =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** An object or an array, which a write sends whole though only a part of it was edited. */
export const isNested = (value: unknown): boolean => typeof value === 'object' && value !== null;

/** An object literal, also one from another realm: an iframe, or Node's side of Jest. */
export function isPlain(value: unknown): value is Wire {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf');
}

/** A date, also one from another realm. Only an object that is not of this realm needs the slow test. */
export const isDate = (value: unknown): value is Date =>
  value instanceof Object
    ? value instanceof Date
    : typeof value === 'object' && Object.prototype.toString.call(value) === '[object Date]';

/** A `File` or a `Blob`, of any realm. */
export const isFile = (value: unknown): value is Blob =>
  typeof value === 'object' && /^\[object (File|Blob)]$/.test(Object.prototype.toString.call(value));

export const holdsFile = (value: unknown): boolean =>
  isFile(value) || ((Array.isArray(value) || isPlain(value)) && Object.values(value).some(holdsFile));

/** An object whose content JSON cannot carry, such as a file, a `Map` or a promise. It equals only itself. */
export function isOpaque(value: unknown): boolean {
  if (!isObject(value) || typeof value.toJSON === 'function' || isPlain(value)) return false;
  if (isFile(value) || ArrayBuffer.isView(value)) return true;
  return Object.entries(value as Wire).every(([key, item]) => isMark(key) || typeof item === 'function');
}

/** A framework and its widgets leave their marks under `$$` keys. They are never data. */
export const isMark = (key: string): boolean => key.startsWith('$$');

/** Reads an own property, so that a key such as `constructor` finds data or nothing. */
export const own = (object: unknown, key: string): unknown =>
  typeof object === 'object' && object && Object.hasOwn(object, key) ? (object as Wire)[key] : undefined;

/** Writes an own property, even one called `__proto__`. */
export function put<T>(object: Record<string, T>, key: string, value: NoInfer<T>): T {
  if (key !== '__proto__') object[key] = value;
  else defineOwn(object, key, value);
  return value;
}

/** Makes a plain property, whatever accessor has that name. */
export function defineOwn(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

export const at = (value: unknown, path: readonly string[]): unknown => path.reduce(own, value);

export const pick = (record: Wire, keys: readonly string[]): Wire =>
  Object.fromEntries(keys.map((key) => [key, own(record, key)]));

export const pickBy = (record: Wire, test: (value: unknown, key: string) => boolean): Wire =>
  Object.fromEntries(Object.entries(record).filter(([key, value]) => test(value, key)));

export const keysOf = (...records: Wire[]): string[] => [...new Set(records.flatMap(Object.keys))];

export const mapValues = <T, R>(record: Record<string, T>, map: (value: T, key: string) => R) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));

/**
 * Deep equality as JSON sees it: `undefined` equals a missing key, and a date equals its text. Two opaque values
 * differ, unless `opaqueAreEqual`.
 */
export function equal(a: unknown, b: unknown, opaqueAreEqual = false): boolean {
  if (a === b) return true;
  if (Array.isArray(a)) {
    if (!Array.isArray(b) || a.length !== b.length) return false;
    for (let index = 0; index < a.length; index++)
      if (!equal(a[index], b[index], opaqueAreEqual)) return false;
    return true;
  }
  const areObjects = isObject(a) && isObject(b);
  // The test for two literals is the quick one.
  if (areObjects && a.constructor === Object && b.constructor === Object)
    return equalObjects(a, b, opaqueAreEqual);
  if (isDate(a) || isDate(b)) return JSON.stringify(a) === JSON.stringify(b);
  if (!areObjects) return false;
  return isOpaque(a) || isOpaque(b) ? opaqueAreEqual : equalObjects(a, b, opaqueAreEqual);
}

function equalObjects(a: Wire, b: Wire, opaqueAreEqual: boolean): boolean {
  let shared = 0;
  for (const key in a) {
    const value = a[key];
    if (value !== b[key] && !equal(value, own(b, key), opaqueAreEqual)) {
      if (!isMark(key)) return false;
    } else if (value !== undefined) {
      shared++;
    }
  }
  // Counting is much quicker than looking each key up, and mostly shows that `b` has no others.
  if (shared === countKeys(b)) return true;
  for (const key in b) if (!Object.hasOwn(a, key) && b[key] !== undefined && !isMark(key)) return false;
  return true;
}

function countKeys(object: object): number {
  let count = 0;
  for (const _key in object) count++;
  return count;
}

export const changedKeys = (a: Wire, b: Wire): string[] =>
  keysOf(a, b).filter((key) => !equal(own(a, key), own(b, key)));

/** Copies arrays, plain objects and dates. Instances of other classes are kept as they are. */
export function clone<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const items: unknown[] = value.slice();
    for (let index = 0; index < items.length; index++) items[index] = clone(items[index]);
    return items as T;
  }
  // The first test is the quick one.
  if (value.constructor !== Object && !isPlain(value)) return isDate(value) ? (new Date(value) as T) : value;
  const copy = { ...value } as Wire;
  for (const key in value) {
    const item = (value as Wire)[key];
    if (typeof item === 'object') copy[key] = clone(item);
    else if (key === '$$hashKey') delete copy[key];
  }
  return copy as T;
}

/**
 * PHP writes an empty object as `[]`, and the app then sets `meta.color` on that array. Keys such as ngResource's
 * `$promise` are no such data.
 */
const isFilledAsObject = (items: unknown[]): boolean =>
  !items.length && Object.entries(items).some(([key, item]) => key[0] !== '$' && typeof item !== 'function');

/** A copy that holds data alone: no functions, marks or classes. Dates, `undefined` and opaque values stay. */
export function toWire(value: unknown, depth = 0): unknown {
  if (typeof value !== 'object' || value === null) return Number.isNaN(value) ? null : value;
  if (depth > 1000) fail('limit', 'A value contains itself. Declare it as a relation or a local field.');
  if (isDate(value)) return new Date(value);
  if (Array.isArray(value) && !isFilledAsObject(value))
    return Array.from(value, (item) => toWire(item, depth + 1));
  if ('toJSON' in value && typeof value.toJSON === 'function') return toWire(value.toJSON(), depth + 1);
  if (isOpaque(value)) return value;
  const copy: Wire = {};
  for (const [key, item] of Object.entries(value)) {
    if (!isMark(key) && typeof item !== 'function') put(copy, key, toWire(item, depth + 1));
  }
  return copy;
}

/**
 * Lays `top` over `under`, through nested objects. What `top` does not mention stays. An array replaces the one
 * under it, unless `pair` finds what lies under each of its items.
 */
export function overlay<T>(
  under: unknown,
  top: T,
  pair?: (items: unknown[], olds: unknown[]) => unknown[],
): T {
  if (top === undefined) return under as T;
  if (pair && Array.isArray(under) && Array.isArray(top))
    return pair(top, under).map((old, index) => overlay(old, top[index], pair)) as T;
  if (!isPlain(under) || !isPlain(top)) return top;
  return { ...under, ...mapValues(top, (value, key) => overlay(own(under, key), value, pair)) } as T;
}
