import type { Dialect } from '../http/dialect.js';
import { rest, type RestOptions } from './rest.js';
import { endingIn } from './slashes.js';

/**
 * Django REST Framework.
 *
 * @example
 * entityPoolProvider.defaults.dialect = django();
 */
export const django = (options?: RestOptions): Dialect =>
  rest({
    keys: 'snake',
    patch: true,
    bareRelations: true,
    xsrf: { cookie: 'csrftoken', header: 'X-CSRFToken' },
    url: endingIn('/'),
    // Of a repeated param, Django's filters see the last value only.
    batchParams: (param, ids) => ({ [/(ids|__in)$/.test(param) ? param : `${param}__in`]: ids.join() }),
    ...options,
  });
