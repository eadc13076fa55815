import { keepTypedText } from './controls.js';
import { entityErrors } from './entity-errors.js';
import { attachAtOnce, createProvider } from './provider.js';
import type { Angular } from './types.js';

/**
 * The name of the AngularJS module, for the dependencies of yours.
 *
 * @example
 * angular.module('shop', [entityPool]);
 */
export const MODULE = 'entityPool';

/**
 * Registers the module. Importing the package does this, provided that AngularJS was loaded first.
 *
 * @example
 * angular.module('shop', [register(angular)]);
 */
export function register(angular: object): typeof MODULE {
  (angular as Angular)
    .module(MODULE, [])
    .provider(MODULE, ['$provide', createProvider])
    .run(['$injector', attachAtOnce])
    .directive('input', keepTypedText)
    .directive('entityErrors', entityErrors);
  return MODULE;
}

export function registerWithPage(): void {
  const { angular } = globalThis as { angular?: Partial<Angular> };
  if (angular?.module) register(angular);
}
