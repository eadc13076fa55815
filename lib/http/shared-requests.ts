import { getOrCreate } from '../core/collections.js';
import { noop, onDestroy, type Scope, type Stop } from '../core/emitter.js';
import { EntityError } from '../core/errors.js';
import type { Key } from '../core/ids.js';
import { isPlain, toWire } from '../core/json.js';
import { quiet, run, type Promises, type Task } from '../core/task.js';

/** The ways to cancel one call. A shared request is aborted when its last caller has left. */
export interface CancelOptions {
  /** Cancels this call when it aborts. */
  signal?: AbortSignal;
  /** Cancels this call when it is destroyed. */
  scope?: Scope;
}

interface Flight {
  promise: Promise<unknown>;
  controller: AbortController;
  callers: number;
  key: string | undefined;
  /** The one record that it asks about. Without one, any write may change the answer. */
  about: Key | undefined;
}

export const cancelled = (): EntityError =>
  new EntityError('cancelled', 'The call was cancelled by its signal or scope, or by clear().');

export function onAbort(signal: AbortSignal | undefined, end: () => void): Stop {
  if (signal?.aborted) end();
  if (!signal || signal.aborted) return noop;
  const { ends, listener } = getOrCreate(waiting, signal, createWaiting);
  ends.add(end);
  signal.addEventListener('abort', listener);
  return () => {
    ends.delete(end);
    if (!ends.size) signal.removeEventListener('abort', listener);
  };
}

/** A signal gets one listener, since a browser searches them all to add another, and every write shares a signal. */
const waiting = /* @__PURE__ */ new WeakMap<object, ReturnType<typeof createWaiting>>();

function createWaiting() {
  const ends = new Set<() => void>();
  return { ends, listener: () => ends.forEach((end) => end()) };
}

/** A text that is equal for values that make equal requests: key order and `1` or `'1'` do not count. */
export const question = (...parts: unknown[]): string =>
  JSON.stringify(toWire(parts), (_, value: unknown) => {
    if (isPlain(value)) return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    return typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
  });

/** Lets callers who ask the same question share the work of answering it. */
export class SharedRequests {
  readonly #joinable = new Map<string, Flight>();
  readonly #flights = new Set<Flight>();

  constructor(readonly promises: Promises) {}

  get busy(): boolean {
    return this.#flights.size > 0;
  }

  /**
   * Joins the flight for `key`, or starts one. Work with no key is never shared. Each caller gets a promise
   * of their own, so that the host reports a rejection to exactly those who ignore it.
   */
  join<T>(
    { key, about, signal, scope }: CancelOptions & { key?: string; about?: Key },
    work: (signal: AbortSignal) => Task<T>,
    onStart: (promise: Promise<T>) => void = noop,
  ): Promise<T> {
    const { promise, resolve, reject } = this.promises.defer<T>();
    let flight: Flight | undefined = undefined;
    let left = false;
    const leave = () => {
      if (left) return;
      left = true;
      quiet(promise);
      reject(cancelled());
      if (flight && !--flight.callers) this.#abort(flight);
    };
    const stops = [onAbort(signal, leave), onDestroy(scope, leave)];
    const finish = () => {
      left = true;
      for (const stop of stops) stop();
    };
    if (left) {
      finish();
      return promise;
    }

    flight = (key !== undefined && this.#joinable.get(key)) || this.#start(key, about, work, onStart);
    flight.callers++;
    flight.promise.then(finish, finish);
    (flight.promise as Promise<T>).then(resolve, reject);
    return promise;
  }

  /** Keeps later callers from joining the flights whose answer a change to this record, or any, may alter. */
  outdate(about?: Key): void {
    for (const [key, flight] of this.#joinable) {
      if (about === undefined || (flight.about ?? about) === about) this.#joinable.delete(key);
    }
  }

  abortAll(): void {
    for (const flight of this.#flights) this.#abort(flight);
  }

  #start<T>(
    key: string | undefined,
    about: Key | undefined,
    work: (signal: AbortSignal) => Task<T>,
    onStart: (promise: Promise<T>) => void,
  ) {
    const flight = { controller: new AbortController(), callers: 0, about, key } as Flight;
    this.#flights.add(flight);
    if (key !== undefined) this.#joinable.set(key, flight);
    onStart((flight.promise = run(this.promises, this.#fly(flight, work))));
    return flight;
  }

  *#fly<T>(flight: Flight, work: (signal: AbortSignal) => Task<T>): Task<T> {
    try {
      return yield* work(flight.controller.signal);
    } finally {
      this.#land(flight);
    }
  }

  #abort(flight: Flight): void {
    this.#land(flight);
    flight.controller.abort();
  }

  #land(flight: Flight): void {
    this.#flights.delete(flight);
    if (this.#joinable.get(flight.key!) === flight) this.#joinable.delete(flight.key!);
  }
}
