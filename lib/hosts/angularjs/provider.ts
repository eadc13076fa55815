import { describe, fail } from '../../core/errors.js';
import type { Services } from '../../http/host.js';
import { App, APP_SERVICE } from '../../manager/app.js';
import type { Settings } from '../../manager/settings.js';
import type { Outbox } from '../../manager/writes/write.js';
import { attachments, type Attach } from '../hybrid/attachments.js';
import { createHost } from './host.js';
import type { Provide } from './types.js';

/**
 * `entityPoolProvider`, which a config block can inject.
 *
 * @example
 * entityPoolProvider.defaults.baseUrl = '/api';
 */
export interface EntityPoolProvider {
  /** Settings for every manager. A manager's own class fields come first. */
  defaults: Partial<Settings>;
  /**
   * Shares a pool that `createPool` has made. The app injects its managers by their names, and its requests go
   * through `$http` until the root scope is destroyed.
   *
   * @example
   * entityPoolProvider.use(pool);
   */
  use(pool: { readonly managers: object }): void;
}

/** The service `entityPool`, for what concerns all of the app's managers. */
export interface EntityPoolService {
  /** Clears every manager, for logout. */
  clear(): void;
  /** The current user's writes that the `offline` plugin has yet to deliver, oldest first. */
  readonly outbox: Outbox;
}

/** The name of a service that exists only in an app which uses a pool. */
const POOL_SERVICE = '$$entityPoolInUse';

export function createProvider($provide: Provide): EntityPoolProvider & { $get: unknown } {
  let attach: Attach | undefined;

  const provider = {
    defaults: {},
    use(pool: { readonly managers: object }): void {
      const given = attachments.get(pool);
      if (!given) fail('config', `use takes what createPool has returned, not ${describe(pool)}.`);
      if (attach && attach !== given) fail('config', 'An app uses one pool. Put all managers in it.');
      attach = given;
      $provide.factory(POOL_SERVICE, [APP_SERVICE, () => pool]);
      for (const [name, manager] of Object.entries(pool.managers)) {
        $provide.factory(name, [APP_SERVICE, () => manager]);
      }
    },
    $get: [APP_SERVICE, (app: App): EntityPoolService => ({ clear: () => app.clear(), outbox: app.outbox })],
  };

  function createApp($injector: Services): App {
    if (!attach) return new App(createHost($injector), provider.defaults);
    if (Object.keys(provider.defaults).length) {
      fail('config', 'A pool has its own defaults. Move entityPoolProvider.defaults to createPool.');
    }
    return attach(createHost($injector));
  }

  $provide.factory(APP_SERVICE, ['$injector', createApp]);
  return provider;
}

/** Another framework may use the pool before AngularJS has injected any of it. Interceptors must see that too. */
export function attachAtOnce($injector: Services): void {
  if ($injector.has(POOL_SERVICE)) $injector.get(POOL_SERVICE);
}
