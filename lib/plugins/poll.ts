import { fail } from '../core/errors.js';
import { createPlugin, type Plugin } from './create-plugin.js';

/** Refreshes a manager this long after its last refresh ended. It rests while the tab is hidden. */
export function poll(milliseconds: number): Plugin {
  if (!(milliseconds > 0 && milliseconds < 2 ** 31))
    fail('config', 'poll takes a positive number of milliseconds.');
  return createPlugin((hooks) => {
    const page = typeof document === 'object' ? document : undefined;
    const life = new AbortController();
    let timer: ReturnType<typeof setTimeout>;
    let resting = false;

    const schedule = () => {
      if (!life.signal.aborted) timer = setTimeout(refresh, milliseconds);
    };
    const refresh = () => {
      resting = !!page?.hidden;
      if (!resting) hooks.refresh().then(schedule);
    };
    page?.addEventListener('visibilitychange', () => resting && refresh(), life);
    hooks.onDestroy(() => {
      life.abort();
      clearTimeout(timer);
    });
    schedule();
  });
}
