import { App, APP_SERVICE } from '../../manager/app.js';
import type { Injector } from '../../manager/entity-manager.js';
import type { Outbox } from '../../manager/writes/write.js';
import type { Settings } from '../../manager/settings.js';
import { keepTypedText } from './controls.js';
import { entityErrors } from './entity-errors.js';
import { createHost } from './host.js';
import type { Angular } from './types.js';

/**
 * The name of the AngularJS module, for the dependencies of yours.
 *
 * @example
 * angular.module('shop', [entityPool]);
 */
export const MODULE = 'entityPool';

/**
 * `entityPoolProvider`, which a config block can inject.
 *
 * @example
 * entityPoolProvider.defaults.baseUrl = '/api';
 */
export interface EntityPoolProvider {
  /** Settings for every manager. A manager's own class fields come first. */
  defaults: Partial<Settings>;
}

/** The service `entityPool`, for what concerns all of the app's managers. */
export interface EntityPoolService {
  /** Clears every manager, for logout. */
  clear(): void;
  /** The current user's writes that the `offline` plugin has yet to deliver, oldest first. */
  readonly outbox: Outbox;
}

/**
 * Registers the module. Importing the package does this, provided that AngularJS was loaded first.
 *
 * @example
 * angular.module('shop', [register(angular)]);
 */
export function register(angular: object): typeof MODULE {
  (angular as Angular)
    .module(MODULE, [])
    .provider(MODULE, function (this: EntityPoolProvider & { $get: unknown }) {
      this.defaults = {};
      this.$get = [
        APP_SERVICE,
        (app: App): EntityPoolService => ({ clear: () => app.clear(), outbox: app.outbox }),
      ];
    })
    .provider(APP_SERVICE, [
      `${MODULE}Provider`,
      function (this: { $get: unknown }, provider: EntityPoolProvider) {
        this.$get = ['$injector', ($injector: Injector) => new App(createHost($injector), provider.defaults)];
      },
    ])
    .directive('input', keepTypedText)
    .directive('entityErrors', entityErrors);
  return MODULE;
}

export function registerWithPage(): void {
  const { angular } = globalThis as { angular?: Partial<Angular> };
  if (angular?.module) register(angular);
}
