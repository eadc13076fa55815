import { fail } from '../core/errors.js';
import { createPlugin, type Plugin } from './create-plugin.js';
import { onDocument } from './support/page.js';

/** `setTimeout` takes anything longer for no time at all. */
const LONGEST_TIMER = 2 ** 31 - 1;

/**
 * Refreshes a manager this long after its last refresh ended. It rests while the tab is hidden.
 *
 * @example
 * EntityManager.extend({ model: Book, url: '/api/books', plugins: [poll(30_000)] });
 */
export function poll(milliseconds: number): Plugin {
  const isUsable = milliseconds > 0 && milliseconds <= LONGEST_TIMER;
  if (!isUsable) fail('config', 'poll takes a positive number of milliseconds.');

  return createPlugin((hooks) => {
    let timer: ReturnType<typeof setTimeout>;
    let isResting = false;
    let isStopped = false;

    const schedule = () => {
      if (!isStopped) timer = setTimeout(refresh, milliseconds);
    };
    const refresh = () => {
      isResting = !!globalThis.document?.hidden;
      if (!isResting) hooks.refresh().then(schedule);
    };
    const wake = () => {
      if (isResting) refresh();
    };

    hooks.onDestroy(onDocument('visibilitychange', wake));
    hooks.onDestroy(() => {
      isStopped = true;
      clearTimeout(timer);
    });
    schedule();
  });
}
