import { noop } from '../../core/emitter.js';
import type { RecordId } from '../../core/ids.js';
import { soon } from '../../core/platform.js';
import type { ListIds, PluginHooks } from '../hooks.js';
import { onWindow } from '../support/page.js';
import type { ReadUser } from '../support/user.js';
import { Cache, erase, prune } from './cache.js';
import { Database } from './database.js';
import type { Migration } from './migrations.js';
import { Outbox } from './outbox.js';

/** The plugin's options, with their defaults filled in. */
export interface OfflineSettings {
  database: string;
  keepFor: number;
  timeout: number;
  migrations: readonly Migration[];
}

/** What an app's managers share of the `offline` plugin: the database, the user, and that user's outbox. */
export class OfflineApp {
  readonly #app: PluginHooks;
  readonly #readUser: ReadUser;
  readonly #settings: OfflineSettings;
  readonly #database: Database;
  readonly #managers: PluginHooks[] = [];
  readonly #caches: Cache[] = [];
  /** The managers whose reads have failed since they were last refreshed. */
  readonly #behind = new Set<PluginHooks>();
  #outbox?: Outbox;
  #user?: string;
  /** The last user who had a name. */
  #lastUser?: string;
  #hasRecalled = false;
  /** A change of user is being handled, or the app has ended. */
  #ignoresUser = false;

  constructor(app: PluginHooks, readUser: ReadUser, settings: OfflineSettings) {
    const database = new Database(settings.database, {
      onLost: () => this.#outbox?.restock(),
      onErrorChange: () => app.digest(),
    });
    this.#app = app;
    this.#readUser = readUser;
    this.#settings = settings;
    this.#database = database;

    Object.defineProperty(app.outbox, '$error', { get: () => database.error, configurable: true });
    onWindow(app, 'online', async () => {
      await this.#outbox?.deliver();
      this.#catchUp();
    });
    app.onDigest(() => this.#checkUser());
    app.onLogout(() => {
      // This covers the managers that have not started on this visit.
      if (this.#user !== undefined) erase(database, [this.#user]);
    });
    app.onDestroy(async () => {
      this.#ignoresUser = true;
      await this.#outbox?.close();
      database.close();
    });
    prune(database, settings.keepFor).catch(noop);
  }

  /** Takes on a manager's reads and writes. */
  add(hooks: PluginHooks): void {
    const cache = new Cache(hooks, this.#database, () => this.#user, this.#settings.migrations);
    this.#caches.push(cache);
    this.#managers.unshift(hooks);
    this.#checkUser();
    soon(() => {
      this.#outbox?.showAll();
      void this.#outbox?.deliver();
    });
    // A relation of a recalled record may be what starts this manager.
    if (this.#hasRecalled) void cache.recall();

    hooks.onRead(() => this.#checkUser());
    hooks.onClear(() => soon(() => this.#outbox?.showAll()));
    hooks.onConfirmed(({ written }) => {
      if (written) this.#catchUp();
    });
    hooks.handleWrites((write, send, signal) => {
      this.#checkUser();
      return this.#outbox?.write(hooks, write, send, signal) ?? send(write);
    });
    hooks.handleFailedReads((read) => this.#answer(hooks, cache, read));
  }

  async #answer(
    hooks: PluginHooks,
    cache: Cache,
    read: { id: RecordId } | { list: string },
  ): Promise<ListIds | undefined> {
    this.#checkUser();
    this.#hasRecalled = true;
    this.#behind.add(hooks);
    // Every manager's records come back, so that relations have something to show.
    await Promise.all([...this.#caches.map((each) => each.recall()), this.#outbox?.ready()]);
    return 'list' in read ? cache.list(read.list) : { ids: [read.id], more: false };
  }

  /** The server is within reach again, so what was answered from the store is reloaded. */
  #catchUp(): void {
    const behind = [...this.#behind];
    this.#behind.clear();
    for (const hooks of behind) void hooks.refresh();
  }

  /** When the user is someone else than before, nothing of the last one's stays in sight. */
  #checkUser(): void {
    if (this.#ignoresUser) return;
    const user = this.#readUser();
    if (user === this.#user) return;

    // What was loaded while nobody was named may still have been asked for with the last user's credentials.
    const isAnother = this.#lastUser !== undefined && this.#lastUser !== user;
    this.#ignoresUser = true;
    if (isAnother) this.#app.logout();
    void this.#outbox?.close();
    this.#ignoresUser = false;

    this.#user = user;
    this.#lastUser = user ?? this.#lastUser;
    this.#outbox = user === undefined ? undefined : this.#openOutbox(user);
    void this.#outbox?.deliver();
  }

  #openOutbox(user: string): Outbox {
    return new Outbox(user, {
      ...this.#settings,
      app: this.#app,
      managers: this.#managers,
      database: this.#database,
      checkUser: () => this.#checkUser(),
    });
  }
}
