import { hasCode } from './errors.js';

export interface Deferred<T> {
  promise: Promise<T>;
  resolve(value: T | PromiseLike<T>): void;
  reject(reason: unknown): void;
}

/** Makes the host's own kind of promise. */
export interface Promises {
  defer<T>(): Deferred<T>;
}

/**
 * Asynchronous code that runs on the host's promises: read `yield* wait(promise)` as `await promise`.
 * A real `await` would resume on a native promise, unseen by a host that has its own, and never under its mocks.
 */
export type Task<T = void> = Generator<PromiseLike<unknown>, T, unknown>;

export function* wait<T>(promise: PromiseLike<T>): Task<T> {
  return (yield promise) as T;
}

/** Starts a task at once. What it throws becomes a rejection, which some hosts would otherwise also log. */
export function run<T>(promises: Promises, task: Task<T>): Promise<T> {
  const { promise, resolve, reject } = promises.defer<T>();
  const step = (method: 'next' | 'throw') => (input?: unknown) => {
    try {
      const result = task[method](input);
      if (result.done) resolve(result.value);
      else result.value.then(step('next'), step('throw'));
    } catch (error) {
      // Whoever cancelled a call has no use for a report that it was cancelled.
      if (hasCode(error, 'cancelled')) quiet(promise);
      reject(error);
    }
  };
  step('next')();
  return promise;
}

export function resolved<T>(promises: Promises, value: T): Promise<T> {
  const { promise, resolve } = promises.defer<T>();
  resolve(value);
  return promise;
}

/** Marks a promise as handled, for work whose failure shows in `$error` instead of the log. */
export function quiet<T>(promise: Promise<T>): Promise<T> {
  promise.then(undefined, () => {});
  return promise;
}

/** Waits for work that runs side by side. The first failure is thrown and the others are not reported. */
export function* all<T>(promises: Promise<T>[]): Task<T[]> {
  const values: T[] = [];
  for (const promise of promises.map(quiet)) values.push(yield* wait(promise));
  return values;
}
