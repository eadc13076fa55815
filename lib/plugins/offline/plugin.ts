import { fail } from '../../core/errors.js';
import { createPlugin, type Plugin } from '../create-plugin.js';
import { userOf, type User } from '../support/user.js';
import { checkMigrations, type Migration } from './migrations.js';
import { OfflineApp } from './offline-app.js';

/** The options of `offline`. Those of the first manager to start hold for the whole app. */
export interface OfflineOptions {
  /** Whose data this is. While that is nobody, the plugin stores nothing. */
  user: User;
  /** The name of the IndexedDB database. The default is `entity-pool`. */
  database?: string;
  /** For how many milliseconds records and lists are kept. The default is 30 days. Unsent writes have no limit. */
  keepFor?: number;
  /**
   * After how many milliseconds the request of a queued write is given up, to be tried again with twice the time.
   * The default is 30 seconds.
   */
  timeout?: number;
  /** Carry unsent writes over the releases that changed a manager. Add to the end, and never take one out. */
  migrations?: readonly Migration[];
}

const THIRTY_DAYS = 30 * 24 * 3600 * 1000;

/**
 * Reads from IndexedDB when the server cannot be reached, and keeps writes there until it can.
 *
 * @example
 * const user = (injector) => injector.get('session').userId;
 * entityPoolProvider.defaults.plugins = [offline({ user })];
 */
export function offline(options: OfflineOptions): Plugin {
  if (!options?.user) fail('config', "offline needs { user }, so that nobody sees or sends another's data.");
  const {
    user,
    database = 'entity-pool',
    keepFor = THIRTY_DAYS,
    timeout = 30_000,
    migrations = [],
  } = options;
  if (!(timeout > 0 && timeout < 2 ** 31))
    fail('config', "offline's timeout is a positive number of milliseconds.");
  checkMigrations(migrations);

  return createPlugin((hooks) => {
    const start = () =>
      new OfflineApp(hooks, userOf(hooks, user), { database, keepFor, timeout, migrations });
    hooks.shared('offline', start).add(hooks);
  });
}
