import { Emitter } from '../../core/emitter.js';
import type { Deferred } from '../../core/task.js';
import type { Host, Services } from '../../http/host.js';
import { RenderLoop } from './render-loop.js';
import { ACCEPT, send, type Fetch } from './send.js';

export interface StandaloneHost extends Host {
  destroy(): void;
}

/** The host where there is no framework: native promises and timers, and `fetch`. */
export function createStandaloneHost(services: Services, fetch: Fetch): StandaloneHost {
  const report = (error: unknown) => {
    if (services.has('$exceptionHandler')) services.get<(error: unknown) => void>('$exceptionHandler')(error);
    else console.error(error);
  };
  const loop = new RenderLoop(report);
  const destroyed = new Emitter<void>(report);

  function defer<T>(): Deferred<T> {
    let settle!: Omit<Deferred<T>, 'promise'>;
    const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }));
    // Work has begun, which `$loading` or `$saving` may show.
    if (loop.rendered.active) loop.runSoon();
    // The loop is asked first, so that whoever awaits the promise finds relations up to date.
    return {
      promise,
      resolve(value) {
        loop.runSoon();
        settle.resolve(value);
      },
      reject(reason) {
        loop.runSoon();
        settle.reject(reason);
      },
    };
  }

  return {
    services,
    report,
    defer,
    send: (request, options) => send(fetch, request, options),
    // As `$http` has them until an app changes them, so that a read stays shared when an app attaches.
    ambientHeaders: [{ Accept: ACCEPT }, undefined],
    after(milliseconds, action) {
      const timer = setTimeout(action, milliseconds);
      return () => clearTimeout(timer);
    },
    renderSoon: () => loop.runSoon(),
    afterRender: (action) => loop.after(action),
    watch: (check) => loop.watch(check),
    onRendered: (action) => loop.rendered.on(action),
    looksForAssignments: false,
    get hasWatched() {
      return loop.hasWatched;
    },
    onDestroy: (action) => void destroyed.on(action),
    destroy: () => destroyed.emit(),
  };
}
