import { Emitter, type Scope, type Stop } from '../core/emitter.js';
import { describe, fail } from '../core/errors.js';
import { extend, type Extended } from '../core/extend.js';
import type { RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import { makeObservable, type Subscribable } from '../core/observable.js';
import { soon } from '../core/platform.js';
import { callable, Subclassable } from '../core/subclassing.js';
import { all, run, wait, type Task } from '../core/task.js';
import { assign } from '../model/assign.js';
import type { Data } from '../model/data.js';
import { Entity, type DeleteOptions, type SaveOptions } from '../model/entity.js';
import type { LiveList } from '../model/live-list.js';
import { schemaOf } from '../model/schema.js';
import { isPresent } from '../pool/pool.js';
import type { Params } from '../http/host.js';
import { APP_SERVICE, type App } from './app.js';
import { customRequest, type RequestOptions } from './custom-request.js';
import { Engine, type EntityEvent } from './engine.js';
import { freshSetting } from './fresh-setting.js';
import { checkOptions } from './options.js';
import type { PushMessage } from './pushes.js';
import type { GetOptions, ReadOptions } from './record-reads.js';
import { Selection } from './selection.js';
import type { Settings } from './settings.js';

export interface Injector {
  get<T>(name: string): T;
  has(name: string): boolean;
}

/** A manager that `extend` has made. A `model` among its members says what it manages. */
type ExtendedManager<Parent, Members> = Members extends { model: new () => infer T }
  ? EntityManager<T & Entity> & Omit<Parent, keyof EntityManager<Entity>> & Members
  : Parent & Members;

/** Hands every caller the same object for an id. Subclass it for each entity, and register it as a service. */
export abstract class EntityManager<T extends Entity> extends Subclassable {
  static $inject = ['$injector'];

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

  abstract readonly model: new () => T;
  /** The URL of the collection. It may hold params, as in `/books/:bookId/reviews`. */
  abstract readonly url: string;
  declare baseUrl?: Settings['baseUrl'];
  declare key?: Settings['key'];
  declare patch?: Settings['patch'];
  declare conditional?: Settings['conditional'];
  declare version?: Settings['version'];
  declare summaries?: Settings['summaries'];
  declare maxAge?: Settings['maxAge'];
  declare batch?: Settings['batch'];
  declare retry?: Settings['retry'];
  declare timeout?: Settings['timeout'];
  declare retain?: Settings['retain'];
  declare maxRecords?: Settings['maxRecords'];
  declare maxDepth?: Settings['maxDepth'];
  declare dialect?: Settings['dialect'];
  declare plugins?: Settings['plugins'];
  declare [Symbol.observable]: () => Subscribable<EntityEvent<T>>;

  readonly #injector: Injector;
  readonly #app: App;
  readonly #events: Emitter<EntityEvent<Entity>>;
  readonly #selections = new Map<string, Selection<T>>();
  #started?: Engine;

  constructor($injector: Injector) {
    super();
    if (!$injector?.has?.(APP_SERVICE)) {
      fail(
        'config',
        `${this.constructor.name} needs super($injector), in a module that depends on "entityPool".`,
      );
    }
    this.#injector = $injector;
    this.#app = $injector.get(APP_SERVICE);
    this.#events = new Emitter(this.#app.host.report);
    this.#app.engines.set(this, (start) => (start ? this.#engine : this.#started));
    makeObservable(this, (next) => this.#events.on(next));
    // Plugins work unasked, so they cannot wait for the first call.
    soon(() => (this.plugins ?? this.#app.defaults.plugins)?.length && this.#engine);
  }

  /** Made on first use, because the settings are class fields, which are set after this constructor. */
  get #engine(): Engine {
    if (!this.#started) {
      this.#started = new Engine(this, this.#app, this.#events);
      this.#started.cleared.on(() => this.#selections.forEach((selection) => selection.clear()));
      for (const plugin of this.#started.settings.plugins) plugin.start(this.#started, this.#injector);
    }
    return this.#started;
  }

  /** Whatever goes wrong in a call that returns a promise, it rejects rather than throws. */
  #run<R>(task: (engine: Engine) => Task<unknown>): Promise<R> {
    return run(this.#app.host, this.#start(task)) as Promise<R>;
  }

  *#start(task: (engine: Engine) => Task<unknown>): Task<unknown> {
    return yield* task(this.#engine);
  }

  /** The URL of one record. An override must escape the id. */
  urlFor(id: RecordId): string {
    return this.#engine.endpoint.defaultUrl(id);
  }

  /** The subclass of `model` for this wire data, which may be a part of a record. */
  modelFor(_data: Wire): (new () => T) | undefined {
    return this.model;
  }

  /** Whether a record belongs in the list with these params, or `undefined` where only the server knows. */
  matches(_entity: T, _params: Params): boolean | undefined {
    return undefined;
  }

  get(id: RecordId, options?: GetOptions): Promise<T> {
    return this.#run(({ records }) => records.get(id, options));
  }

  getMany(ids: readonly RecordId[], options?: GetOptions): Promise<T[]> {
    return this.#run(({ pool }) => {
      if (!Array.isArray(ids)) fail('bad-id', `getMany takes an array of ids, not ${describe(ids)}.`);
      return all(ids.map((id) => pool.shape.check(id)).map((id) => this.get(id, options)));
    });
  }

  /** Asks the server for the first page, or for as many as the list already shows. */
  query(params?: Params, options?: ReadOptions): Promise<LiveList<T>> {
    return this.#run(({ queries }) => queries.query(params, options));
  }

  /** Asks the server for every page. */
  loadAll(params?: Params, options?: ReadOptions): Promise<LiveList<T>> {
    return this.#run(({ queries }) => queries.query(params, options, true));
  }

  /** The object for an id at once, filled in later. Safe in a template. */
  one(id: RecordId): T;
  one(id: RecordId, options?: unknown): T {
    checkOptions('one', options);
    return this.#engine.records.one(id) as T;
  }

  /** The list for these params at once, filled in later. Safe in a template. */
  list(params?: Params): LiveList<T>;
  list(params?: Params, options?: unknown): LiveList<T> {
    checkOptions('list', options);
    return this.#engine.queries.list(params) as LiveList<T>;
  }

  peek(id: RecordId): T | undefined {
    const { pool } = this.#engine;
    const entity = pool.get(pool.shape.keyOf(pool.shape.check(id)));
    if (!entity || !isPresent(entity)) return undefined;
    pool.keep(entity);
    return entity as T;
  }

  peekAll(): T[] {
    return this.#engine.pool.all().filter(isPresent) as T[];
  }

  /** Pools wire data. It counts as the whole record, unless `partial` or `summaries` says otherwise. */
  set(data: object, options?: { partial?: boolean }): T {
    checkOptions('set', options, 'partial');
    return this.#engine.pushes.set(data, options?.partial) as T;
  }

  build(data: Data<T> = {}): T {
    const { pool, intake } = this.#engine;
    const entity = pool.build(intake.schemaFor(data));
    assign(entity, schemaOf(entity), data, { typed: true, pooled: true });
    return entity as T;
  }

  create(data?: Data<T>): Promise<T> {
    return this.#run(() => wait(this.save(this.build(data))));
  }

  save(entity: T, options?: SaveOptions): Promise<T> {
    return this.#run(({ writes }) => writes.save(entity, options));
  }

  delete(entityOrId: T | RecordId, options?: DeleteOptions): Promise<void> {
    return this.#run(({ writes, pool }) =>
      writes.delete(
        entityOrId instanceof Entity ? entityOrId : pool.resolve(pool.shape.check(entityOrId)),
        options,
      ),
    );
  }

  request(options: RequestOptions & { as: 'entity' }): Promise<T>;
  request(options: RequestOptions & { as: 'list' }): Promise<T[]>;
  request<Body = unknown>(options: RequestOptions): Promise<Body>;
  request(options: RequestOptions): Promise<unknown> {
    return this.#run((engine) => customRequest(engine, options));
  }

  push(message: PushMessage): void {
    this.#engine.pushes.push(message);
  }

  /** Listens for what the server has confirmed. Edits are not events. */
  on(event: EntityEvent<T>['type'], listener: (entity: T) => void, scope?: Scope): Stop {
    if (!['add', 'change', 'remove'].includes(event)) {
      fail('config', `The events are "add", "change" and "remove", not ${describe(event)}.`);
    }
    if (typeof listener !== 'function') fail('config', `on takes a function, not ${describe(listener)}.`);
    return this.#events.on(({ type, entity }) => type === event && listener(entity as T), scope);
  }

  /** Marks one record as stale or, without an id, every record and list. */
  invalidate(id?: RecordId): void {
    this.#engine.invalidate(id);
  }

  forget(id: RecordId): void {
    this.#engine.forget(id);
  }

  /** Drops every record, and aborts what is in flight. */
  clear(): void {
    this.#engine.clear();
  }

  selection(name = 'main'): Selection<T> {
    if (!this.#selections.has(name)) this.#selections.set(name, new Selection(this, this.#engine.promises));
    return this.#selections.get(name)!;
  }
}

(EntityManager as unknown) = callable(EntityManager);
