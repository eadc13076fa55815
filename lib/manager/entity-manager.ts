import { getOrCreate } from '../core/collections.js';
import type { Scope, Stop } from '../core/emitter.js';
import { describe, fail } from '../core/errors.js';
import { extend, type Extended } from '../core/extend.js';
import type { RecordId } from '../core/ids.js';
import { isObject, type Wire } from '../core/json.js';
import { makeObservable, type Subscribable } from '../core/observable.js';
import { checkOptions } from '../core/options.js';
import { original } from '../core/original.js';
import { callable, Subclassable } from '../core/subclassing.js';
import { all, wait } from '../core/task.js';
import type { Data } from '../entity/data.js';
import { Entity } from '../entity/entity.js';
import type { LiveList } from '../entity/live-list.js';
import { CALL_OPTIONS, type CallOptions, type DeleteOptions, type SaveOptions } from '../entity/options.js';
import type { ListParams, Params, Reply } from '../http/host.js';
import { assign } from '../schema/assign.js';
import { schemaOf } from '../schema/schema.js';
import type { RequestOptions } from './custom-request.js';
import type { EntityEvent } from './events.js';
import { freshSetting } from './fresh-setting.js';
import { Mount, mountOf, partsOf } from './mount.js';
import type { PushMessage } from './pushes.js';
import type { GetOptions, QueryOptions } from './reads/options.js';
import { Selection } from './selection.js';
import type { Settings } from './settings.js';
import type { SaveAllOptions } from './writes/save-all.js';

/** What a manager's constructor takes: AngularJS's `$injector`, or what `createPool` gives in its place. */
export interface Injector {
  /** The service that has this name. */
  get<T>(name: string): T;
  /** Whether there is one. */
  has(name: string): boolean;
}

/** A manager that `extend` has made. A `model` among its members says what it manages. */
type ExtendedManager<Parent, Members> = Members extends { model: new () => infer T }
  ? EntityManager<T & Entity> & Omit<Parent, keyof EntityManager<Entity>> & Members
  : Parent & Members;

/**
 * Hands every caller the same object for an id. Subclass it for each entity, and register it as a service.
 *
 * @example
 * class BookManager extends EntityManager<Book> {
 *   model = Book;
 *   url = '/api/books';
 *
 *   getBook(id: number) {
 *     return this.get(id);
 *   }
 * }
 * angular.module('shop', [entityPool]).service('books', BookManager);
 */
export abstract class EntityManager<T extends Entity> extends Subclassable {
  /** For AngularJS's strict DI. A subclass that takes more services sets its own, with `$injector` among them. */
  static override $inject = ['$injector'];

  /**
   * Makes a subclass without class syntax.
   *
   * @example
   * app.service('books', EntityManager.extend({ model: Book, url: '/api/books' }));
   */
  static extend<
    Parent extends { prototype: object },
    Members extends object,
    Statics extends object = object,
  >(
    this: Parent,
    members?: Members & ThisType<ExtendedManager<Parent['prototype'], Members>>,
    statics?: Statics,
  ): Extended<Parent, Statics, ExtendedManager<Parent['prototype'], Members>, [Injector]> {
    return extend(this as never, members, statics, freshSetting);
  }

  /** The class of its records. */
  abstract readonly model: new () => T;
  /** The URL of the collection. It may hold params, as in `/books/:bookId/reviews`. */
  abstract readonly url: string;
  /** Goes in front of `url`, unless that has an origin. */
  declare baseUrl?: Settings['baseUrl'];
  /** The property that identifies a record, or the properties that do so together. The default is `id`. */
  declare key?: Settings['key'];
  /** The property that names a record in URLs, and so for `get`, `one` and `delete`, where that is not its key. */
  declare urlKey?: Settings['urlKey'];
  /** Save the changed fields with PATCH, and not the whole record with PUT. */
  declare patch?: Settings['patch'];
  /** Send each record's ETag as `If-Match`, so that a save cannot overwrite someone else's. */
  declare conditional?: Settings['conditional'];
  /** The property that holds a record's version. Data of an earlier version is ignored. */
  declare version?: Settings['version'];
  /** The rows of a list are parts of records, so `get` still loads each one. */
  declare summaries?: Settings['summaries'];
  /** After this many milliseconds, a read answers from the pool and refreshes in the background. */
  declare maxAge?: Settings['maxAge'];
  /** Gather the gets of one moment into list requests. */
  declare batch?: Settings['batch'];
  /** Try a read again after a failure that may pass. */
  declare retry?: Settings['retry'];
  /** Give up a request after this many milliseconds. */
  declare timeout?: Settings['timeout'];
  /** How many records to keep that the app does not hold itself. */
  declare retain?: Settings['retain'];
  /** Refuse a list with more records than this. */
  declare maxRecords?: Settings['maxRecords'];
  /** Refuse data that is nested deeper than this. */
  declare maxDepth?: Settings['maxDepth'];
  /** The server's conventions, such as `rails()`. */
  declare dialect?: Settings['dialect'];
  /** Such as `offline(…)` or `poll(5000)`. */
  declare plugins?: Settings['plugins'];
  /** Lets RxJS's `from(manager)` give its events. */
  declare [Symbol.observable]: () => Subscribable<EntityEvent<T>>;

  readonly #selections = new Map<string, Selection<T>>();

  constructor($injector: Injector) {
    super();
    const { listeners } = new Mount(this, $injector);
    makeObservable(this, (next) => listeners.on(next));
  }

  /** The URL of one record. An override must escape the id. */
  urlFor(id: RecordId): string {
    return partsOf(this).endpoint.routes.defaultUrl(id);
  }

  /** The subclass of `model` for this wire data, which may be a part of a record. */
  modelFor(_data: Wire): (new () => T) | undefined {
    return this.model;
  }

  /**
   * Whether a record belongs in the list with these params, or `undefined` where only the server knows.
   *
   * @example
   * class BookManager extends EntityManager<Book> {
   *   model = Book;
   *   url = '/api/books';
   *
   *   override matches(book: Book, { genre }: Params) {
   *     return genre === undefined ? undefined : book.genre === genre;
   *   }
   * }
   */
  matches(_entity: T, _params: Params): boolean | undefined {
    return undefined;
  }

  /**
   * The record with this id: from the pool if it is whole and not stale, and else from the server. Callers who ask
   * at the same time share one request.
   *
   * @example
   * books.get(1, { include: 'author' }).then((book) => ($ctrl.book = book));
   */
  get(id: RecordId, options?: GetOptions): Promise<T> {
    return mountOf(this).run(({ recordReads }) => recordReads.get(id, options));
  }

  /** As `get`, for several ids side by side. The records come in the same order. */
  getMany(ids: readonly RecordId[], options?: GetOptions): Promise<T[]> {
    return mountOf(this).run(({ pool }) => {
      if (!Array.isArray(ids)) fail('bad-id', `getMany takes an array of ids, not ${describe(ids)}.`);
      const checked = ids.map((id) => pool.urlShape.check(id));
      return all(checked.map((id) => this.get(id, options)));
    });
  }

  /**
   * Asks the server for the first page of a list, or for as many as the list already shows. Equal params give the
   * same live array.
   *
   * @example
   * books.query({ authorId: 5 }).then((list) => ($ctrl.books = list));
   */
  query(params?: ListParams, options?: QueryOptions): Promise<LiveList<T>> {
    return mountOf(this).run(({ listReads }) => listReads.query(params as Params, options));
  }

  /** As `query`, but asks the server for every page. */
  loadAll(params?: ListParams, options?: QueryOptions): Promise<LiveList<T>> {
    return mountOf(this).run(({ listReads }) => listReads.loadAll(params as Params, options));
  }

  /**
   * The object for an id at once, filled in later. Safe in a template.
   *
   * @example
   * ```html
   * <h1>{{$ctrl.books.one($ctrl.id).name}}</h1>
   * ```
   */
  one(id: RecordId): T;
  one(id: RecordId, options?: unknown): T {
    checkOptions('one', options);
    return partsOf(this).recordReads.one(id) as T;
  }

  /**
   * The list for these params at once, filled in later. Safe in a template.
   *
   * @example
   * ```html
   * <li ng-repeat="book in $ctrl.books.list({ genre: $ctrl.genre })">{{book.name}}</li>
   * ```
   */
  list(params?: ListParams, options?: Pick<QueryOptions, 'path'>): LiveList<T> {
    return partsOf(this).listReads.list(params as Params, options) as LiveList<T>;
  }

  /** The record with this id, if the pool has data for it. It never asks the server. */
  peek(id: RecordId): T | undefined {
    return partsOf(this).upkeep.peek(id) as T | undefined;
  }

  /** Every record that the pool has data for, in a new array. */
  peekAll(): T[] {
    return partsOf(this).upkeep.peekAll() as T[];
  }

  /**
   * Pools wire data. It counts as the whole record, unless `partial` or `summaries` says otherwise.
   *
   * @example
   * $http.get('/api/books/1').then((reply) => books.set(reply.data));
   */
  set(data: object, options?: { partial?: boolean }): T {
    checkOptions('set', options, 'partial');
    return partsOf(this).pushes.set(data, options?.partial) as T;
  }

  /**
   * A new record, which the server will create when it is saved.
   *
   * @example
   * $ctrl.book = books.build({ genre: 'novel' }); // A form fills in the rest, and calls $save().
   */
  build(data: Data<T> = {}): T {
    const { pool, rows } = partsOf(this);
    const entity = pool.build(rows.schemaFor(data));
    assign(entity, schemaOf(entity), data, { typed: true, pooled: true });
    return entity as T;
  }

  /**
   * Builds a record and saves it.
   *
   * @example
   * books.create({ name: 'Emma' }).then((book) => $state.go('book', { id: book.id }));
   */
  create(data?: Data<T>, options?: CallOptions): Promise<T> {
    return mountOf(this).run(() => {
      checkOptions('create', options, ...CALL_OPTIONS);
      const entity = this.build(data);
      // `rows.map(books.create, books)` passes an index here.
      return wait(isObject(options) ? this.save(entity, options) : this.save(entity));
    });
  }

  /**
   * Creates or updates a record, or the one behind a draft, and resolves with the shared object. The writes of one
   * record go out in order. `$save` calls this, so an override applies to both.
   *
   * @example
   * books.save(book, { patch: true }).catch((error) => ($ctrl.problem = error.message));
   */
  save(entity: T, options?: SaveOptions): Promise<T> {
    return mountOf(this).run(({ writes }) => writes.save(original(entity), options));
  }

  /**
   * Saves several records: with `path` in one request, and else in one each, a few at a time. Each settles as in a
   * save of its own. If any fails, this rejects once all have ended, and `error.failures` says which.
   *
   * @example
   * books.saveAll(list.filter((book) => book.$dirty), { path: 'batch', method: 'PATCH' });
   */
  saveAll(entities: readonly T[], options?: SaveAllOptions): Promise<T[]> {
    return mountOf(this).run((parts) =>
      parts.saveAll(Array.isArray(entities) ? entities.map(original) : entities, options),
    );
  }

  /**
   * Deletes a record on the server, and then takes it out of every list.
   *
   * @example
   * books.delete(book, { optimistic: true }); // Gone at once, and back if the server refuses.
   */
  delete(entityOrId: T | RecordId, options?: DeleteOptions): Promise<void> {
    return mountOf(this).run(({ writes, pool }) => {
      const entity = entityOrId instanceof Entity ? entityOrId : pool.resolve(pool.idAt(entityOrId));
      return writes.delete(original(entity), options);
    });
  }

  /**
   * Calls an endpoint beyond the usual five, and pools the record in its reply.
   *
   * @example
   * books.request({ method: 'POST', id: 1, path: 'publish', as: 'entity' });
   */
  request(options: RequestOptions & { as: 'entity' }): Promise<T>;
  /** Calls an endpoint, and pools the records in its reply. */
  request(options: RequestOptions & { as: 'list' }): Promise<T[]>;
  /** Calls an endpoint, and resolves with the status, the body and the headers of its reply. */
  request<Body = unknown>(options: RequestOptions & { as: 'response' }): Promise<Reply & { data: Body }>;
  /** Calls an endpoint, and resolves with the body of its reply. */
  request<Body = unknown>(options: RequestOptions): Promise<Body>;
  request(options: RequestOptions): Promise<unknown> {
    return mountOf(this).run(({ customRequests }) => customRequests.request(options));
  }

  /**
   * Applies a change that the server has announced. Edits stay, and lists follow.
   *
   * @example
   * socket.onmessage = ({ data }) => books.push(JSON.parse(data)); // { type: 'set', data: { id: 1, price: 9 } }
   */
  push(message: PushMessage): void {
    partsOf(this).pushes.push(message);
  }

  /**
   * Listens for what the server has confirmed, until `scope` is destroyed. Edits are not events.
   *
   * @example
   * books.on('remove', (book) => console.log(`${book.name} is gone.`), $scope);
   */
  on(event: EntityEvent<T>['type'], listener: (entity: T) => void, scope?: Scope): Stop {
    if (!['add', 'change', 'remove'].includes(event)) {
      fail('config', `The events are "add", "change" and "remove", not ${describe(event)}.`);
    }
    if (typeof listener !== 'function') fail('config', `on takes a function, not ${describe(listener)}.`);
    return mountOf(this).listeners.on(({ type, entity }) => type === event && listener(entity as T), scope);
  }

  /** Marks one record as stale or, without an id, every record and list. The next read asks the server. */
  invalidate(id?: RecordId): void {
    partsOf(this).upkeep.invalidate(id);
  }

  /** Drops one record from the pool and its lists. The server is not told. */
  forget(id: RecordId): void {
    partsOf(this).upkeep.forget(id);
  }

  /** Drops every record, and aborts what is in flight. */
  clear(): void {
    partsOf(this).upkeep.clear();
  }

  /** The selection with this name, which every controller that asks for it shares. */
  selection(name = 'main'): Selection<T> {
    const { host, changes } = partsOf(this);
    return getOrCreate(this.#selections, name, () => {
      const selection = new Selection<T>(this, host);
      changes.addFollower({ follow: ({ type }) => type === 'cleared' && selection.clear() });
      return selection;
    });
  }
}

(EntityManager as unknown) = callable(EntityManager);
