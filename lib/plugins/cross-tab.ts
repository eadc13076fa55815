import { isObject, pickBy } from '../core/json.js';
import { createPlugin, type Plugin } from './create-plugin.js';
import type { Confirmed, PluginHooks } from './hooks.js';
import { openChannel } from './support/page.js';
import { userOf, type User } from './support/user.js';

/** The options of `crossTab`. */
export interface CrossTabOptions {
  /** The name under which the tabs meet. The default is `entity-pool`. */
  channel?: string;
  /** Whose data this is. Tabs of different users exchange no records. */
  user?: User;
}

/** A change with the URL of its manager or, with neither, a logout. */
interface Message {
  url?: string;
  change?: Confirmed;
  user?: string;
}

function receiveChange(hooks: PluginHooks, change: Confirmed): void {
  const { data, whole, embedded, written = [], fragments, id, formerId = id } = change;
  if (!data) return hooks.receive(change);
  if (hooks.manager.peek(formerId)) {
    // The other tab may know less than this one about the fields that it has not written.
    const news = { ...pickBy(data, (_, key) => written.includes(key)), ...fragments };
    return hooks.receive({ ...change, data: news, whole: false });
  }
  // A summary's nested value may lack keys, and would remove them from a record that is being loaded here.
  const isSafe = (value: unknown, key: string) => written.includes(key) || ![value].flat().some(isObject);
  hooks.receive(whole || embedded ? change : { ...change, data: pickBy(data, isSafe) });
}

/** Opens the one channel that an app's managers share. */
function join(name: string, app: PluginHooks) {
  const managers = new Map<string | undefined, PluginHooks>();
  const readUser = userOf(app);
  // Without this, two tabs would tell each other of one logout for ever.
  let isReceiving = false;

  const channel = openChannel<Message>(name, ({ url, change, user }) => {
    const hooks = managers.get(url);
    isReceiving = true;
    try {
      if (!change) app.logout();
      else if (hooks && user === readUser()) receiveChange(hooks, change);
    } catch (error) {
      app.report(error);
    } finally {
      isReceiving = false;
    }
  });
  const post = (message: Message) => {
    if (!isReceiving) channel.post({ ...message, user: readUser() });
  };

  app.onLogout(() => post({}));
  app.onDestroy(channel.close);
  return { managers, post };
}

/**
 * Tells the app's other tabs of each write that the server has confirmed, and of logout.
 *
 * @example
 * entityPoolProvider.defaults.plugins = [crossTab()];
 */
export function crossTab({ channel = 'entity-pool', user }: CrossTabOptions = {}): Plugin {
  return createPlugin((hooks) => {
    userOf(hooks, user);
    const { managers, post } = hooks.shared(`tabs ${channel}`, () => join(channel, hooks));
    managers.set(hooks.url, hooks);
    hooks.onConfirmed((change) => {
      // Only writes are passed on, and what a tab receives is no write, so nothing can go round.
      if (change.written) post({ url: hooks.url, change });
    });
  });
}
