import type { Scope, Stop } from '../core/emitter.js';
import { extend, type Extended } from '../core/extend.js';
import { checkOptions } from '../core/options.js';
import { callable, Subclassable } from '../core/subclassing.js';
import type { Entity } from '../entity/entity.js';
import type { DeleteOptions, SaveOptions } from '../entity/options.js';
import type { Reply } from '../http/host.js';
import { NO_KEY, ONLY_ID } from '../pool/key-shape.js';
import type { RequestOptions } from './custom-request.js';
import { EntityManager, type Injector } from './entity-manager.js';
import type { EntityEvent } from './events.js';
import { freshSetting } from './fresh-setting.js';
import { checkInjector } from './mount.js';
import type { GetOptions } from './reads/options.js';
import type { Settings } from './settings.js';

/** A manager that `extend` has made. A `model` among its members says what it manages. */
type ExtendedSingleton<Parent, Members> = Members extends { model: new () => infer T }
  ? SingletonManager<T & Entity> & Omit<Parent, keyof SingletonManager<Entity>> & Members
  : Parent & Members;

/** The options of a singleton's `request`, which needs no id. */
type SingletonRequest = Omit<RequestOptions, 'id'>;

/**
 * Manages one record that has no id, such as the app's settings. `$save()` goes to the `url` itself.
 *
 * @example
 * class SettingsManager extends SingletonManager<ShopSettings> {
 *   model = ShopSettings;
 *   url = '/api/settings';
 * }
 * settings.get().then((record) => ($ctrl.settings = record));
 */
export abstract class SingletonManager<T extends Entity> extends Subclassable {
  /** For AngularJS's strict DI. A subclass that takes more services sets its own, with `$injector` among them. */
  static override $inject = ['$injector'];

  /**
   * Makes a subclass without class syntax.
   *
   * @example
   * app.service('settings', SingletonManager.extend({ model: ShopSettings, url: '/api/settings' }));
   */
  static extend<
    Parent extends { prototype: object },
    Members extends object,
    Statics extends object = object,
  >(
    this: Parent,
    members?: Members & ThisType<ExtendedSingleton<Parent['prototype'], Members>>,
    statics?: Statics,
  ): Extended<Parent, Statics, ExtendedSingleton<Parent['prototype'], Members>, [Injector]> {
    return extend(this as never, members, statics, freshSetting);
  }

  /** The class of the record. */
  abstract readonly model: new () => T;
  /** The URL of the record. */
  abstract readonly url: string;

  /** Goes in front of `url`, unless that has an origin. */
  declare baseUrl?: Settings['baseUrl'];
  /** Save the changed fields with PATCH, and not the whole record with PUT. */
  declare patch?: Settings['patch'];
  /** Send the record's ETag as `If-Match`, so that a save cannot overwrite someone else's. */
  declare conditional?: Settings['conditional'];
  /** The property that holds the record's version. Data of an earlier version is ignored. */
  declare version?: Settings['version'];
  /** After this many milliseconds, a read answers from the pool and refreshes in the background. */
  declare maxAge?: Settings['maxAge'];
  /** Try a read again after a failure that may pass. */
  declare retry?: Settings['retry'];
  /** Give up a request after this many milliseconds. */
  declare timeout?: Settings['timeout'];
  /** The server's conventions, such as `rails()`. */
  declare dialect?: Settings['dialect'];
  /** Such as `offline(…)` or `poll(5000)`. */
  declare plugins?: Settings['plugins'];

  readonly #records: EntityManager<T>;

  constructor($injector: Injector) {
    super();
    checkInjector(this, $injector);
    this.#records = managerBehind(this, $injector);
  }

  /** The record: from the pool if it is whole and not stale, and else from the server. */
  get(options?: GetOptions): Promise<T> {
    return this.#records.get(ONLY_ID, options);
  }

  /** The object at once, filled in later. Safe in a template. */
  one(): T {
    return this.#records.one(ONLY_ID);
  }

  /** The record, if the pool has data for it. It never asks the server. */
  peek(): T | undefined {
    return this.#records.peek(ONLY_ID);
  }

  /** Pools wire data, such as what the page was served with. It counts as the whole record, unless `partial`. */
  set(data: object, options?: { partial?: boolean }): T {
    checkOptions('set', options, 'partial');
    return this.#records.set(data, options);
  }

  /** Updates the record, also from a draft. `$save` calls this, so an override applies to both. */
  save(entity: T, options?: SaveOptions): Promise<T> {
    return EntityManager.prototype.save.call(this.#records, entity, options) as Promise<T>;
  }

  /** Deletes the record on the server. */
  delete(options?: DeleteOptions): Promise<void> {
    return EntityManager.prototype.delete.call(this.#records, ONLY_ID, options);
  }

  /** Calls an endpoint below the `url`, and pools the record in its reply. */
  request(options: SingletonRequest & { as: 'entity' }): Promise<T>;
  /** Calls an endpoint, and resolves with the status, the body and the headers of its reply. */
  request<Body = unknown>(options: SingletonRequest & { as: 'response' }): Promise<Reply & { data: Body }>;
  /** Calls an endpoint, and resolves with the body of its reply. */
  request<Body = unknown>(options: SingletonRequest): Promise<Body>;
  request(options: SingletonRequest): Promise<unknown> {
    return this.#records.request(options);
  }

  /** Listens for what the server has confirmed, until `scope` is destroyed. */
  on(event: EntityEvent<T>['type'], listener: (entity: T) => void, scope?: Scope): Stop {
    return this.#records.on(event, listener, scope);
  }

  /** Marks the record as stale. The next read asks the server. */
  invalidate(): void {
    this.#records.invalidate();
  }

  /** Drops the record, and aborts what is in flight. */
  clear(): void {
    this.#records.clear();
  }
}

(SingletonManager as unknown) = callable(SingletonManager);

const SETTINGS = [
  'model',
  'url',
  'baseUrl',
  'patch',
  'conditional',
  'version',
  'maxAge',
  'retry',
  'timeout',
  'dialect',
  'plugins',
] as const;

/** The ordinary manager that does a singleton's work. Its records have no key, so they are all one. */
function managerBehind<T extends Entity>(face: SingletonManager<T>, $injector: Injector): EntityManager<T> {
  const records: EntityManager<T> = Reflect.construct(EntityManager, [$injector]);
  // A subclass sets its class fields after this, so they are read when they are needed. Messages name that class.
  for (const name of [...SETTINGS, 'constructor'] as const) {
    Object.defineProperty(records, name, { get: () => face[name] });
  }
  return Object.assign(records, {
    key: NO_KEY,
    urlKey: '',
    batch: false,
    summaries: false,
    save: (entity: T, options?: SaveOptions) => face.save(entity, options),
    delete: (_entity: unknown, options?: DeleteOptions) => face.delete(options),
  });
}
