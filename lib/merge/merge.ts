import { equal, isPlain, keysOf, own, put, type Wire } from '../core/json.js';
import { itemId } from './pairing.js';

/** A value that both sides have changed, and that cannot be merged part by part. */
export interface Clash {
  path: string[];
  base: unknown;
  mine: unknown;
  theirs: unknown;
}

/** Three-way merge of wire values. `decide` gives the value for each clash. */
export function merge(
  base: unknown,
  mine: unknown,
  theirs: unknown,
  decide: (clash: Clash) => unknown,
  path: string[] = [],
): unknown {
  if (equal(mine, base) || equal(mine, theirs)) return theirs;
  if (equal(theirs, base)) return mine;
  const inside = (key: string) =>
    merge(own(base, key), own(mine, key), own(theirs, key), decide, [...path, key]);

  if (isPlain(mine) && isPlain(theirs)) {
    const merged: Wire = {};
    for (const key of keysOf(theirs, mine)) {
      const value = inside(key);
      if (value !== undefined || (Object.hasOwn(mine, key) && mine[key] === undefined))
        put(merged, key, value);
    }
    return merged;
  }
  if (sameItems(base, mine) && sameItems(base, theirs)) return mine.map((_, index) => inside(String(index)));
  return decide({ path, base, mine, theirs });
}

/** Only ids can show that two arrays hold the same items. Without them an array is one value. */
function sameItems(a: unknown, b: unknown): b is unknown[] {
  return (
    Array.isArray(a) &&
    Array.isArray(b) &&
    a.length === b.length &&
    a.every((item, index) => itemId(item) !== undefined && itemId(item) === itemId(b[index]))
  );
}

/** The top-level fields of `changes`, made on `base`, in which `theirs` has a third value. */
export const overlapping = (base: Wire, changes: Wire, theirs: Wire): string[] =>
  Object.keys(changes).filter(
    (key) => ![base, changes].some((known) => equal(own(known, key), own(theirs, key))),
  );
