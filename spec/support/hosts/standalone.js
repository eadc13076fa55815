// An app made by `createPool`, over a fake `fetch`.
import { createPool } from 'angularjs-entity-pool';
import * as held from './held-platform.js';
import { openRequest } from './request.js';

function fakeFetch(requests, digest) {
  return (url, { method, headers, body, signal }) =>
    new held.Promise((resolve, reject) => {
      const onReply = (status, text, replyHeaders) => {
        if (status <= 0) reject(new TypeError('NetworkError when attempting to fetch resource.'));
        else resolve({ status, headers: new Headers(replyHeaders), text: () => held.Promise.resolve(text) });
      };
      const request = openRequest({ method, url, headers, body }, onReply, digest);
      signal.addEventListener('abort', request.abort);
      requests.push(request);
    });
}

/** As much of a scope as the `scope` option needs. */
function newScope() {
  const listeners = new Set();
  return {
    $$destroyed: false,
    $on(_event, listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    $evalAsync() {},
    $destroy() {
      this.$$destroyed = true;
      for (const listener of listeners) listener();
    },
  };
}

afterEach(held.reset);

export function startStandalone(managers, { defaults }, { requests, logged }) {
  const log = (error) => logged.push(error);
  const digest = () => held.flush(log);
  const pool = createPool({
    managers,
    defaults,
    fetch: fakeFetch(requests, digest),
    services: { $exceptionHandler: log },
  });
  return {
    ...pool.managers,
    entityPool: pool,
    digest,
    pass: (milliseconds) => held.pass(milliseconds, digest),
    hasTimers: held.hasTimers,
    newScope,
    destroy: pool.destroy,
  };
}
