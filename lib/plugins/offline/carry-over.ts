import { mapValues, own, pick, type Wire } from '../../core/json.js';
import type { Outcome, Write } from '../hooks.js';
import { merge, overlapping } from '../../merge/merge.js';
import { complete } from '../../merge/pairing.js';
import { replay } from '../../merge/replay.js';

/**
 * The writes that wait behind `sent`, as they would have been made had its outcome been known.
 * `found` is what others had changed, as seen after a 412.
 */
export function carryOver(writes: Write[], sent: Write, outcome: Outcome, found: Wire): Write[] {
  const reply = outcome.flat ?? outcome.record;
  const news = {
    ...found,
    ...sent.changes,
    ...mapValues(reply, (value, key) => complete(own(sent.record, key), value)),
  };
  const isAnsweredInPart = Object.keys(sent.record).some((key) => !Object.hasOwn(reply, key));
  // The changes up to the write at hand, as they were stored and as they are carried over.
  let stored = sent.changes;
  let carried = pick(news, Object.keys(stored));

  return writes.map((write) => {
    // A row that `sent` created must have its id, or it would be created again.
    const changes = mapValues(write.changes, (value, key) =>
      merge(own(stored, key), value, own(carried, key), replay),
    );
    // Where someone else has changed the same field, the old tag lets the server refuse the write.
    const overlaps = write.etag
      ? overlapping(write.base, changes, sent.base).filter((key) => !Object.hasOwn(stored, key))
      : [];
    stored = { ...stored, ...write.changes };
    carried = { ...carried, ...changes };
    return {
      ...write,
      id: outcome.id,
      base: { ...write.base, ...news, ...pick(write.base, overlaps) },
      changes,
      record: { ...write.record, ...news, ...carried },
      etag: overlaps.length ? write.etag : (outcome.etag ?? write.etag),
      partial: (sent.type === 'create' || sent.partial || write.partial) && isAnsweredInPart,
    };
  });
}
