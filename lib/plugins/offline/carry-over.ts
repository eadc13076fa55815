import { changedKeys, equal, isPlain, mapValues, own, pick, pickBy, type Wire } from '../../core/json.js';
import { overlapping } from '../../merge/merge.js';
import { complete } from '../../merge/pairing.js';
import { question } from '../../http/shared-requests.js';
import type { Outcome, Write } from '../hooks.js';
import type { StoredWrite } from './format.js';
import { remakeOn } from './made-on.js';

const without = (record: Wire, keys: string[]) => pickBy(record, (_, key) => !keys.includes(key));

/**
 * Remakes the writes that wait behind an accepted one, as they would have been made had its outcome been known.
 * `sent` is that write as it went, which after a 412 has a newer baseline than the stored one.
 *
 * Most outcomes bring only a new version and ETag. Those go to the next write alone, which passes them on in its
 * turn, so that 300 saves of one record do not rewrite each other 45,000 times. Returns the writes that changed.
 */
export function carryOver(
  later: StoredWrite[],
  accepted: StoredWrite,
  sent: Write,
  outcome: Outcome,
): StoredWrite[] {
  const reply = outcome.flat ?? outcome.record;
  const answered = mapValues(reply, (value, key) => complete(own(sent.record, key), value));
  const isAnsweredInPart = Object.keys(sent.record).some((key) => !Object.hasOwn(reply, key));
  // What others had changed, as seen when the write was renewed.
  const theirs = pick(sent.base, changedKeys(sent.base, accepted.write.base));
  const ours = { ...sent.changes, ...answered };
  const news = { ...accepted.news, ...theirs, ...ours };
  const etag = outcome.etag ?? (accepted.news && accepted.write.etag);

  // A PATCH with no ETag may have gone in on top of another's changes. Its new version must not vouch for old values.
  const hasBareNews =
    isAnsweredInPart && changedKeys({ ...sent.record, ...answered }, sent.record).length > 0;
  const mayHideChanges = sent.patch && !sent.etag && hasBareNews;
  const wasUnseenBy = ({ unseen }: StoredWrite) => !!unseen?.includes(accepted.write.key);

  const unshown = Object.keys(sent.changes).filter((key) => !(key in sent.base) && !(key in reply));

  // A later write sends a nested value whole, and so would undo what has happened to its other keys.
  const isMovedUnder = ({ write }: StoredWrite, key: string) => {
    const start = own(write.base, key);
    const isNews = isPlain(start) && Object.hasOwn(news, key) && !equal(news[key], start);
    return isNews && !Object.hasOwn(accepted.write.changes, key);
  };

  const concernsAll =
    later.some((entry) => Object.keys(entry.write.changes).some((key) => isMovedUnder(entry, key))) ||
    unshown.length > 0 ||
    later.some(wasUnseenBy) ||
    Object.keys(theirs).length > 0 ||
    question(outcome.id) !== question(sent.id) ||
    Object.entries(sent.changes).some(
      ([key, value]) => typeof value === 'object' && !equal(value, ours[key]),
    );
  const toPassOn = { ...accepted.news, ...pickBy(ours, (value, key) => !equal(value, own(sent.base, key))) };

  // The changes of the writes ahead of the one at hand, as they were made and as they are carried over.
  let made = accepted.write.changes;
  let carried = pick(news, Object.keys(made));
  const pass = (asMade: Wire, asCarried: Wire) => {
    made = { ...made, ...asMade };
    carried = { ...carried, ...asCarried };
  };

  return (concernsAll ? later : later.slice(0, 1)).map((entry) => {
    const { write } = entry;
    // Two tabs that saved at once are like two users, whose changes only a 412 can merge.
    if (write.etag && wasUnseenBy(entry)) {
      pass(write.changes, write.changes);
      return entry;
    }

    const assumed = { ...write.base, ...accepted.news, ...made };
    // Where someone else has changed the same field, the write keeps its old tag and what it assumed. The server
    // then answers 412, and renewing the write either merges the two changes or shows their conflict.
    const isContested = (key: string) =>
      Object.hasOwn(made, key)
        ? Object.hasOwn(theirs, key)
        : overlapping(assumed, pick(write.changes, [key]), sent.base).length > 0;
    const contested = write.etag ? Object.keys(write.changes).filter(isContested) : [];
    // A value that was made from a summary is merged when its own turn comes, and needs its baseline for that.
    const unmerged = write.fromSummary ? Object.keys(write.changes).filter((key) => !(key in made)) : [];
    // Another tab may have known less than the accepted write did.
    const isBehind =
      changedKeys(assumed, { ...assumed, ...accepted.write.base, ...accepted.news, ...made }).length > 0;
    const isIncomplete =
      sent.type === 'create' || mayHideChanges || isBehind || accepted.write.partial || write.partial;
    // Release 1.0 noted neither what a write was made on nor what it had not seen.
    const start = { ...write.base, ...(entry.unseen ? {} : made), ...write.madeOn };
    const follows = (key: string) => isMovedUnder(entry, key) || Object.hasOwn(write.madeOn ?? {}, key);
    const moved = { ...pickBy(news, (_, key) => follows(key)), ...carried };
    // A row that `sent` created must have its id, or it would be created again.
    const { changes, madeOn } = remakeOn(write, without(moved, [...contested, ...unmerged]), start);
    pass(write.changes, changes);

    const remade: Write = {
      ...write,
      id: outcome.id,
      base: { ...write.base, ...news, ...pick(assumed, [...contested, ...unmerged]) } as Wire,
      changes,
      madeOn: without(madeOn, contested),
      record: { ...write.record, ...news, ...carried },
      etag: contested.length ? write.etag : (etag ?? write.etag),
      partial: isIncomplete && isAnsweredInPart,
      ...(unshown.length > 0 && { unshown: [...new Set([...(write.unshown ?? []), ...unshown])] }),
    };
    const unseen = entry.unseen?.filter((key) => key !== accepted.write.key);
    return { ...entry, write: remade, unseen, news: concernsAll ? undefined : toPassOn };
  });
}
