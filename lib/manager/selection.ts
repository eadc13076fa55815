import { fail, type EntityError } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import { run, wait, type Promises, type Task } from '../core/task.js';
import type { Entity } from '../entity/entity.js';
import type { LiveList } from '../entity/live-list.js';
import type { SaveOptions } from '../entity/options.js';
import type { ListParams } from '../http/host.js';
import type { GetOptions, ReadOptions } from './reads/options.js';

type Part = 'item' | 'collection';

/** What a selection needs of its manager. */
interface SelectionSource<T> {
  build(): T;
  get(id: RecordId, options?: GetOptions): Promise<T>;
  query(params?: ListParams, options?: ReadOptions): Promise<LiveList<T>>;
  save(entity: T, options?: SaveOptions): Promise<T>;
}

/**
 * The record and the list that a screen is about, shared by its controllers. The latest call wins.
 *
 * @example
 * const selection = books.selection();
 * selection.initItem($stateParams.id); // A template then binds `selection.item.name`.
 */
export class Selection<T extends Entity> {
  /** The selected record. */
  item: T | undefined;
  /** The selected list. */
  collection: LiveList<T> | undefined;
  /** Why a call failed, until one for the same part succeeds. */
  error: EntityError | undefined;

  #failedPart?: Part;
  /** For each part, the latest call while that is under way. */
  readonly #pending = new Map<Part, object>();
  readonly #manager: SelectionSource<T>;
  readonly #promises: Promises;

  /** @internal */
  constructor(manager: SelectionSource<T>, promises: Promises) {
    this.#manager = manager;
    this.#promises = promises;
  }

  /** @internal Keeps Vue from wrapping it in a proxy, through which private state cannot be reached. */
  get __v_skip(): boolean {
    return true;
  }

  /** The record or the list is on its way. */
  get loading(): boolean {
    return this.#pending.size > 0;
  }

  /** Selects the record with this id or, without one, a new record. A route gives `''` or `null` for none. */
  initItem(id?: RecordId | null, options?: GetOptions): Promise<T> {
    const load = () => (id == null || id === '' ? this.#manager.build() : this.#manager.get(id, options));
    return run(this.#promises, this.#select('item', load));
  }

  /** Selects the list with these params. */
  initCollection(params?: ListParams, options?: ReadOptions): Promise<LiveList<T>> {
    const load = () => this.#manager.query(params, options);
    return run(this.#promises, this.#select('collection', load));
  }

  /** Saves the selected record. */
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
      const value = isPromise(result) ? yield* wait(result) : result;
      if (isLatest()) {
        Object.assign(this, { [part]: value });
        if (this.#failedPart === part) this.error = undefined;
      }
      return value;
    } catch (error) {
      if (isLatest()) {
        this.error = error as EntityError;
        this.#failedPart = part;
      }
      throw error;
    } finally {
      if (isLatest()) this.#pending.delete(part);
    }
  }
}

const isPromise = <V>(value: V | Promise<V>): value is Promise<V> =>
  typeof (value as Promise<V>).then === 'function';
