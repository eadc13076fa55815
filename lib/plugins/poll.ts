import { fail } from '../core/errors.js';
import { createPlugin, type Plugin } from './create-plugin.js';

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
    const page = globalThis.document as Document | undefined;
    let timer: ReturnType<typeof setTimeout>;
    let isResting = false;
    let isStopped = false;

    const schedule = () => {
      if (!isStopped) timer = setTimeout(refresh, milliseconds);
    };
    const refresh = () => {
      isResting = !!page?.hidden;
      if (!isResting) hooks.refresh().then(schedule);
    };
    const wake = () => {
      if (isResting) refresh();
    };

    page?.addEventListener('visibilitychange', wake);
    hooks.onDestroy(() => {
      isStopped = true;
      clearTimeout(timer);
      page?.removeEventListener('visibilitychange', wake);
    });
    schedule();
  });
}
