import { equal, isNested, mapValues, own, pickBy, type Wire } from '../../core/json.js';
import { merge } from '../../merge/merge.js';
import { replay } from '../../merge/replay.js';
import type { Write } from '../hooks.js';

// A write sends an object or an array whole, though the user edited only a part of it. So it notes in `madeOn` what
// the edit started from, and the edit is repeated whenever that start turns out to be another.

/**
 * Gives the `changes` and `madeOn` that a write would have had, if its nested fields had held `values` when the user
 * edited them. In truth they held `start`.
 */
export function remakeOn(write: Write, values: Wire, start: Wire = { ...write.base, ...write.madeOn }) {
  const isConcerned = (key: string) => isNested(own(write.changes, key)) || isNested(own(write.madeOn, key));
  const newStart = pickBy(values, (_, key) => isConcerned(key));
  const changes = mapValues(write.changes, (value, key) =>
    Object.hasOwn(newStart, key) ? merge(own(start, key), value, newStart[key], replay) : value,
  );
  return { changes, madeOn: { ...write.madeOn, ...newStart } };
}

/**
 * A write whose turn has come, with the base that it was really made on. If that was another write, whose answer it
 * never got, its rows may lack their ids. It is then incomplete, and so is merged with what the server has.
 */
export function asMade(write: Write): Write {
  const { base, madeOn = {} } = write;
  if (Object.keys(madeOn).every((key) => equal(madeOn[key], own(base, key)))) return write;
  return { ...write, base: { ...base, ...madeOn }, madeOn: undefined, partial: true, fromSummary: true };
}
