import type { Dialect } from '../http/dialect.js';
import { rest, type RestOptions } from './rest.js';

/**
 * Ruby on Rails, which takes the stock Accept header of AngularJS for a browser's and answers with HTML.
 *
 * @example
 * EntityManager.extend({ model: Book, url: '/books', dialect: rails({ wrap: 'book' }) });
 */
export const rails = (options?: RestOptions): Dialect =>
  rest({ keys: 'snake', patch: true, accept: 'application/json', brackets: true, ...options });
