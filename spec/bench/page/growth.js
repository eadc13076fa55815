// Work whose time must grow no faster than its size.
import { CHANGES } from './growth-changes.js';
import { READS } from './growth-reads.js';
import { WRITES } from './growth-writes.js';
import { meanOf } from './harness.js';
import { OBSERVERS } from './observers.js';

/**
 * `prepare(library, size)` gives a function that does the work once, checks it, and gives its milliseconds.
 * The larger of the `sizes` may take `limit` times as long as the smaller, or else 15 times.
 */
export const WORKS = { ...READS, ...WRITES, ...CHANGES, ...OBSERVERS };

/** The milliseconds of one work at its two sizes. The larger goes first, so that both run on warm code. */
export async function grow(library, { work }) {
  const { sizes, prepare } = WORKS[work];
  const large = await meanOf(await prepare(library, sizes[1]), 1500);
  const small = await meanOf(await prepare(library, sizes[0]), 1500);
  return [small, large];
}
