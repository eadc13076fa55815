// An app with a server whose replies a spec gives by hand and in any order. Its host is AngularJS where the page has
// that, and `createPool` where it does not.
import angular from 'angular';
import { Entity, EntityManager } from 'angularjs-entity-pool';
import isEqual from 'lodash/isEqual.js';
import { startAngularJs } from './hosts/angularjs.js';
import { startStandalone } from './hosts/standalone.js';

export class Book extends Entity {
  name = '';
  stores = [];

  isAvailable() {
    return this.stores.some((store) => store.quantity > 0);
  }
}

/** A manager class with these settings and methods. It serves `Book` at `/books` unless they say otherwise. */
export const manager = (settings = {}) =>
  class TestManager extends EntityManager {
    constructor($injector) {
      super($injector);
      Object.assign(this, { model: Book, url: '/books' }, settings);
    }
  };

export const hasAngularJs = !!angular;

const noSpec = () => {};

/** `it` and `describe` for specs that need a template or any other part of AngularJS. The other host skips them. */
export const withAngularJs = hasAngularJs ? { it, describe } : { it: noSpec, describe: noSpec };

/**
 * Starts an app whose services are the given managers: `const { books, next } = createApp({ books: manager() })`.
 * On either host it also has `entityPool`, `digest()`, `pass(milliseconds)`, `hasTimers()`, `newScope()` and `destroy()`.
 */
export function createApp(managers = { books: manager() }, options = {}) {
  const requests = [];
  const logged = [];
  const app = (hasAngularJs ? startAngularJs : startStandalone)(managers, options, { requests, logged });
  const open = () => (app.digest(), requests.filter((request) => request.open));

  return {
    ...app,
    /** What reached `$exceptionHandler`, and the rejections that nobody handled. */
    logged,
    requests,
    open,
    /** `METHOD url` of every request so far. */
    sent: () => (app.digest(), requests.map((request) => request.line)),
    /** The oldest unanswered request, or the oldest whose `METHOD url` is `line`. */
    next(line) {
      const request = open().find((each) => !line || each.line === line);
      if (!request)
        throw new Error(`No open request ${line ?? ''}. Sent: ${requests.map((each) => each.line)}`);
      return request;
    },
  };
}

/** Follows a promise: the result has `value` or `error` once `done` is set. */
export function watch(promise) {
  const result = { done: false };
  promise.then(
    (value) => Object.assign(result, { done: true, value }),
    (error) => Object.assign(result, { done: true, error }),
  );
  return result;
}

export function type(input, text) {
  input.value = text;
  angular.element(input).triggerHandler('change');
}

/** `angular.equals` or, without AngularJS, the same test of own properties. */
export const looksEqual = (a, b) => (hasAngularJs ? angular.equals(a, b) : isEqual({ ...a }, { ...b }));

export const ids = (list) => list.map((entity) => entity.id);

/** AngularJS reports unhandled rejections from 1.6 on. */
export const reportsRejections = !hasAngularJs || angular.version.minor >= 6;
