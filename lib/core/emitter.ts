/** The part of an AngularJS scope that ends a subscription or a request. */
export interface Scope {
  /** Tells the library when the scope is destroyed. */
  $on(event: '$destroy', listener: () => void): () => void;
  /** Asks for a digest. */
  $evalAsync(): unknown;
}

/** Ends a subscription. */
export type Stop = () => void;

export const noop = (): void => {};

/** Calls `end` when the scope is destroyed, which may have happened already. */
export function onDestroy(scope: Scope | undefined, end: () => void): Stop {
  if (scope && '$$destroyed' in scope && scope.$$destroyed) end();
  return scope?.$on('$destroy', end) ?? noop;
}

export class Emitter<T> {
  /** How often `emit` has been called. */
  emitted = 0;
  readonly #listeners = new Set<(value: T) => void>();
  readonly #report: (error: unknown) => void;

  /** `report` gets what a listener throws. The other listeners still run. */
  constructor(report: (error: unknown) => void) {
    this.#report = report;
  }

  get active(): boolean {
    return this.#listeners.size > 0;
  }

  on(listener: (value: T) => void, scope?: Scope): Stop {
    const entry = (value: T) => listener(value);
    const remove = () => void this.#listeners.delete(entry);
    this.#listeners.add(entry);
    const unwatch = onDestroy(scope, remove);
    return () => {
      remove();
      unwatch();
    };
  }

  emit(value: T): void {
    this.emitted++;
    for (const listener of [...this.#listeners]) {
      try {
        if (this.#listeners.has(listener)) listener(value);
      } catch (error) {
        this.#report(error);
      }
    }
  }
}
