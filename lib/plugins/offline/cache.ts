import { noop } from '../../core/emitter.js';
import { equal } from '../../core/json.js';
import type { Confirmed, ListIds, PluginHooks } from '../hooks.js';
import { question } from '../../http/shared-requests.js';
import type { Database, WithDatabase } from './database.js';

const under = (prefix: string[]) => IDBKeyRange.bound(prefix, [...prefix, []]);

/** Deletes the records and lists whose keys begin so. */
export const erase = (database: Database, prefix: string[]): Promise<unknown> =>
  Promise.all((['records', 'lists'] as const).map((name) => database.delete(name, under(prefix))));

/** Deletes what was stored before `time`. Unsent writes are never touched, nor the ids that they may need. */
export async function prune(database: Database, time: number): Promise<void> {
  const transaction = database.transaction(['records', 'lists', 'ids', 'outbox'], 'readwrite');
  const sweep = async () => {
    for (const name of ['records', 'lists', 'ids'] as const) {
      if (name === 'ids' && (await transaction.objectStore('outbox').count())) continue;
      const store = transaction.objectStore(name);
      for (const key of await store.index('at').getAllKeys(IDBKeyRange.upperBound(time)))
        await store.delete(key);
    }
  };
  await Promise.all([sweep(), transaction.done]);
}

/** What the server last told one manager, kept for when it cannot be reached. Failing to keep it is no error. */
export class Cache {
  #changes: Confirmed[] = [];
  #recalled?: Promise<void>;
  #isRecalling = false;

  constructor(
    readonly hooks: PluginHooks,
    readonly use: WithDatabase,
    readonly session: { user: string | undefined },
  ) {
    hooks.onConfirmed((change) => {
      if (this.#isRecalling) return;
      const isFirst = !this.#changes.length;
      this.#recalled = undefined;
      if (change.formerId !== undefined) this.#changes.push({ type: 'delete', id: change.formerId });
      this.#changes.push(change);
      if (isFirst) queueMicrotask(() => this.#store(this.#changes.splice(0)));
    });
    hooks.onList(({ key, ...list }) => {
      this.#forUser((database, user) =>
        database.put('lists', { ...list, at: Date.now() }, [user, hooks.url, key]),
      );
    });
    hooks.onClear(() => {
      this.#changes = [];
      this.#recalled = undefined;
      this.#forUser((database, user) => erase(database, [user, hooks.url]));
    });
  }

  /** Fills the gaps in the pool with all that is stored. */
  recall(): Promise<void> {
    return (this.#recalled ??= this.#forUser(async (database, user) => {
      const records = await database.getAll('records', under([user, this.hooks.url]));
      if (user !== this.session.user || !this.#recalled) return;
      this.#isRecalling = true;
      for (const record of records) {
        try {
          this.hooks.receive({ ...record, type: 'set', stored: true });
        } catch (error) {
          this.hooks.report(error);
        }
      }
      this.#isRecalling = false;
    }));
  }

  list(key: string): Promise<ListIds | undefined> {
    return this.#forUser((database, user) => database.get('lists', [user, this.hooks.url, key]));
  }

  async #forUser<T>(action: (database: Database, user: string) => Promise<T>): Promise<T | undefined> {
    const { user } = this.session;
    return user === undefined
      ? undefined
      : this.use((database) => action(database, user)).catch(noop as () => undefined);
  }

  #store(changes: Confirmed[]): void {
    const latest = new Map(changes.map((change) => [question(change.id), change]));
    this.#forUser((database, user) => {
      const { store, done } = database.transaction('records', 'readwrite');
      const keep = async ([name, { id, data, whole, lagging, implied }]: [string, Confirmed]) => {
        const key = [user, this.hooks.url, name] as [string, string, string];
        if (!data) return store.delete(key);
        const known = whole ? undefined : await store.get(key);
        const merged = { ...known?.data, ...data };
        const record = {
          id,
          data: merged,
          whole: !!(known?.whole ?? whole),
          // A part that brings news leaves the rest of a stored record in doubt.
          lagging: known?.whole ? known.lagging || !equal(merged, known.data) : lagging,
          implied: implied ?? known?.implied,
        };
        return store.put({ ...record, at: Date.now() }, key);
      };
      return Promise.all([...[...latest].map(keep), done]);
    });
  }
}
