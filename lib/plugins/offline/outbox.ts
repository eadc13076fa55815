import { isUnreachable } from '../../core/errors.js';
import { equal } from '../../core/json.js';
import { cancelled } from '../../http/shared-requests.js';
import { isIncomplete } from '../../manager/writes/write.js';
import type { Outcome, PluginHooks, SendWrite, Write } from '../hooks.js';
import { Leases } from '../support/leases.js';
import { openChannel, type Channel } from '../support/page.js';
import { within } from '../support/timing.js';
import type { Database } from './database.js';
import type { StoredWrite } from './format.js';
import { asMade } from './made-on.js';
import { migrate, type Migration } from './migrations.js';
import { Queue } from './queue.js';
import { LONGEST_WAIT, Replay, sendAttempt, type Sender } from './replay.js';
import {
  accept,
  correct,
  discard,
  needs,
  neighboursOf,
  recordOf,
  unclaimed,
  withdrawn,
  withIds,
} from './rules.js';
import type { Edit, Ending } from './rules.js';
import { View } from './view.js';

/** What an outbox needs. */
export interface OutboxOptions {
  app: PluginHooks;
  /** The managers that have started, the latest first. */
  managers: readonly PluginHooks[];
  database: Database;
  migrations: readonly Migration[];
  timeout: number;
  /** Closes the outbox if its user is no longer the one who is signed in. */
  checkUser(): void;
}

interface Message {
  /** Whose outbox it is about. Release 1.0 leaves this out. */
  owner?: string;
  /** The same, if a change to queued writes has been stored. Release 1.0 heeds no other message. */
  user?: string;
  endings: Ending[];
}

/** One user's writes in one tab. Each is stored before it is sent, and stays until the server has answered it. */
export class Outbox {
  readonly #user: string;
  readonly #options: OutboxOptions;
  readonly #queue: Queue;
  readonly #view: View;
  readonly #replay: Replay;
  readonly #leases: Leases;
  readonly #channel: Channel<Message>;
  readonly #life = new AbortController();
  /** The writes whose callers are still waiting, each with its outcome if another tab has delivered it meanwhile. */
  readonly #calls = new Map<string, Outcome | undefined>();
  /**
   * The records that have a first attempt under way. What other tabs have stored behind it is not shown yet, as a
   * record has to be given its writes and their answers in order.
   */
  readonly #attempted = new Set<string>();

  constructor(user: string, options: OutboxOptions) {
    const { database, migrations } = options;
    this.#user = user;
    this.#options = options;
    this.#leases = new Leases(`${database.name} ${user}`);
    this.#channel = openChannel(`${database.name} outbox`, (message) => this.#receive(message));
    this.#queue = new Queue({
      database,
      user,
      migrate: (entry) => this.#migrate(entry),
      onChange: (endings) => this.#show(endings),
      onStored: (endings, isVisible) =>
        this.#channel.post({ owner: user, user: isVisible ? user : undefined, endings }),
    });
    this.#view = new View({
      ...options,
      migrated: migrations.length,
      traceOf: (write) => this.#queue.traceOf(write),
      retry: (key) => this.#retry(key),
      discard: (key) => this.#discard(key),
    });
    this.#replay = new Replay({
      ...options,
      queue: this.#queue,
      leases: this.#leases,
      closed: this.#life.signal,
      isCurrent: () => this.#isCurrent(),
      senderOf: (entry) => this.#view.senderOf(entry),
      end: (edit) => this.#end(edit),
    });
  }

  /** Sends what can be sent. It never rejects. */
  deliver(): Promise<void> {
    return this.#replay.deliver();
  }

  /** Shows every queued write again, after a pool was cleared or a manager has started. */
  showAll(): void {
    this.#show([], true);
  }

  /** Resolves when the pools show what the store has. */
  ready(): Promise<unknown> {
    return this.#queue.sync();
  }

  /** The browser has dropped the store. What this tab knows goes back in. */
  restock(): void {
    this.#queue.forgetStore();
    if (this.#queue.entries.length) void this.deliver();
  }

  /** Stops sending and showing. Resolves when the store has heard what became of the writes that were under way. */
  async close(): Promise<void> {
    this.#life.abort();
    this.#view.close();
    await this.deliver();
    await this.#queue.idle();
    this.#leases.close();
    this.#channel.close();
  }

  /** Stores a write, and then sends it unless it has to wait. Resolves with nothing if it is queued. */
  async write(hooks: PluginHooks, write: Write, send: SendWrite, signal: AbortSignal) {
    const { key } = write;
    const migrated = this.#options.migrations.length;
    const entry = { resource: hooks.url, idempotencyKey: key, write: withIds(write), unseen: [], migrated };
    const sender = { send, conditional: hooks.conditional };
    this.#calls.set(key, undefined);
    this.#leases.held.add(key);
    this.#queue.apply({ put: [{ ...entry, claim: key, isFirstAttempt: true }] });
    let mustWait = false;
    try {
      mustWait = await this.#store(key);
      if (signal.aborted) throw cancelled();
      if (!mustWait) this.#attempted.add(recordOf(entry));
      const answer = mustWait ? undefined : await this.#tryFirst(key, sender, signal);
      const outcome = answer ?? (await this.#keep(hooks, write, signal));
      if (!outcome || signal.aborted || !this.#hasWritesOf(entry)) return outcome;
      // The record's later writes are about to be shown, and it must have this answer before them.
      hooks.settle(write, outcome);
      return undefined;
    } catch (error) {
      // The caller hears of the failure, and its edits stay on the record.
      await this.#end({ endings: withdrawn([entry], true) });
      throw error;
    } finally {
      this.#calls.delete(key);
      this.#attempted.delete(recordOf(entry));
      this.#leases.held.delete(key);
      this.#show([]);
      if (mustWait) void this.deliver();
      else this.#replay.plan();
    }
  }

  /** Resolves with whether the write has to wait its turn in the queue. */
  async #store(key: string): Promise<boolean> {
    const queue = this.#queue;
    const seen = this.#view.keys;
    await queue.sync(() => {
      const entry = queue.find(key);
      if (!entry || !(this.#isHeldUp(entry) || this.#replay.isBusy)) return;
      const earlier = neighboursOf(queue.entries, entry).earlier.map(({ write }) => write.key);
      return { put: [{ ...unclaimed(entry), unseen: earlier.filter((each) => !seen.has(each)) }] };
    });
    const entry = this.#isCurrent() && queue.find(key);
    if (!entry) return true;
    if (entry.claim === key) return false;
    if (queue.isStored(key) || this.#isHeldUp(entry)) return true;
    // The store is broken, which must not stop a write that depends on no other.
    queue.apply({ put: [{ ...entry, claim: key, isFirstAttempt: true }] });
    return false;
  }

  /** Resolves with nothing if the server is out of reach, or if the app ends before it answers. */
  async #tryFirst(key: string, sender: Sender, signal: AbortSignal): Promise<Outcome | undefined> {
    const queue = this.#queue;
    const closed = this.#life.signal;
    const entry = queue.find(key)!;
    try {
      const outcome = await within(LONGEST_WAIT, (abort) => sendAttempt(sender, entry, abort), closed);
      await this.#end(accept(queue.entries, entry, entry.write, outcome));
      return outcome;
    } catch (error) {
      if (signal.aborted) throw cancelled();
      if (!isUnreachable(error) && !closed.aborted) throw error;
      await queue.sync(() => {
        const current = queue.find(key);
        return current?.claim === key ? { put: [unclaimed(current)] } : undefined;
      });
      return undefined;
    }
  }

  /** Whether the queue has writes of the same record. */
  #hasWritesOf(entry: StoredWrite): boolean {
    return this.#isCurrent() && this.#queue.entries.some((each) => recordOf(each) === recordOf(entry));
  }

  #isHeldUp(entry: StoredWrite): boolean {
    const { earlier } = neighboursOf(this.#queue.entries, entry);
    return earlier.length > 0 || needs(entry.write).length > 0 || isIncomplete(asMade(entry.write));
  }

  /** Ends the call of a write that this tab has not delivered. It fails unless the write is safe. */
  async #keep(hooks: PluginHooks, given: Write, signal: AbortSignal): Promise<Outcome | undefined> {
    const queue = this.#queue;
    const entry = queue.find(given.key);
    const outcome = this.#calls.get(given.key);
    if (outcome) return outcome;
    if (!entry) return this.#settleByTrace(hooks, given, signal);
    if (!queue.isStored(given.key)) throw this.#options.database.error ?? cancelled();

    // This write was remade while it was being stored, and has got the id of a row from an earlier one, say. The
    // record takes that over only if it has been shown the write as it was made.
    const wasCarriedOver = !equal(entry.write.changes, given.changes);
    if (wasCarriedOver && this.#isCurrent()) hooks.restore({ ...entry.write, changes: given.changes });
    const correction = correct(queue.entries, entry);
    if (correction) {
      this.#calls.delete(given.key);
      queue.apply(correction);
      await queue.sync();
    }
    return undefined;
  }

  /** Another tab has ended the write without a word. If a create rejected, the user would save it a second time. */
  async #settleByTrace(hooks: PluginHooks, write: Write, signal: AbortSignal): Promise<undefined> {
    const outcome = await this.#queue.traceOf(write);
    if (!outcome || signal.aborted || !this.#isCurrent()) throw cancelled();
    hooks.settle(write, outcome, true);
  }

  /** The other tabs hear first, so that none sends these writes again if the store fails or this tab closes. */
  #end(edit: Edit): Promise<unknown> {
    this.#channel.post({ owner: this.#user, endings: edit.endings! });
    this.#queue.apply(edit);
    return this.#queue.sync();
  }

  #receive({ owner, user, endings }: Message): void {
    const queue = this.#queue;
    if ((owner ?? user) !== this.#user || !this.#isCurrent()) return;
    if (owner === undefined) queue.distrustJournal();
    for (const ending of endings) {
      // A correction is shown before the write that it replaces ends, or that write's values would stay as edits.
      const isCorrected = !ending.outcome && !ending.undo;
      if (isCorrected) void queue.sync(() => this.#takeEnding(ending));
      else this.#takeEnding(ending);
    }
    // The tab that stored a write may close, so every tab stands ready to deliver it.
    if (user === undefined) this.#replay.deliverLater();
    else void queue.sync().then(() => this.#replay.plan());
  }

  /** Follows the end of a write in another tab. */
  #takeEnding(ending: Ending): void {
    const queue = this.#queue;
    const { write, outcome } = ending;
    const entry = queue.find(write.key);
    const put = entry && outcome ? accept(queue.entries, entry, write, outcome).put : [];
    if (this.#calls.has(write.key)) this.#calls.set(write.key, outcome);
    queue.apply({ put, endings: [{ ...ending, isRemote: true }] });
  }

  #isCurrent(): boolean {
    try {
      this.#options.checkUser();
      return !this.#life.signal.aborted;
    } catch (error) {
      this.#options.app.report(error);
      return false;
    }
  }

  #show(endings: Ending[], anew = false): void {
    if (!this.#isCurrent()) return;
    const isQueued = (entry: StoredWrite) =>
      !entry.isFirstAttempt && !this.#calls.has(entry.write.key) && !this.#attempted.has(recordOf(entry));
    this.#view.update(this.#queue.entries.filter(isQueued), endings, anew);
    this.#replay.follow();
  }

  /** A write whose migration throws stays as it is, and the view lists it with an error. */
  #migrate(entry: StoredWrite): StoredWrite {
    try {
      return migrate(entry, this.#options.migrations);
    } catch (error) {
      this.#options.app.report(error);
      return entry;
    }
  }

  async #retry(key: string): Promise<void> {
    if (this.#isCurrent()) await this.#view.remake(key);
    await this.deliver();
  }

  async #discard(key: string): Promise<void> {
    const queue = this.#queue;
    const entry = this.#isCurrent() && queue.find(key);
    if (!entry) return;
    await this.#end(discard(queue.entries, entry));
    void this.deliver();
    if (queue.isStored(key)) throw this.#options.database.error;
  }
}
