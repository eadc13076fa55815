import { fail, type EntityError } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import { run, wait, type Promises, type Task } from '../core/task.js';
import type { Entity, SaveOptions } from '../model/entity.js';
import type { LiveList } from '../model/live-list.js';
import type { Params } from '../http/host.js';
import type { EntityManager } from './entity-manager.js';
import type { GetOptions, ReadOptions } from './record-reads.js';

type Part = 'item' | 'collection';

/** The record and the list that a screen is about, shared by its controllers. The latest call wins. */
export class Selection<T extends Entity> {
  item: T | undefined;
  collection: LiveList<T> | undefined;
  /** Why a call failed, until one for the same part succeeds. */
  error: EntityError | undefined;
  #failed?: Part;
  readonly #pending = new Map<Part, object>();
  readonly #manager: EntityManager<T>;
  readonly #promises: Promises;

  /** @internal */
  constructor(manager: EntityManager<T>, promises: Promises) {
    this.#manager = manager;
    this.#promises = promises;
  }

  get loading(): boolean {
    return this.#pending.size > 0;
  }

  /** Selects the record with this id or, without one, a new record. A route gives `''` or `null` for none. */
  initItem(id?: RecordId | null, options?: GetOptions): Promise<T> {
    const load = () => (id == null || id === '' ? this.#manager.build() : this.#manager.get(id, options));
    return run(this.#promises, this.#select('item', load));
  }

  initCollection(params?: Params, options?: ReadOptions): Promise<LiveList<T>> {
    return run(
      this.#promises,
      this.#select('collection', () => this.#manager.query(params, options)),
    );
  }

  save(options?: SaveOptions): Promise<T> {
    return run(this.#promises, this.#save(options));
  }

  /** Selects nothing. Calls under way no longer count. */
  clear(): void {
    this.#pending.clear();
    this.item = this.collection = this.error = undefined;
  }

  *#save(options?: SaveOptions): Task<T> {
    const item = this.item ?? fail('config', 'No item is selected. Call initItem first.');
    return yield* wait(this.#manager.save(item, options));
  }

  *#select<V extends object>(part: Part, load: () => V | Promise<V>): Task<V> {
    const call = {};
    const isLatest = () => this.#pending.get(part) === call;
    this.#pending.set(part, call);
    try {
      const result = load();
      const value =
        typeof (result as Promise<V>).then === 'function' ? yield* wait(result as Promise<V>) : (result as V);
      if (isLatest()) Object.assign(this, { [part]: value }, this.#failed === part && { error: undefined });
      return value;
    } catch (error) {
      if (isLatest()) [this.error, this.#failed] = [error as EntityError, part];
      throw error;
    } finally {
      if (isLatest()) this.#pending.delete(part);
    }
  }
}
