import type { Stop } from '../../core/emitter.js';
import { EntityError } from '../../core/errors.js';
import { cancelled, onAbort } from '../../http/shared-requests.js';

const STEPS = 5;
const FIRST_PAUSE = 2000;
const LONGEST_PAUSE = 60_000;

/**
 * Runs `action` once this tab has been awake for so long. The time is counted in steps, and a freeze costs one of
 * them. With a single timer, a tab that thaws would give up on a reply that is already waiting to be handled.
 */
export function afterAwake(milliseconds: number, action: () => void): Stop {
  let timer: ReturnType<typeof setTimeout>;
  const step = (left: number) => {
    if (left) timer = setTimeout(() => step(left - 1), milliseconds / STEPS);
    else action();
  };
  step(STEPS);
  return () => clearTimeout(timer);
}

/**
 * Does `work`, but rejects with `timeout` if it takes longer than this, and with `cancelled` if `signal` aborts.
 * In both cases the signal that `work` was given aborts.
 */
export function within<T>(
  milliseconds: number,
  work: (signal: AbortSignal) => PromiseLike<T>,
  signal?: AbortSignal,
): Promise<T> {
  const controller = new AbortController();
  const stops: Stop[] = [];
  const result = new Promise<T>((resolve, reject) => {
    const giveUp = (error: EntityError) => {
      reject(error);
      controller.abort();
    };
    const timeOut = () =>
      giveUp(new EntityError('timeout', `No answer came in ${milliseconds} ms. Try again.`));
    stops.push(
      afterAwake(milliseconds, timeOut),
      onAbort(signal, () => giveUp(cancelled())),
    );
    if (!controller.signal.aborted) work(controller.signal).then(resolve, reject);
  });
  return result.finally(() => stops.forEach((stop) => stop()));
}

/** Tries something again after pauses that double, from two seconds to a minute. */
export class Backoff {
  readonly #retry: () => void;
  #pause = FIRST_PAUSE;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(retry: () => void) {
    this.#retry = retry;
  }

  /** Plans the next try, unless one is planned. */
  schedule(): void {
    // Tabs that failed together should not all come back together.
    const pause = this.#pause * (1 - Math.random() / 4);
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#pause = Math.min(this.#pause * 2, LONGEST_PAUSE);
      this.#retry();
    }, pause);
  }

  /** Drops the planned try, and makes the next pause a short one again. */
  reset(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#pause = FIRST_PAUSE;
  }
}
