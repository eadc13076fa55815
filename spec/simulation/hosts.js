// The two ways to start the library. A host's `start` gives an app: `{ managers, clear, outbox, apply, copy }`.
// `send(request, onEnd)` puts a request on the network, and gives the way to abort it.

class Reply {
  constructor(status, text, headers) {
    this.status = status;
    this.ok = status < 300;
    this.text = async () => text;
    this.headers = {
      get: (name) => headers[name.toLowerCase()] ?? null,
      forEach: (visit) => Object.entries(headers).forEach(([name, value]) => visit(value, name)),
    };
  }
}

/** `createPool` over a stand-in for `fetch`. */
export const standaloneHost = (library) => ({
  library,
  start({ managers, defaults, send }) {
    const fetch = (url, { method, headers, body, signal }) =>
      new Promise((resolve, reject) => {
        const abort = send({ method, url, headers, text: body }, (status, ...reply) =>
          status ? resolve(new Reply(status, ...reply)) : reject(new TypeError('Failed to fetch')),
        );
        signal?.addEventListener('abort', () => (abort(), reject(signal.reason)));
      });
    const pool = library.createPool({ managers, defaults, fetch });
    return {
      managers: pool.managers,
      outbox: pool.outbox,
      clear: () => pool.clear(),
      apply() {},
      copy: (entity) => entity.$draft(),
    };
  },
});

/** What `$rootScope`, `$timeout` and `$http` need of `$browser`, with no hold on the real page. */
function quietBrowser() {
  const defer = (action, delay) => setTimeout(action, delay);
  return {
    defer: Object.assign(defer, { cancel: (id) => (clearTimeout(id), true) }),
    $$incOutstandingRequestCount() {},
    $$completeOutstandingRequest: (action) => action(),
    $$applicationDestroyed() {},
    $$checkUrlChange() {},
  };
}

/** A real AngularJS injector, with its own `$http`, `$q` and digests, over a stand-in for `$httpBackend`. */
export const angularHost = (library, angular) => ({
  library,
  start({ managers, defaults, send }) {
    function backend(method, url, text, done, headers, timeout) {
      const abort = send({ method, url, headers, text }, (status, body, replyHeaders) => {
        const lines = Object.entries(replyHeaders).map((line) => line.join(': '));
        done(status || -1, body, lines.join('\n'), '');
      });
      timeout?.then?.(() => abort() && done(-1, null, '', ''));
    }
    function configure($provide, entityPoolProvider) {
      Object.assign(entityPoolProvider.defaults, defaults);
      for (const [name, type] of Object.entries(managers)) $provide.service(name, type);
      $provide.value('$browser', quietBrowser());
      $provide.value('$exceptionHandler', (error) => reportError(error));
      $provide.value('$httpBackend', backend);
    }
    const injector = angular.injector(['ng', library.default, ['$provide', 'entityPoolProvider', configure]]);
    const entityPool = injector.get('entityPool');
    const $rootScope = injector.get('$rootScope');
    return {
      managers: Object.fromEntries(Object.keys(managers).map((name) => [name, injector.get(name)])),
      outbox: entityPool.outbox,
      clear: () => entityPool.clear(),
      apply: () => $rootScope.$digest(),
      copy: (entity) => angular.copy(entity),
    };
  },
});
