/**
 * Shows records and live lists in Angular.
 *
 * @module angularjs-entity-pool/angular
 */
import {
  computed,
  DestroyRef,
  effect,
  EnvironmentInjector,
  inject,
  Injector,
  signal,
  untracked,
  type Signal,
  type ValueProvider,
} from '@angular/core';
import type { Entity, LiveList } from '../index.js';
import { checkSource, subjectOf, Tracker } from './tracker.js';

const waitingForTick = /* @__PURE__ */ new WeakSet<EnvironmentInjector>();

/**
 * Without zones, `UpgradeModule` digests at the very end of a tick, when Angular no longer notices that a signal has
 * changed. A new effect, made just after, asks for another tick.
 */
function askForTick(injector: EnvironmentInjector): void {
  if (waitingForTick.has(injector)) return;
  waitingForTick.add(injector);
  let isDestroyed = false;
  const stopWaiting = injector.get(DestroyRef).onDestroy(() => (isDestroyed = true));

  void Promise.resolve().then(() => {
    waitingForTick.delete(injector);
    if (isDestroyed) return;
    stopWaiting();
    const once = effect(() => once.destroy(), { injector });
  });
}

/**
 * A signal of a view of the record or live list that `source` gives. It changes when something that was read through
 * it has changed. An assignment to the view is an edit, so `[(ngModel)]` works. `null` and `undefined` are passed
 * through. Call it where `inject` is allowed, or give it an `injector`.
 *
 * @example
 * ```ts
 * readonly id = input.required<number>();
 * readonly book = liveSignal(() => this.books.one(this.id()));
 * ```
 */
export function liveSignal<T extends Entity | LiveList<unknown> | null | undefined>(
  source: () => T,
  options: { injector?: Injector } = {},
): Signal<T> {
  checkSource('liveSignal', source);
  const timesChanged = signal(0);
  const timesStale = signal(0);
  let stop: (() => void) | undefined;
  let isDestroyed = false;

  const injector = options.injector ?? inject(Injector);
  const app = injector.get(EnvironmentInjector);
  injector.get(DestroyRef).onDestroy(() => {
    isDestroyed = true;
    stop?.();
  });

  // A digest may run inside Angular's own rendering, where a signal can be written only like this.
  const notify = (isStale: boolean) =>
    untracked(() => {
      timesChanged.update((count) => count + 1);
      if (isStale) timesStale.update((count) => count + 1);
      askForTick(app);
    });

  // The source runs at the first read, since a component's inputs are not set before.
  const subject = computed(() => (timesStale(), subjectOf('liveSignal', source())));
  const tracker = computed(() => {
    const current = subject();
    const next = current && new Tracker(current);
    stop?.();
    stop = isDestroyed ? undefined : untracked(() => next?.subscribe(notify));
    return next;
  });
  return computed(() => (timesChanged(), (tracker()?.getView() ?? subject()) as T));
}

/**
 * Providers that make each manager of a pool injectable by its class.
 *
 * @example
 * ```ts
 * bootstrapApplication(Shop, { providers: [providePool(pool)] });
 * ```
 */
export function providePool(pool: { readonly managers: object }): ValueProvider[] {
  return Object.values(pool.managers).map((manager: object) => ({
    provide: manager.constructor,
    useValue: manager,
  }));
}
