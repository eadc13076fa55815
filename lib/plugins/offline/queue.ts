import { noop } from '../../core/emitter.js';
import type { RecordId } from '../../core/ids.js';
import { equal } from '../../core/json.js';
import type { Outcome, Write } from '../hooks.js';
import type { Database } from './database.js';
import type { StoredWrite } from './format.js';
import { entryIn, needsReserving, Rows, type Reading } from './rows.js';
import { catchUp, lineUp, needs, unclaimed, withIds, type Edit, type Ending } from './rules.js';

/** What a queue needs. */
export interface QueueOptions {
  database: Database;
  user: string;
  /** Makes a write that was just read fit the app. */
  migrate(entry: StoredWrite): StoredWrite;
  /** The entries have changed, and these writes have ended. */
  onChange(endings: Ending[]): void;
  /** A change has been stored. With `isVisible`, it was about more than first attempts. */
  onStored(endings: Ending[], isVisible: boolean): void;
}

const keyOf = (entry: StoredWrite) => entry.write.key;
const byKey = (entries: readonly StoredWrite[]) => new Map(entries.map((entry) => [keyOf(entry), entry]));
/** What has not been stored yet comes last. */
const bySeq = (a: StoredWrite, b: StoredWrite) => (a.seq ?? Number.MAX_VALUE) - (b.seq ?? Number.MAX_VALUE);

/**
 * One user's unsent writes. A change takes effect in memory at once, and `sync` brings the store and the memory in
 * line. So a write that the server has accepted is gone for this tab even while the store refuses to hear of it.
 */
export class Queue {
  /** Oldest first. An entry is replaced when it changes. */
  entries: readonly StoredWrite[] = [];
  readonly #options: QueueOptions;
  /** The entries as the store had them at `#version`, by key. */
  #stored = new Map<string, StoredWrite>();
  #version?: string;
  #isStoreLost = false;
  /** The writes that have ended, and the ids that new records got, until the store has heard of them. */
  readonly #endings = new Map<string, Ending>();
  readonly #newIds = new Map<string, RecordId>();
  #turn: Promise<unknown> = Promise.resolve();

  constructor(options: QueueOptions) {
    this.#options = options;
  }

  /** Whether the store lacks something that the memory has. */
  get hasUnstoredChanges(): boolean {
    return this.#stored.size !== this.entries.length || this.#unstored.length > 0 || this.#newIds.size > 0;
  }

  find(key: string): StoredWrite | undefined {
    return this.entries.find((entry) => keyOf(entry) === key);
  }

  /** Whether a write would outlive this tab. */
  isStored(key: string): boolean {
    return this.#stored.has(key) && !this.#isStoreLost;
  }

  /** What the store still knows of an accepted write: of a create, its id. A store that fails knows nothing. */
  async traceOf(write: Write): Promise<Outcome | undefined> {
    if (write.type !== 'create') return undefined;
    const token = write.id as string;
    const { database, user } = this.#options;
    const reading = database.transact(['outbox', 'ids'], (transaction) =>
      new Rows(transaction, user).idsOf([token]),
    );
    const id = new Map(await reading.catch(() => [])).get(token);
    return id === undefined ? undefined : { id, record: {} };
  }

  /** Changes the memory. */
  apply({ put = [], endings = [] }: Edit): void {
    const entries = byKey(this.entries);
    for (const entry of put) entries.set(keyOf(entry), entry);
    for (const ending of endings) {
      const { write } = ending;
      this.#noteId(entries.get(write.key), ending);
      entries.delete(write.key);
      this.#endings.set(write.key, ending);
    }
    this.#setEntries([...entries.values()], this.#newIds);
    this.#options.onChange(endings);
  }

  /** Makes the next `sync` read everything, since the journal cannot tell what has changed. */
  distrustJournal(): void {
    this.#version = undefined;
  }

  /** The database is gone. The next `sync` stores the writes again, apart from those that another tab has. */
  forgetStore(): void {
    this.#isStoreLost = true;
  }

  /**
   * Takes in what other tabs have stored, applies the edit that `decide` makes of the result, and stores what the
   * store lacks, all in one transaction. If that fails, the edit still applies in memory. Resolves with whether
   * it succeeded. `witness` is a write that must not be taken to be there on the journal's word alone.
   */
  sync(decide: () => Edit | void = noop, witness?: StoredWrite): Promise<boolean> {
    let isDecided = false;
    const decideOnce = () => {
      const edit = !isDecided && decide();
      isDecided = true;
      if (edit) this.apply(edit);
    };
    const done = this.#turn.then(async () => {
      try {
        await this.#exchange(decideOnce, witness);
        return true;
      } catch {
        decideOnce();
        await this.#deleteEnded().catch(noop);
        return false;
      }
    });
    this.#turn = done.catch(noop);
    return done;
  }

  /** Resolves when the syncs that have been asked for are done. */
  idle(): Promise<unknown> {
    return this.#turn;
  }

  get #unstored(): StoredWrite[] {
    return this.entries.filter((entry) => this.#stored.get(keyOf(entry)) !== entry);
  }

  /** The stored rows whose writes have ended, or have moved to another row. */
  get #obsolete(): StoredWrite[] {
    const entries = byKey(this.entries);
    return [...this.#stored.values()].filter((stored) => entries.get(keyOf(stored))?.seq !== stored.seq);
  }

  #transact<T>(work: (rows: Rows) => Promise<T>): Promise<T> {
    const { database, user } = this.#options;
    return database.transact(['outbox', 'ids'], (transaction) => {
      // This waits until now, as a transaction on the old database may have been under way when it was lost.
      if (this.#isStoreLost) {
        this.#isStoreLost = false;
        this.#version = undefined;
        this.#stored = new Map();
        this.entries = this.entries.map((entry) => ({ ...entry, seq: undefined }));
      }
      return work(new Rows(transaction, user));
    });
  }

  async #exchange(decide: () => void, witness?: StoredWrite): Promise<void> {
    const { remove, put, seqs, ids, ended, version } = await this.#transact(async (rows) => {
      const reading = await rows.readSince(this.#version, witness?.seq);
      const tokens = [...reading.rows, ...this.#unstored].flatMap(({ write }) => needs(write));
      this.#takeIn(reading, new Map([...(await rows.idsOf(tokens)), ...this.#newIds]));
      this.#version = rows.version;
      this.#catchUp();
      decide();
      this.#replace(lineUp(this.entries));

      const [remove, put] = [this.#obsolete, this.#unstored];
      const [ids, ended] = [[...this.#newIds], [...this.#endings.keys()]];
      const isChanged = remove.length || put.length || ids.length;
      const seqs = isChanged ? await rows.write(seqsOf(remove), put, ids) : [];
      return { remove, put, seqs, ids, ended, version: rows.version };
    });

    this.#version = version;
    for (const entry of remove) this.#stored.delete(keyOf(entry));
    const entries = byKey(this.entries);
    put.forEach((entry, index) => {
      // The entry may have been replaced during the transaction. Its successor belongs in the same row.
      for (const each of [entry, entries.get(keyOf(entry))]) if (each) each.seq ??= seqs[index];
      this.#stored.set(keyOf(entry), entry);
    });
    for (const [token] of ids) this.#newIds.delete(token);
    if (put.length) this.#options.database.markWorking();
    this.#announce(remove, put);
    for (const key of ended) this.#endings.delete(key);
  }

  #announce(removed: StoredWrite[], put: StoredWrite[] = []): void {
    const isVisible = (entry: StoredWrite) => !entry.isFirstAttempt;
    const changed = [...removed, ...put];
    const endings = removed.filter(isVisible).flatMap((entry) => this.#endings.get(keyOf(entry)) ?? []);
    if (changed.length) this.#options.onStored(endings, changed.some(isVisible));
  }

  /** Where another tab has changed a row, its version counts. Elsewhere, this tab's does. */
  #takeIn({ rows, seqs }: Reading, ids: Map<string, RecordId>): void {
    const before = this.#stored;
    const stored = byKey(seqs ? [...before.values()].filter(({ seq }) => !seqs.has(seq!)) : []);
    const entries = byKey(this.entries);

    for (const row of rows) {
      const entry = this.#options.migrate(entryIn(row));
      const key = keyOf(entry);
      const isUnchanged = equal(before.get(key), entry);
      stored.set(key, isUnchanged ? before.get(key)! : entry);
      if (isUnchanged || this.#endings.has(key)) continue;
      // A copy counts as a change, and so is stored again.
      entries.set(key, needsReserving(row) ? { ...entry } : entry);
    }
    for (const key of before.keys()) {
      if (!stored.has(key)) entries.delete(key);
    }
    this.#stored = stored;
    this.#setEntries([...entries.values()], ids);
    this.#options.onChange([]);
  }

  /** The transaction that removes an accepted write also mends those behind it, or another tab could send them first. */
  #catchUp(): void {
    for (const [key, ending] of this.#endings) {
      const accepted = this.#stored.get(key);
      if (!accepted) continue;
      this.#replace(catchUp(this.entries, accepted, ending));
      // Another tab may have queued a write that this tab still takes for a first attempt.
      if (this.#noteId(accepted, ending)) this.#setEntries([...this.entries], this.#newIds);
    }
  }

  #replace(put: StoredWrite[]): void {
    if (put.length) this.apply({ put });
  }

  /**
   * Notes the id that a queued create has got, and says whether it was one. No other write can have been made with the
   * token of a record that was never queued.
   */
  #noteId(entry: StoredWrite | undefined, { write, outcome }: Ending): boolean {
    if (!outcome || write.type !== 'create' || !entry || entry.isFirstAttempt) return false;
    this.#newIds.set(write.id as string, outcome.id);
    return true;
  }

  #setEntries(entries: StoredWrite[], ids: Map<string, RecordId>): void {
    const resolve = (entry: StoredWrite) => {
      const { write } = entry;
      if (!needs(write).some((token) => ids.has(token))) return entry;
      // It was made in a tab that had not heard the answer to its record's create, and so lacks what that added.
      const hasMissedCreate = write.type === 'update' && ids.has(write.id as string);
      return { ...entry, write: withIds(hasMissedCreate ? { ...write, partial: true } : write, ids) };
    };
    // A create whose token is in use has been queued, though a tab that refills a lost store may not have heard that.
    const tokens = new Set<unknown>(entries.flatMap(({ write }) => needs(write)));
    const queueIfNeeded = (entry: StoredWrite) =>
      entry.isFirstAttempt && entry.write.type === 'create' && tokens.has(entry.write.id)
        ? unclaimed(entry)
        : entry;
    this.entries = entries.map(resolve).map(queueIfNeeded).sort(bySeq);
  }

  /** On a full disk this much still works, and it keeps the next visit from sending an accepted write again. */
  async #deleteEnded(): Promise<void> {
    const ended = this.#obsolete.filter((entry) => {
      const { outcome, undo } = this.#endings.get(keyOf(entry)) ?? {};
      // A write that a correction replaces has to stay until the correction is stored.
      return outcome ?? undo;
    });
    if (!ended.length) return;
    await this.#transact((rows) =>
      rows.deleteOnly(seqsOf(ended.filter((entry) => this.isStored(keyOf(entry))))),
    );
    for (const entry of ended) this.#stored.delete(keyOf(entry));
    this.#announce(ended);
  }
}

const seqsOf = (entries: StoredWrite[]) => entries.map(({ seq }) => seq!);
