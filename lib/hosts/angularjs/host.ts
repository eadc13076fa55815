import type { Host, Services } from '../../http/host.js';
import { send } from './send.js';
import type { AngularScope, Http, Q, Timeout } from './types.js';

export function createHost($injector: Services): Host {
  const $q = $injector.get<Q>('$q');
  const $rootScope = $injector.get<AngularScope>('$rootScope');
  const $timeout = $injector.get<Timeout>('$timeout');
  let watched = false;
  let digestAsked = false;
  const markWatched = () => {
    if (!watched) $rootScope.$$postDigest(() => (watched = false));
    watched = true;
  };

  const host: Host = {
    defer() {
      // Before AngularJS 1.6 these methods need their `this`.
      const deferred = $q.defer<never>();
      return {
        promise: deferred.promise,
        resolve: (value) => deferred.resolve(value as never),
        reject: (reason) => deferred.reject(reason),
      };
    },
    // `$http` is looked up late, so that an interceptor can depend on a manager or on `entityPool`.
    send: (...args) => send($injector, ...args),
    get ambientHeaders() {
      const { common, get } = $injector.get<Http>('$http').defaults.headers;
      return [common, get];
    },
    after(milliseconds, action) {
      const timer = $timeout(action, milliseconds);
      return () => $timeout.cancel(timer);
    },
    afterRender(action) {
      host.renderSoon();
      $rootScope.$$postDigest(() => {
        action();
        $rootScope.$digest();
      });
    },
    renderSoon() {
      if (digestAsked || $rootScope.$$phase) return;
      digestAsked = true;
      $rootScope.$evalAsync(() => (digestAsked = false));
    },
    watch(check) {
      // Otherwise each later read in the digest that adds this watcher would do the watcher's work again.
      if ($rootScope.$$phase === '$digest') markWatched();
      return $rootScope.$watch(() => (markWatched(), check()));
    },
    onRendered(action) {
      // No timer and no promise: under zone.js either would start the next digest, and so on for ever.
      let isDue = false;
      const run = () => {
        isDue = false;
        action();
      };
      return $rootScope.$watch(() => {
        if (!isDue) $rootScope.$$postDigest(run);
        isDue = true;
      });
    },
    looksForAssignments: true,
    get hasWatched() {
      return watched && !!$rootScope.$$phase;
    },
    onDestroy: (action) => void $rootScope.$on('$destroy', action),
    report: (error) => {
      try {
        $injector.get<(error: unknown) => void>('$exceptionHandler')(error);
      } catch (rethrown) {
        // ngMock's handler throws. That must fail the test without stopping the other listeners.
        $rootScope.$evalAsync(() => {
          throw rethrown;
        });
      }
    },
    services: $injector,
  };
  return host;
}
