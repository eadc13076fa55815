import { noop } from '../../core/emitter.js';
import type { RecordId } from '../../core/ids.js';
import { equal, type Wire } from '../../core/json.js';
import { question } from '../../http/shared-requests.js';
import { complete } from '../../merge/pairing.js';
import type { Confirmed, ListIds, PluginHooks } from '../hooks.js';
import type { ReadUser } from '../support/user.js';
import type { Database, Transaction } from './database.js';
import type { CacheKey, StoredRecord } from './format.js';
import type { Migration } from './migrations.js';

/** Rows per transaction. Firefox runs one write at a time, and a save must not wait for a long one. */
const BATCH = 500;

const CACHE_STORES = ['records', 'lists'] as const;

const startingWith = (prefix: string[]) => IDBKeyRange.bound(prefix, [...prefix, []]);

/** Deletes the records and lists whose keys begin so. */
export function erase(database: Database, prefix: string[]): void {
  const work = (transaction: Transaction) =>
    Promise.all(CACHE_STORES.map((name) => transaction.objectStore(name).delete(startingWith(prefix))));
  database.transact([...CACHE_STORES], work).catch(noop);
}

/** Deletes what is older than `keepFor`. Unsent writes are never touched, nor the ids that they may need. */
export async function prune(database: Database, keepFor: number): Promise<void> {
  const now = Date.now();
  // What seems to be that far in the future was stored under a wrong clock, and would otherwise never expire.
  const expired = [IDBKeyRange.upperBound(now - keepFor), IDBKeyRange.lowerBound(now + keepFor, true)];

  for (const name of [...CACHE_STORES, 'ids'] as const) {
    const deleteBatch = async (transaction: Transaction) => {
      if (name === 'ids' && (await transaction.objectStore('outbox').count())) return 0;
      const store = transaction.objectStore(name);
      const found = await Promise.all(expired.map((range) => store.index('at').getAllKeys(range, BATCH)));
      const deleted = await Promise.all(found.flat().map((key) => store.delete(key)));
      return deleted.length;
    };
    let count: number;
    do count = await database.transact(name === 'ids' ? [name, 'outbox'] : [name], deleteBatch);
    while (count >= BATCH);
  }
}

/** What is to be stored, given what is stored. */
function updated(stored: StoredRecord | undefined, change: Confirmed): StoredRecord {
  const { id, whole = false, lagging, implied = stored?.implied } = change;
  // A summary may have only some keys of a nested object.
  const data = whole ? { ...stored?.data, ...change.data } : (complete(stored?.data, change.data) as Wire);
  const record = { id, data, whole, lagging, implied, at: Date.now() };
  if (!stored?.whole) return record;
  // A part that brings news shows that the rest of the record may have changed too.
  return { ...record, whole: true, lagging: stored.lagging || !equal(data, stored.data) };
}

/** What the server last told one manager, kept for when it cannot be reached. Failing to keep it fails no call. */
export class Cache {
  readonly #hooks: PluginHooks;
  readonly #database: Database;
  readonly #currentUser: ReadUser;
  readonly #migrations: readonly Migration[];
  /** The last change of each record that has yet to be stored. */
  readonly #unstored = new Map<string, Confirmed>();
  #isStoring = false;
  /** Stands for as long as the pool has all that is stored. */
  #recalled?: Promise<void>;
  #isRecalling = false;

  constructor(
    hooks: PluginHooks,
    database: Database,
    currentUser: ReadUser,
    migrations: readonly Migration[],
  ) {
    this.#migrations = migrations;
    this.#hooks = hooks;
    this.#database = database;
    this.#currentUser = currentUser;

    hooks.onConfirmed((change) => this.#note(change));
    hooks.onList(({ key, ...list }) => {
      void this.#transact('lists', 'readwrite', (transaction, prefix) =>
        transaction.objectStore('lists').put({ ...list, at: Date.now() }, [...prefix, key]),
      );
    });
    hooks.onClear(() => {
      const user = currentUser();
      this.#unstored.clear();
      this.#recalled = undefined;
      if (user !== undefined) erase(database, [user, hooks.url]);
    });
  }

  /** Fills the gaps in the pool with all that is stored. */
  recall(): Promise<void> {
    return (this.#recalled ??= this.#transact('records', 'readonly', async (transaction, prefix) => {
      const records = await transaction.objectStore('records').getAll(startingWith(prefix));
      const isStillWanted = this.#recalled && prefix[0] === this.#currentUser();
      if (isStillWanted) this.#pool(records.filter((record) => this.#fits(record)));
    }));
  }

  /** The ids of a stored list. */
  list(key: string): Promise<ListIds | undefined> {
    return this.#transact('lists', 'readonly', (transaction, prefix) =>
      transaction.objectStore('lists').get([...prefix, key]),
    );
  }

  /** A record from before a migration of this manager is spelt in the old way. */
  #fits({ migrated }: StoredRecord): boolean {
    return !this.#migrations.slice(migrated).some(({ url, newUrl = url }) => newUrl === this.#hooks.url);
  }

  #pool(records: StoredRecord[]): void {
    this.#isRecalling = true;
    for (const record of records) {
      try {
        this.#hooks.receive({ ...record, type: 'set', stored: true });
      } catch (error) {
        this.#hooks.report(error);
      }
    }
    this.#isRecalling = false;
  }

  #note(change: Confirmed): void {
    if (this.#isRecalling || this.#currentUser() === undefined) return;
    const keep = (id: RecordId, latest: Confirmed) => this.#unstored.set(question(id), latest);
    const { id, formerId } = change;
    if (formerId !== undefined) keep(formerId, { type: 'delete', id: formerId });
    keep(id, change);
    this.#recalled = undefined;
    if (!this.#isStoring) void this.#storeAll();
  }

  async #storeAll(): Promise<void> {
    this.#isStoring = true;
    while (this.#unstored.size) {
      const isStored = await this.#transact('records', 'readwrite', (...args) => this.#storeBatch(...args));
      if (isStored) this.#database.markWorking();
      else this.#unstored.clear();
    }
    this.#isStoring = false;
  }

  async #storeBatch(transaction: Transaction, prefix: [string, string]): Promise<true> {
    const records = transaction.objectStore('records');
    const store = async (key: CacheKey, change: Confirmed) => {
      if (!change.data) return records.delete(key);
      const stored = change.whole ? undefined : await records.get(key);
      const record = updated(stored && this.#fits(stored) ? stored : undefined, change);
      await records.put({ ...record, migrated: this.#migrations.length }, key);
    };
    const storing: Promise<unknown>[] = [];
    for (const [name, change] of this.#unstored) {
      // Another user may have signed in while the database was opening.
      if (storing.length === BATCH || prefix[0] !== this.#currentUser()) break;
      this.#unstored.delete(name);
      storing.push(store([...prefix, name], change));
    }
    await Promise.all(storing);
    return true;
  }

  /** Works on this manager's rows of the current user. With no user, or if the store fails, it gives nothing. */
  async #transact<T>(
    store: (typeof CACHE_STORES)[number],
    mode: 'readonly' | 'readwrite',
    work: (transaction: Transaction, prefix: [user: string, resource: string]) => Promise<T>,
  ): Promise<T | undefined> {
    const user = this.#currentUser();
    if (user === undefined) return undefined;
    const prefix: [string, string] = [user, this.#hooks.url];
    return this.#database
      .transact([store], (transaction) => work(transaction, prefix), mode)
      .catch(() => undefined);
  }
}
