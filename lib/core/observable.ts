import type { Stop } from './emitter.js';

declare global {
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

/** What RxJS's `from()` needs of a source. */
export interface Subscribable<T> {
  /** Gives the observer each value, until `unsubscribe` is called. */
  subscribe(observer: { next?(value: T): void } | ((value: T) => void)): { unsubscribe(): void };
}

/** Lets RxJS's `from()` take `target`. RxJS looks under `Symbol.observable` only where a polyfill defines it. */
export function makeObservable<T>(target: object, listen: (next: (value: T) => void) => Stop): void {
  const value = (): Subscribable<T> => ({
    subscribe: (observer) => ({
      unsubscribe: listen((item) =>
        typeof observer === 'function' ? observer(item) : observer.next?.(item),
      ),
    }),
  });
  for (const key of new Set(['@@observable', Symbol.observable ?? '@@observable'])) {
    Object.defineProperty(target, key, { value });
  }
}
