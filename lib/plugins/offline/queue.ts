import { tokensIn, type RecordId } from '../../core/ids.js';
import { changedKeys, equal, own, pick, type Wire } from '../../core/json.js';
import type { Outcome, Write } from '../hooks.js';
import { question } from '../../http/shared-requests.js';
import { carryOver } from './carry-over.js';
import type { StoredWrite, WithDatabase } from './database.js';

/** A write that has left the queue: accepted, with its outcome, or else withdrawn. */
export interface Ending {
  resource: string;
  write: Write;
  outcome?: Outcome;
  undo?: boolean;
}

/** A change to the queue. It is stored whole or not at all. */
export interface Edit {
  put?: StoredWrite[];
  remove?: StoredWrite[];
  endings?: Ending[];
}

type Subject = Pick<StoredWrite, 'resource' | 'write'>;

const sameRecord = (a: Subject, b: Subject) =>
  a.resource === b.resource && question(a.write.id) === question(b.write.id);

/** The tokens of the creates that must be accepted before this write can be sent. */
export const needs = ({ type, id, route, record }: Write): string[] =>
  tokensIn([type !== 'create' && id, route, record]);

export const historyOf = (entries: StoredWrite[], subject: Subject) =>
  entries.filter((entry) => sameRecord(entry, subject));

/** Whether nothing in the queue holds this entry up. */
export const isReady = (entries: StoredWrite[], entry: StoredWrite): boolean =>
  !entry.refusal &&
  historyOf(entries, entry)[0] === entry &&
  !entries.some(({ write }) => write.type === 'create' && needs(entry.write).includes(write.id as string));

/** Adds a write. After a refusal it takes over from the record's earlier writes, as it is the correction. */
export function add(entries: StoredWrite[], entry: StoredWrite): Edit {
  const earlier = historyOf(entries, entry);
  const first = earlier[0];
  if (!first?.refusal) return { put: [entry] };

  const endings = earlier.map(({ resource, write }) => ({ resource, write }));
  const wasCreate = first.write.type === 'create';
  let { write } = entry;
  if (write.type === 'delete' && wasCreate) {
    return { remove: earlier, endings: endings.map((ending) => ({ ...ending, undo: true })) };
  }
  if (write.type !== 'delete') {
    const keys = [...earlier, entry].flatMap((each) => Object.keys(each.write.changes));
    write = { ...write, type: wasCreate ? 'create' : 'update', changes: pick(write.record, keys) };
  }
  // The same request again is the same operation, in case the refusal did not come from the server itself.
  const isRepeat = write.type === first.write.type && equal(write.record, first.write.record);
  const { idempotencyKey } = isRepeat ? first : entry;
  return { remove: earlier.slice(1), put: [{ ...entry, seq: first.seq, idempotencyKey, write }], endings };
}

/**
 * Removes an accepted write. The record's later writes now start from what the server answered. `sent` is the
 * write as it went, which after a 412 has a newer baseline than the stored one.
 */
export function accept(
  entries: StoredWrite[],
  entry: StoredWrite,
  outcome: Outcome,
  sent = entry.write,
): Edit {
  const later = historyOf(entries, entry).filter(({ seq }) => seq !== entry.seq);
  const found = pick(sent.base, changedKeys(sent.base, entry.write.base));
  const writes = carryOver(
    later.map(({ write }) => write),
    sent,
    outcome,
    found,
  );
  const put = later.map((each, index) => ({ ...each, write: writes[index]! }));
  return { remove: [entry], put, endings: [{ resource: entry.resource, write: sent, outcome }] };
}

/** Removes a write that is not to be sent, and with a create the record's later writes too. */
export function discard(entries: StoredWrite[], entry: StoredWrite): Edit {
  const { type, changes, base } = entry.write;
  const history = historyOf(entries, entry);
  const later = history.filter(({ seq }) => seq! > entry.seq!);
  const earlier = history.filter(({ seq }) => seq! < entry.seq!).map(({ write }) => write.changes);
  const before: Wire = Object.assign({}, base, ...earlier);
  const remove = type === 'create' ? [...later, entry] : [entry];
  // A later PUT must not carry the discarded values after all.
  const put = (type === 'create' ? [] : later).map((each) => {
    const stale = Object.keys(changes).filter((key) => equal(own(each.write.record, key), changes[key]));
    return { ...each, write: { ...each.write, record: { ...each.write.record, ...pick(before, stale) } } };
  });
  return { remove, put, endings: remove.map(({ resource, write }) => ({ resource, write, undo: true })) };
}

/**
 * Reads a user's queue, oldest first and with real ids for the tokens that have one, and stores the edit that
 * `decide` makes of it, all in one transaction. `resolve` does the same to a write that is not stored yet.
 */
export function transact(
  use: WithDatabase,
  user: string,
  decide: (entries: StoredWrite[], resolve: (write: Write) => Write) => Edit | void,
): Promise<{ entries: StoredWrite[]; endings: Ending[] }> {
  return use(async (database) => {
    const transaction = database.transaction(['outbox', 'ids'], 'readwrite', { durability: 'strict' });
    const [outbox, ids] = [transaction.objectStore('outbox'), transaction.objectStore('ids')];
    const work = async () => {
      const known = new Map<unknown, RecordId>((await ids.getAll()).map(({ token, id }) => [token, id]));
      const resolve = (write: Write): Write =>
        JSON.parse(JSON.stringify(write), (_, value) => known.get(value) ?? value);
      const read = async () =>
        (await outbox.index('user').getAll(user)).map((entry) => ({ ...entry, write: resolve(entry.write) }));

      const entries = await read();
      const edit = decide(entries, resolve);
      if (!edit) return { entries, endings: [] };
      const { put = [], remove = [], endings = [] } = edit;
      for (const { seq } of remove) await outbox.delete(seq!);
      for (const entry of put) await outbox.put(entry);
      for (const { write, outcome } of endings) {
        if (!outcome || write.type !== 'create') continue;
        known.set(write.id, outcome.id);
        await ids.put({ token: write.id as string, id: outcome.id, at: Date.now() });
      }
      return { entries: await read(), endings };
    };
    const working = work().catch((error: unknown) => {
      // An error that is thrown rather than reported would leave the transaction to commit half of the edit.
      if (!transaction.error) transaction.abort();
      throw error;
    });
    return (
      await Promise.all([working, transaction.done.catch(() => working.then(() => transaction.done))])
    )[0];
  });
}
