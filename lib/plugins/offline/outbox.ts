import { noop } from '../../core/emitter.js';
import { EntityError, fail, hasCode, isUnreachable } from '../../core/errors.js';
import { randomKey } from '../../core/ids.js';
import type { OutboxEntry, Outcome, PluginHooks, SendWrite, Write } from '../hooks.js';
import { cancelled } from '../../http/shared-requests.js';
import type { StoredWrite, WithDatabase } from './database.js';
import { accept, add, discard, historyOf, isReady, needs, transact, type Ending } from './queue.js';

const FIRST_PAUSE = 2000;
const LONGEST_PAUSE = 60_000;

const headersFor = (key: string) => ({ 'Idempotency-Key': key });

/** These say nothing against the write itself: the session has expired, or the server wants a pause. */
const mayPass = (error: unknown) =>
  isUnreachable(error) ||
  hasCode(error, 'cancelled') ||
  (hasCode(error, 'http') && [401, 408, 429].includes(error.status!));

/** Stores the writes that cannot be sent, shows them in the pools of every tab, and delivers them. */
export class Outbox {
  readonly managers = new Map<string, PluginHooks>();
  user: string | undefined;
  /** What is shown, by the key of each write. */
  #shown = new Map<string, OutboxEntry>();
  #turn: Promise<unknown> = Promise.resolve();
  #delivery: Promise<unknown> = Promise.resolve();
  #pause = FIRST_PAUSE;
  #timer?: ReturnType<typeof setTimeout>;
  #lastUser?: string;
  #closed = false;
  #unlock?: (value?: unknown) => void;
  readonly #channel: BroadcastChannel;

  constructor(
    readonly name: string,
    readonly use: WithDatabase,
    readonly app: PluginHooks,
    readonly readUser: () => string | undefined,
  ) {
    this.#channel = new BroadcastChannel(`${name} outbox`);
    this.#channel.onmessage = ({ data }: MessageEvent<{ user: string; endings: Ending[] }>) => {
      // The tab that stored a write may close, so every tab stands ready to deliver it.
      if (data.user === this.checkUser()) this.#edit(noop, data.endings).then(() => this.#schedule(), noop);
    };
  }

  close(): void {
    this.#closed = true;
    this.#unlock?.();
    this.#channel.close();
    clearTimeout(this.#timer);
  }

  /** The user now. When that is someone else than before, nothing of the last one's stays in sight. */
  checkUser(): string | undefined {
    const user = this.#closed ? undefined : this.readUser();
    if (user === this.user || this.#closed) return user;
    // What was loaded while nobody was named may still have been asked for with the last user's credentials.
    const isAnother = this.#lastUser !== undefined && this.#lastUser !== user;
    if (isAnother) this.app.logout();
    this.user = user;
    this.#lastUser = user ?? this.#lastUser;
    this.#shown.clear();
    this.app.outbox.length = 0;
    void this.deliver();
    return user;
  }

  /** Brings the pools and `entityPool.outbox` in line with the store. */
  show(): Promise<unknown> {
    return this.#edit(noop).catch(noop);
  }

  async write(
    hooks: PluginHooks,
    given: Write,
    send: SendWrite,
    signal: AbortSignal,
  ): Promise<Outcome | undefined> {
    const user = this.checkUser();
    if (user === undefined) return send(given);
    const entry: StoredWrite = { user, resource: hooks.url, idempotencyKey: given.key, write: given };

    // A broken store must not stop a write that can be sent, unless it would overtake one that is stored.
    const entries = await this.#edit((_, resolve) => void (entry.write = resolve(given))).catch(
      (error: unknown) => {
        if (this.#shown.size) throw error;
        return [];
      },
    );
    if (signal.aborted || user !== this.checkUser()) throw cancelled();
    const mustWait =
      needs(entry.write).length ||
      historyOf(entries, entry).length ||
      entries.some((each) => this.#isSendable(entries, each));
    try {
      if (!mustWait) return await send(entry.write, headersFor(given.key));
    } catch (error) {
      if (!isUnreachable(error)) throw error;
    }

    if (user !== this.checkUser()) throw cancelled();
    await this.#edit((current, resolve) => add(current, { ...entry, write: resolve(given) }));
    if (mustWait) void this.deliver();
    else this.#schedule();
    return undefined;
  }

  /** Sends what can be sent, in order. It never rejects: what fails waits, or shows its refusal. */
  async deliver(): Promise<void> {
    await this.show();
    await this.#exclusively(async () => {
      while (await this.#deliverOne()) this.#pause = FIRST_PAUSE;
    }).catch(noop);
    this.#schedule();
  }

  async #deliverOne(): Promise<boolean> {
    const user = this.checkUser();
    const entries = await this.#edit(noop);
    const entry = entries.find((each) => this.#isSendable(entries, each));
    if (!entry || user !== this.checkUser()) return false;

    let accepted: [Write, Outcome];
    try {
      accepted = await this.#send(entry);
    } catch (error) {
      if (mayPass(error)) return false;
      const { code = 'config', message, status, errors } = error as EntityError;
      await this.#edit(
        () => ({ put: [{ ...entry, refusal: { code, message, status, errors } }] }),
        [],
        entry.user,
      );
      return true;
    }
    const [write, outcome] = accepted;
    await this.#edit((current) => accept(current, entry, outcome, write), [], entry.user);
    return true;
  }

  async #send({ user, resource, write, idempotencyKey }: StoredWrite): Promise<[Write, Outcome]> {
    const hooks = this.managers.get(resource)!;
    if (needs(write).length) fail('bad-id', 'This write refers to a new record that was discarded.');
    try {
      // A PUT that is completed from a fresh read differs on each attempt, and is safe to repeat anyway.
      const key = write.partial && !write.patch ? randomKey() : idempotencyKey;
      return [write, await hooks.send(write, headersFor(key))];
    } catch (error) {
      const renewed = hasCode(error, 'conflict') && error.status === 412 && (await hooks.renew(write));
      if (user !== this.checkUser()) throw cancelled();
      if (!renewed) throw error;
      // Another payload needs another key. Its If-Match keeps it from being applied twice.
      return [renewed, await hooks.send(renewed, headersFor(randomKey()))];
    }
  }

  #isSendable(entries: StoredWrite[], entry: StoredWrite): boolean {
    return this.managers.has(entry.resource) && isReady(entries, entry);
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    if (this.#closed || this.app.outbox.every(({ error }) => error)) return;
    this.#timer = setTimeout(() => {
      this.#pause = Math.min(this.#pause * 2, LONGEST_PAUSE);
      void this.deliver();
    }, this.#pause);
  }

  /** One tab at a time. Without Web Locks two may send one write, and only its idempotency key tells the server. */
  #exclusively(work: () => Promise<unknown>): Promise<unknown> {
    // A request that an app leaves unanswered when it is destroyed must not keep the lock.
    const hold = () => new Promise((resolve, reject) => work().then((this.#unlock = resolve), reject));
    const done = this.#delivery.then(() => navigator.locks?.request(`${this.name} outbox`, hold) ?? hold());
    this.#delivery = done.catch(noop);
    return done;
  }

  /** Changes the store, then the pools, then the other tabs. Edits take turns, so none shows what another ended. */
  #edit(
    decide: Parameters<typeof transact>[2],
    elsewhere: Ending[] = [],
    user = this.user,
  ): Promise<StoredWrite[]> {
    const done = this.#turn.then(async () => {
      if (user === undefined || this.#closed) return [];
      let changed = false;
      const { entries, endings } = await transact(this.use, user, (...args) => {
        const edit = decide(...args);
        changed = !!edit;
        return edit;
      });
      if (changed && !this.#closed) this.#channel.postMessage({ user, endings });
      if (user === this.checkUser()) this.#present(entries, endings, elsewhere);
      return entries;
    });
    this.#turn = done.catch(noop);
    return done;
  }

  #present(entries: StoredWrite[], endings: Ending[], elsewhere: Ending[]): void {
    const attempt = (action: () => unknown) => {
      try {
        action();
      } catch (error) {
        this.app.report(error);
      }
    };
    for (const ending of [...elsewhere, ...endings]) {
      const { resource, write, outcome, undo = false } = ending;
      const hooks = this.managers.get(resource);
      attempt(() =>
        outcome ? hooks?.settle(write, outcome, elsewhere.includes(ending)) : hooks?.withdraw(write, undo),
      );
    }
    const shown = entries.map((stored) => {
      const { resource, write, refusal } = stored;
      const entry = this.#shown.get(write.key) ?? this.#entryFor(stored);
      const error =
        refusal && (entry.error ?? Object.assign(new EntityError(refusal.code, refusal.message), refusal));
      attempt(() => this.managers.get(resource)?.restore(write, error));
      return [write.key, Object.assign(entry, { id: write.id, error })] as const;
    });
    if (shown.length || this.#shown.size) this.app.digest();
    this.#shown = new Map(shown);
    this.app.outbox.splice(0, Infinity, ...this.#shown.values());
  }

  #entryFor({ user, resource, write }: StoredWrite): OutboxEntry {
    const find = (entries: StoredWrite[]) => entries.find((entry) => entry.write.key === write.key);
    const retry = async () => {
      const stored = user === this.checkUser() ? find(await this.#edit(noop)) : undefined;
      const hooks = this.managers.get(resource);
      // A refused write is made anew from the record, with the user's corrections.
      if (stored?.refusal && hooks) {
        const entity = hooks.restore(stored.write, this.#shown.get(write.key)?.error);
        await (write.type === 'delete' ? entity.$delete() : entity.$save());
      }
      await this.deliver();
    };
    const drop = () =>
      this.#exclusively(async () => {
        if (user === this.checkUser())
          await this.#edit((entries) => find(entries) && discard(entries, find(entries)!));
      }).then(() => this.deliver());
    return {
      resource,
      type: write.type,
      id: write.id,
      data: write.changes,
      error: undefined,
      retry: () => this.app.when(retry()),
      discard: () => this.app.when(drop()),
    };
  }
}
