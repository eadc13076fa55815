import { pick } from '../core/json.js';
import type { Confirmed, PluginHooks } from './hooks.js';
import { createPlugin, type Plugin } from './create-plugin.js';
import { userOf, type User } from './user.js';

/** A change with the URL of its manager or, with neither, a logout. */
interface Message {
  url?: string;
  change?: Confirmed;
  user?: string;
}

function openChannel(name: string, app: PluginHooks) {
  const channel = new BroadcastChannel(name);
  const managers = new Map<string, PluginHooks>();
  const user = userOf(app);
  let isEcho = false;

  channel.onmessage = ({ data: { url, change, user: sender } }: MessageEvent<Message>) => {
    const hooks = managers.get(url!);
    try {
      isEcho = true;
      if (!change) app.logout();
      else if (hooks && sender === user()) {
        // The other tab may know less than this one about the fields that it did not write.
        const isKnown = change.data && hooks.manager.peek(change.formerId ?? change.id);
        hooks.receive(
          isKnown ? { ...change, data: pick(change.data!, change.written!), whole: false } : change,
        );
      }
    } catch (error) {
      app.report(error);
    } finally {
      isEcho = false;
    }
  };
  const post = (message: Message) => isEcho || channel.postMessage({ ...message, user: user() });
  const stop = app.onLogout(() => post({}));
  app.onDestroy(() => {
    stop();
    isEcho = true;
    channel.close();
  });
  return { managers, post };
}

/** Tells the app's other tabs of each write that the server has confirmed, and of logout. */
export function crossTab({ channel = 'entity-pool', user }: { channel?: string; user?: User } = {}): Plugin {
  return createPlugin((hooks) => {
    userOf(hooks, user);
    const { managers, post } = hooks.shared(`tabs ${channel}`, () => openChannel(channel, hooks));
    managers.set(hooks.url, hooks);
    // Only writes are passed on, and what a tab receives is no write, so nothing can go round.
    hooks.onConfirmed((change) => change.written && post({ url: hooks.url, change }));
  });
}
