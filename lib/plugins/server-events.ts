import { fail } from '../core/errors.js';
import { createPlugin, type Plugin } from './create-plugin.js';
import { SharedStream } from './streams/shared-stream.js';
import { userOf, type User } from './support/user.js';

/** The options of `serverEvents`. Apart from `event`, those of the first manager to name a URL hold for that URL. */
export interface ServerEventsOptions {
  /** The name of this manager's events. The default is the last segment of its `url`. */
  event?: string;
  /** Sends cookies to another origin. */
  withCredentials?: boolean;
  /**
   * The name of an event that the server sends on connecting and then at least every 30 seconds, with the number
   * of milliseconds since its last change as data. It saves the refresh at start-up, and a dead connection is
   * noticed after one minute instead of five.
   */
  heartbeat?: string;
  /** Who is signed in. Tabs of different users share no stream. */
  user?: User;
}

/** The last segment that is no `:param`, so `reviews` for `/api/books/:bookId/reviews.json`. */
function eventNameFor(url: string): string {
  const segments = url.split('?')[0]!.split('/');
  const names = segments.flatMap((segment) => segment.match(/^[\w-]+/) ?? []);
  return names.pop() ?? 'message';
}

/**
 * Applies server-sent events whose data is the JSON of a `push` message, and refreshes after a gap in the stream.
 * All the app's tabs share one connection per URL.
 *
 * @example
 * entityPoolProvider.defaults.plugins = [serverEvents('/api/events')];
 */
export function serverEvents(url: string, options: ServerEventsOptions = {}): Plugin {
  if (!url || typeof url !== 'string') fail('config', 'serverEvents takes the URL of an event stream.');

  return createPlugin((hooks) => {
    const readUser = userOf(hooks, options.user);
    const stream = hooks.shared(
      `events ${url}`,
      () => new SharedStream({ ...options, url }, hooks, readUser),
    );
    hooks.onRead(() => stream.checkUser());
    stream.subscribe({
      event: options.event ?? eventNameFor(hooks.url),
      onGap: () => void hooks.refresh(),
      onData(text) {
        try {
          hooks.manager.push(hooks.parse(text) as never);
        } catch (error) {
          hooks.report(error);
        }
      },
    });
  });
}
