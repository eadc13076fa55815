import { fail } from '../core/errors.js';
import type { PluginHooks } from './hooks.js';
import { createPlugin, type Plugin } from './create-plugin.js';

export interface ServerEventsOptions {
  /** The name of this manager's events. The default is the last segment of its `url`. */
  event?: string;
  withCredentials?: boolean;
}

const RECONNECT_AFTER = 5000;

/** One `EventSource`, for all the managers that name its URL. */
function connect(url: string, withCredentials: boolean | undefined, app: PluginHooks) {
  const listeners: [event: string, listener: (message: MessageEvent<string>) => void, hooks: PluginHooks][] =
    [];
  let source: EventSource;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let missed = false;

  const close = () => {
    clearTimeout(timer);
    source.close();
  };
  const open = () => {
    source = new EventSource(url, { withCredentials });
    for (const [event, listener] of listeners) source.addEventListener(event, listener);
    source.onopen = () => {
      if (missed) for (const [, , hooks] of listeners) hooks.refresh();
      missed = false;
    };
    source.onerror = () => {
      missed = true;
      // The browser reconnects after a broken connection, but not after a refusal.
      if (source.readyState === EventSource.CLOSED) timer = setTimeout(open, RECONNECT_AFTER);
    };
  };
  open();
  app.onDestroy(close);
  app.onLogout(() => {
    // The stream was opened with the last user's credentials.
    close();
    missed = true;
    timer = setTimeout(open, RECONNECT_AFTER);
  });

  return (...entry: (typeof listeners)[number]) => {
    listeners.push(entry);
    source.addEventListener(entry[0], entry[1]);
  };
}

/** Applies server-sent events whose data is the JSON of a `push` message, and refreshes after a gap. */
export function serverEvents(url: string, { event, withCredentials }: ServerEventsOptions = {}): Plugin {
  if (!url || typeof url !== 'string') fail('config', 'serverEvents takes the URL of an event stream.');
  return createPlugin((hooks) => {
    const listen = hooks.shared(`events ${url}`, () => connect(url, withCredentials, hooks));
    const name = event ?? hooks.url.match(/(?<=^|\/)[\w-]+(?![^?]*\/[\w-])/)?.[0] ?? 'message';
    const receive = ({ data }: MessageEvent<string>) => {
      try {
        hooks.manager.push(hooks.parse(data) as never);
      } catch (error) {
        hooks.report(error);
      }
    };
    listen(name, receive, hooks);
  });
}
