import { noop } from '../../core/emitter.js';
import { fail } from '../../core/errors.js';
import type { PluginHooks } from '../hooks.js';
import { createPlugin, type Plugin } from '../create-plugin.js';
import { userOf, type User } from '../user.js';
import { Cache, erase, prune } from './cache.js';
import { connect } from './database.js';
import { Outbox } from './outbox.js';

export interface OfflineOptions {
  user: User;
  /** The name of the IndexedDB database. The default is `entity-pool`. */
  database?: string;
  /** For how many milliseconds records and lists are kept. The default is 30 days. Unsent writes have no limit. */
  keepFor?: number;
}

const THIRTY_DAYS = 30 * 24 * 3600 * 1000;

function start(
  hooks: PluginHooks,
  { user, database = 'entity-pool', keepFor = THIRTY_DAYS }: OfflineOptions,
) {
  const use = connect(database);
  const outbox = new Outbox(database, use, hooks, userOf(hooks, user));
  const life = new AbortController();
  /** The managers whose reads have failed since they were last refreshed. */
  const behind = new Set<PluginHooks>();
  const catchUp = () => {
    for (const each of [...behind]) if (behind.delete(each)) void each.refresh();
  };
  addEventListener('online', () => void outbox.deliver().then(catchUp), life);
  hooks.onLogout(() => {
    const { user: name } = outbox;
    // This covers the managers that have not started on this visit.
    if (name !== undefined) use((opened) => erase(opened, [name])).catch(noop);
  });
  hooks.onDigest(() => outbox.checkUser());
  hooks.onDestroy(() => {
    life.abort();
    outbox.close();
    use.close();
  });
  use((opened) => prune(opened, Date.now() - keepFor)).catch(noop);
  return { use, outbox, behind, catchUp, caches: [] as Cache[], hasRecalled: false };
}

/** Reads from IndexedDB when the server cannot be reached, and keeps writes there until it can. */
export function offline(options: OfflineOptions): Plugin {
  if (!options?.user) fail('config', "offline needs { user }, so that nobody sees or sends another's data.");
  return createPlugin((hooks) => {
    const app = hooks.shared('offline', () => start(hooks, options));
    const { use, outbox, caches } = app;
    const cache = new Cache(hooks, use, outbox);
    caches.push(cache);
    outbox.managers.set(hooks.url, hooks);
    outbox.checkUser();
    void outbox.deliver();
    // A relation of a recalled record may be what starts this manager.
    if (app.hasRecalled) void cache.recall();

    hooks.onRead(() => outbox.checkUser());
    hooks.onConfirmed(({ written }) => written && app.catchUp());
    hooks.onClear(() => queueMicrotask(() => void outbox.show()));
    hooks.handleWrites((write, send, signal) => outbox.write(hooks, write, send, signal));
    hooks.handleFailedReads(async (read) => {
      outbox.checkUser();
      app.hasRecalled = true;
      app.behind.add(hooks);
      // Every manager's records come back, so that relations have something to show.
      await Promise.all([...caches.map((each) => each.recall()), outbox.show()]);
      return 'list' in read ? cache.list(read.list) : { ids: [read.id], more: false };
    });
  });
}
