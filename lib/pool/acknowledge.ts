import { equal, keysOf, own, put, type Wire } from '../core/json.js';
import { complete } from '../merge/pairing.js';
import { compareVersions } from './freshness.js';

interface AcceptedWrite {
  /** The baseline when the write left, the fields that it changed, and for a PUT all that it sent. */
  base: Wire;
  changes: Wire;
  record?: Wire;
  /** Whether this field has been heard of since the write left. */
  isOvertaken(key: string): boolean;
}

/**
 * The baseline after the server has accepted a write and answered with `reply`.
 *
 * Other data may have arrived meanwhile. Where it disagrees with the reply and no version says which is
 * later, the likelier one is taken and `doubt` is set: only the server can tell. For a field that differs:
 *
 *   the reply's version   the field moved meanwhile   the baseline takes
 *   later                 either                      the reply
 *   unknown or equal      no                          the reply
 *   unknown or equal      yes                         the reply if it has news and was not overtaken; doubt
 *   earlier               no                          the reply for our own change, with doubt, or to fill a gap
 *   earlier               yes                         what it has
 */
export function acknowledge(base: Wire, write: AcceptedWrite, reply: Wire, version: string | undefined) {
  const order = compareVersions(reply, base, version);
  const sent = { ...write.record, ...write.changes };
  const next = { ...base };
  let doubt = false;

  for (const key of keysOf(sent, reply)) {
    const [before, now] = [own(write.base, key), own(base, key)];
    const value = complete(Object.hasOwn(sent, key) ? sent[key] : before, own(reply, key));
    if (value === undefined || equal(value, now)) continue;
    const moved = !equal(now, before);
    const ours = Object.hasOwn(write.changes, key);
    if (order < 0) {
      // A later version that was only a part may not have told us about this field.
      if (moved || !(ours || now === undefined)) continue;
      doubt ||= ours;
    } else if (moved && !order) {
      const isNews = !equal(value, before);
      doubt ||= isNews || Object.hasOwn(sent, key);
      if (!isNews || write.isOvertaken(key)) continue;
    }
    put(next, key, value);
  }
  return { next, doubt };
}
