import { getOrCreate } from '../../core/collections.js';
import { describe, fail } from '../../core/errors.js';
import { isObject, mapValues } from '../../core/json.js';
import { checkOptions } from '../../core/options.js';
import type { Services } from '../../http/host.js';
import { App, APP_SERVICE } from '../../manager/app.js';
import type { Settings } from '../../manager/settings.js';
import type { Outbox } from '../../manager/writes/write.js';
import { attacherOf } from '../hybrid/attach.js';
import { attachments } from '../hybrid/attachments.js';
import { SwitchingHost } from '../hybrid/switching-host.js';
import { createStandaloneHost } from './host.js';
import { platformFetch, type Fetch } from './send.js';

/** Manager classes by the names that relations use. */
type ManagerTypes = Record<string, new (...services: never[]) => object>;

/** What `createPool` takes. */
export interface PoolOptions<Managers extends ManagerTypes> {
  /** The manager classes, by the names that relations use. */
  managers: Managers;
  /** Settings for every manager. A manager's own class fields come first. */
  defaults?: Partial<Settings>;
  /** Sends the requests. Wrap the platform's `fetch` here to add a token, as an interceptor would. */
  fetch?: Fetch;
  /** What managers name in their `$inject`. One called `$exceptionHandler` gets the errors that listeners throw. */
  services?: Record<string, unknown>;
}

/** An app's managers, with or without AngularJS. */
export interface EntityPool<Managers extends ManagerTypes = ManagerTypes> {
  /** One instance of each manager class. */
  readonly managers: { readonly [Name in keyof Managers]: InstanceType<Managers[Name]> };
  /** The current user's writes that the `offline` plugin has yet to deliver, oldest first. */
  readonly outbox: Outbox;
  /** Clears every manager, for logout. */
  clear(): void;
  /** Stops the plugins' timers, channels and streams, as at the end of a test. */
  destroy(): void;
}

/**
 * Makes managers without AngularJS. They work over `fetch`, and give native promises, except while an AngularJS app
 * shares them through `entityPoolProvider.use`.
 *
 * @example
 * export const pool = createPool({ managers: { books: BookManager }, defaults: { baseUrl: '/api' } });
 * const book = await pool.managers.books.get(1);
 */
export function createPool<Managers extends ManagerTypes>(
  options: PoolOptions<Managers>,
): EntityPool<Managers> {
  checkOptions('createPool', options, 'managers', 'defaults', 'fetch', 'services');
  checkManagers(options?.managers);
  if (typeof (options.fetch ?? platformFetch) !== 'function')
    fail('config', `createPool's fetch must be a function, not ${describe(options.fetch)}.`);
  const { managers: types, defaults = {}, services: given = {} } = options;
  const instances = new Map<string, unknown>(Object.entries(given));
  const services = servicesOf(instances, types);
  const standalone = createStandaloneHost(services, options.fetch ?? platformFetch);
  const host = new SwitchingHost(standalone);
  const app = new App(host, defaults);
  const service = { outbox: app.outbox, clear: () => app.clear() };
  instances.set('$injector', host.services).set('entityPool', service).set(APP_SERVICE, app);

  const managers = mapValues(types, (_, name) => services.get(name)) as EntityPool<Managers>['managers'];
  const pool = { ...service, managers, destroy: standalone.destroy };
  attachments.set(pool, attacherOf(app, host, Object.keys(types)));
  return pool;
}

function checkManagers(managers: unknown): void {
  if (!isObject(managers))
    fail('config', `createPool needs { managers }, classes by name, not ${describe(managers)}.`);
  for (const [name, type] of Object.entries(managers)) {
    if (typeof type !== 'function')
      fail('config', `The manager "${name}" must be a class, not ${describe(type)}.`);
  }
}

/** Finds services by name, and makes each manager when it is first asked for, since one may inject another. */
function servicesOf(instances: Map<string, unknown>, types: ManagerTypes): Services {
  const unfinished = new Set<string>();
  const has = (name: string) => instances.has(name) || Object.hasOwn(types, name);
  const get = <T>(name: string) => getOrCreate(instances, name, () => construct(name)) as T;

  function construct(name: string): object {
    if (!Object.hasOwn(types, name))
      fail('config', `There is no service "${name}". Add it to createPool's services.`);
    if (unfinished.has(name))
      fail('config', `The manager "${name}" injects itself, through ${[...unfinished].join(', ')}.`);
    const Manager = types[name]!;
    const { $inject = ['$injector'] } = Manager as { $inject?: string[] };
    unfinished.add(name);
    const manager = new Manager(...$inject.map((each) => get<never>(each)));
    unfinished.delete(name);
    return manager;
  }
  return { has, get };
}
