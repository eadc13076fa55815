import { soon } from '../../core/platform.js';
import type { Host } from '../../http/host.js';
import type { AngularScope } from '../angularjs/types.js';

type Work = () => unknown;

/** The root scope, with the work that waits for its next digest. */
interface RootScope extends AngularScope {
  $destroy(): void;
  $applyAsync(work?: Work): void;
  /** Older versions call the function `expression`. */
  $$asyncQueue: { scope: AngularScope; fn?: Work; expression?: Work }[];
  $$applyAsyncQueue: Work[];
  $$postDigestQueue: Work[];
}

/**
 * Lets a pool's work end although its app has been destroyed.
 *
 * `$q` runs callbacks through `$rootScope.$evalAsync`, which does nothing once that scope is destroyed. A save that
 * was in flight would never settle, and it cannot be sent again. So the callbacks are run here instead, but only
 * those that the pool has caused, and any while one of its requests is out, since interceptors may wait for anything.
 * The app's other promises stay dead, or its polling loops would go on for ever.
 */
export function withAfterlife(host: Host, onDestroyed: () => void): Host {
  const $rootScope = host.services.get<RootScope>('$rootScope');
  let requestsOut = 0;
  let isPoolAtWork = false;

  function forPool<T>(work: () => T): T {
    const was = isPoolAtWork;
    isPoolAtWork = true;
    try {
      return work();
    } finally {
      isPoolAtWork = was;
    }
  }

  function runLater(work?: Work): void {
    if (typeof work === 'function' && (isPoolAtWork || requestsOut)) soon(() => forPool(work));
  }

  /** A promise such as `book.$promise` may get a callback long after the app has gone. */
  function keepAlive<T>(promise: Promise<T>): Promise<T> {
    const { then } = promise;
    const value = (...callbacks: unknown[]) =>
      keepAlive(forPool(() => Reflect.apply(then, promise, callbacks) as Promise<T>));
    return Object.defineProperty(promise, 'then', { value, configurable: true, writable: true });
  }

  function takeOverQueues(): void {
    $rootScope.$evalAsync = $rootScope.$applyAsync = runLater;
    // A digest under way empties the queues by itself.
    if ($rootScope.$$phase === '$digest') return;
    const { $$applyAsyncQueue, $$asyncQueue, $$postDigestQueue } = $rootScope;
    const waiting = [
      ...$$applyAsyncQueue.splice(0),
      ...$$asyncQueue.splice(0).map((task) => () => task.scope.$eval(task.fn ?? task.expression)),
      ...$$postDigestQueue.splice(0),
    ];
    forPool(() => waiting.forEach(runLater));
  }

  // The `$destroy` event comes too early: a component may yet save as it goes, and `$evalAsync` is replaced later.
  const { $destroy } = $rootScope;
  $rootScope.$destroy = function (this: RootScope) {
    $destroy.call(this);
    if (this !== $rootScope) return;
    takeOverQueues();
    onDestroyed();
  };

  const overrides: Pick<Host, 'defer' | 'send'> = {
    defer() {
      const { promise, resolve, reject } = host.defer<never>();
      return {
        promise: keepAlive(promise),
        resolve: (value) => forPool(() => resolve(value as never)),
        reject: (reason) => forPool(() => reject(reason)),
      };
    },
    send(request, options) {
      const reply = host.send(request, options);
      const end = () => requestsOut--;
      requestsOut++;
      reply.then(end, end);
      return reply;
    },
  };
  return Object.assign(Object.create(host) as Host, overrides);
}
