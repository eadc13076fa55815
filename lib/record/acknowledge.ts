import { equal, keysOf, own, put, type Wire } from '../core/json.js';
import { complete } from '../merge/pairing.js';

/** What a save told the server. */
export interface SentData {
  /** The baseline when the write left. */
  base: Wire;
  changes: Wire;
  /** Of a PUT, all that it sent. */
  record?: Wire;
}

interface Circumstances {
  /** How the reply's version compares with the baseline's, as `compareVersions` gives it. */
  order: number;
  /** Whether this field has been heard of since the write left. */
  isOvertaken(key: string): boolean;
  /** Whether this field has changed since the write left, though it may have changed back. */
  wasChanged(key: string): boolean;
  /** The baseline has only been told of in parts, so its nested values may lack keys. */
  isPartial: boolean;
  /** Whether this field may be older than the baseline's version. */
  mayLag(key: string): boolean;
}

/**
 * The baseline after the server has accepted a write and answered with `reply`.
 *
 * Other data may have arrived meanwhile. Where it disagrees with the reply and no version says which is later, the
 * likelier one is taken and the result is `uncertain`: only the server can tell. For a field that differs:
 *
 *   the reply's version   the field moved meanwhile   the baseline takes
 *   later                 either                      the reply
 *   unknown or equal      no                          the reply
 *   unknown or equal      yes                         the reply if it has news and was not overtaken; uncertain
 *   earlier               no                          the reply to fill a gap, or for our change to a field that lags
 *   earlier               yes                         what it has
 */
export function acknowledge(
  baseline: Wire,
  write: SentData,
  reply: Wire,
  { order, isOvertaken, wasChanged, isPartial, mayLag }: Circumstances,
) {
  const sent = { ...write.record, ...write.changes };
  const next = { ...baseline };
  let uncertain = false;

  for (const key of keysOf(sent, reply)) {
    const before = own(write.base, key);
    const now = own(baseline, key);
    const wasSent = Object.hasOwn(sent, key);
    const value = complete(wasSent ? sent[key] : before, own(reply, key));
    if (value === undefined || equal(value, now)) continue;

    // A nested value that stays gets from the reply the keys that it lacks.
    if (isPartial && now !== undefined) put(next, key, complete(value, now));

    const hasMoved = !equal(now, before) || wasChanged(key);
    const isOurs = Object.hasOwn(write.changes, key);
    if (order < 0) {
      // A later version that was only a part may not have told us about this field.
      if (hasMoved || !((isOurs && mayLag(key)) || now === undefined)) continue;
      uncertain ||= isOurs;
    } else if (hasMoved && order === 0) {
      const isNews = !equal(value, before);
      uncertain ||= isNews || wasSent;
      if (!isNews || isOvertaken(key)) continue;
    }
    put(next, key, value);
  }
  return { next, uncertain };
}
