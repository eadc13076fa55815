import { noop } from '../../core/emitter.js';
import { fail, hasCode, isUnreachable, type EntityError } from '../../core/errors.js';
import { randomKey } from '../../core/ids.js';
import { isPage } from '../../http/bodies.js';
import { cancelled, onAbort } from '../../http/shared-requests.js';
import { isIncomplete } from '../../manager/writes/write.js';
import type { Outcome, PluginHooks, Write } from '../hooks.js';
import type { Leases } from '../support/leases.js';
import { Backoff, within } from '../support/timing.js';
import type { Database } from './database.js';
import type { Attempt, StoredWrite } from './format.js';
import { asMade } from './made-on.js';
import type { Queue } from './queue.js';
import { accept, needs, nextToSend, ORPHANED, unclaimed, type Edit } from './rules.js';

/** What sends a manager's writes. */
export type Sender = Pick<PluginHooks, 'send' | 'conditional'>;

/** No request gets longer than this, which is when browsers give up themselves. */
export const LONGEST_WAIT = 300_000;
/** How often a tab makes sure that another is still sending what it has claimed. */
const CHECK_EVERY = 2000;
/** The lease of a tab that is working through the queue. */
const REPLAYING = 'replaying';
/** An expired session (401, and Laravel's 419 and IIS's 440), a proxy's login, or a request to come back later. */
const PASSING_STATUSES = [401, 407, 408, 419, 429, 440, 511];

/** What replaying needs. */
export interface ReplayOptions {
  queue: Queue;
  leases: Leases;
  database: Database;
  /** How long a request may take, at first. */
  timeout: number;
  /** Aborts when the user changes or the app ends. */
  closed: AbortSignal;
  /** Whether the queue's user is still the one who is signed in. */
  isCurrent(): boolean;
  /** The manager that can send a write. There is none for one that is refused, or that no longer fits the app. */
  senderOf(entry: StoredWrite): PluginHooks | undefined;
  /** Ends writes in this tab, in the others and in the store. */
  end(edit: Edit): Promise<unknown>;
}

/** Sends a write with its key. */
export async function sendAttempt(
  { send, conditional }: Sender,
  { write, idempotencyKey }: Attempt,
  signal: AbortSignal,
): Promise<Outcome> {
  const outcome = await send(write, { 'Idempotency-Key': idempotencyKey }, signal);
  // Without `conditional` no 412 comes, so later writes must not inherit an ETag and count on one.
  return conditional ? outcome : { ...outcome, etag: undefined };
}

/** Whether a failure says nothing against the write itself. */
function mayPass(error: unknown): boolean {
  if (isUnreachable(error) || hasCode(error, 'cancelled')) return true;
  const { status = 0, response } = error as EntityError;
  const isLoginPage = hasCode(error, 'bad-reply') && isPage(response?.data);
  const asksForRetry = status >= 400 && !!response?.headers('Retry-After');
  return isLoginPage || asksForRetry || PASSING_STATUSES.includes(status);
}

/**
 * Delivers the queued writes, in order. The tab that has claimed a write in the store leads, and the others wait
 * for as long as it holds the claim's lease.
 */
export class Replay {
  readonly #options: ReplayOptions;
  readonly #backoff = new Backoff(() => void this.deliver());
  /** The claims of other tabs that are being watched. */
  readonly #watched = new Set<string>();
  #lastRun: Promise<void> = Promise.resolve();
  #nextRun?: Promise<void>;
  #timeout: number;
  /** The write whose request is out. */
  #sending?: { key: string; controller: AbortController };

  constructor(options: ReplayOptions) {
    this.#options = options;
    this.#timeout = options.timeout;
    onAbort(options.closed, () => {
      this.#backoff.reset();
      this.#sending?.controller.abort();
    });
  }

  /** Whether a queued write is being sent, or could be. */
  get isBusy(): boolean {
    return this.#isClaimed || !!this.#next();
  }

  /** Sends what can be sent. It never rejects: what fails waits, or shows its refusal. */
  deliver(): Promise<void> {
    this.#nextRun ??= this.#lastRun.then(() => {
      this.#nextRun = undefined;
      return this.#run().catch(noop);
    });
    return (this.#lastRun = this.#nextRun);
  }

  /** Delivers after a pause. */
  deliverLater(): void {
    if (!this.#options.closed.aborted) this.#backoff.schedule();
  }

  /** Plans the next delivery if anything is left to do. */
  plan(): void {
    if (this.isBusy || this.#options.queue.hasUnstoredChanges) this.deliverLater();
    else this.#backoff.reset();
  }

  /** Follows a change of the queue. It drops the request of a write that has left, and watches other tabs' claims. */
  follow(): void {
    const { queue, leases } = this.#options;
    if (this.#sending && !queue.find(this.#sending.key)) this.#sending.controller.abort();
    for (const { claim } of queue.entries) {
      if (claim && !leases.held.has(claim) && !this.#watched.has(claim)) void this.#watch(claim);
    }
  }

  get #isClaimed(): boolean {
    return this.#options.queue.entries.some(({ claim, isFirstAttempt }) => claim && !isFirstAttempt);
  }

  #next(): StoredWrite | undefined {
    const { queue, senderOf } = this.#options;
    return this.#isClaimed ? undefined : nextToSend(queue.entries, (entry) => !!senderOf(entry));
  }

  #claimed(claim: string): StoredWrite | undefined {
    return this.#options.queue.entries.find((entry) => entry.claim === claim);
  }

  /** Changes the write that has this claim, unless it has ended or has been taken over. */
  #change(claim: string, change: (entry: StoredWrite) => StoredWrite): Promise<unknown> {
    return this.#options.queue.sync(() => {
      const entry = this.#claimed(claim);
      return entry && { put: [change(entry)] };
    });
  }

  /** Takes over the write that another tab has claimed, as soon as that tab stops answering. */
  async #watch(claim: string): Promise<void> {
    const { leases, closed } = this.#options;
    this.#watched.add(claim);
    while (this.#claimed(claim) && !closed.aborted) {
      if (await leases.isHeldElsewhere(claim)) await new Promise((resume) => setTimeout(resume, CHECK_EVERY));
      else if (this.#claimed(claim)) await this.#change(claim, unclaimed).then(() => void this.deliver());
    }
    this.#watched.delete(claim);
  }

  async #run(): Promise<void> {
    const { queue, leases, closed } = this.#options;
    if (closed.aborted) return;
    if (!this.#next()) await queue.sync();
    if (this.#next()) {
      await this.#whileOldTabsWait(async () => {
        leases.held.add(REPLAYING);
        while (await this.#sendNext()) this.#backoff.reset();
      }).finally(() => leases.held.delete(REPLAYING));
    }
    this.plan();
  }

  /** A tab of release 1.0 sends while it holds this Web Lock. It keeps the lock for ever if its request hangs. */
  async #whileOldTabsWait(work: () => Promise<void>): Promise<void> {
    const { database, closed } = this.#options;
    const locks = globalThis.navigator?.locks;
    if (!locks) return work();

    let release = noop;
    // The lock may be granted after the wait for it has been given up.
    const released = new Promise<void>((resolve) => (release = resolve));
    const acquire = (signal: AbortSignal) =>
      new Promise<void>((granted, failed) => {
        const hold = () => {
          granted();
          return released;
        };
        locks.request(`${database.name} outbox`, { mode: 'shared', signal }, hold).catch(failed);
      });
    const firstKey = () => this.#next()?.write.key;
    const before = firstKey();
    const isStuck = () => firstKey() === before;
    // An outbox that has closed sends nothing more, whatever it is still waiting for.
    const stopListening = onAbort(closed, release);
    try {
      if (await within(this.#timeout, acquire, closed).then(() => true, isStuck)) await work();
    } finally {
      stopListening();
      release();
    }
  }

  /** Returns whether the queue has moved on. */
  async #sendNext(): Promise<boolean> {
    const { queue, leases, database, isCurrent, end } = this.#options;
    if (!this.#next() || !isCurrent()) return false;
    const claim = randomKey();
    leases.held.add(claim);
    try {
      const isStored = await queue.sync(() => {
        const next = this.#next();
        return next && { put: [{ ...next, claim }] };
      }, this.#next());
      // Other tabs cannot see a claim that was not stored, so they are asked.
      const mustYield = !isStored && (database.isSuperseded || (await leases.isHeldElsewhere(REPLAYING, 1)));
      const entry = this.#claimed(claim);
      if (!entry) return !mustYield;
      if (mustYield || !isCurrent()) throw cancelled();

      const controller = new AbortController();
      this.#sending = { key: entry.write.key, controller };
      const [sent, outcome] = await within(
        this.#timeout,
        (signal) => this.#send(entry, signal),
        controller.signal,
      );
      this.#timeout = this.#options.timeout;
      await end(accept(queue.entries, entry, sent, outcome));
      return true;
    } catch (error) {
      // The server may be slow rather than stuck.
      if (hasCode(error, 'timeout'))
        this.#timeout = Math.max(this.#timeout, Math.min(this.#timeout * 2, LONGEST_WAIT));
      const { code = 'config', message, status, errors } = error as EntityError;
      const refusal = mayPass(error) ? undefined : { code, message, status, errors };
      await this.#change(claim, (entry) => ({ ...unclaimed(entry), refusal }));
      return !!refusal;
    } finally {
      this.#sending = undefined;
      leases.held.delete(claim);
    }
  }

  /** Resolves with the write as it went, and its outcome. */
  async #send(entry: StoredWrite, signal: AbortSignal): Promise<[Write, Outcome]> {
    const hooks = this.#options.senderOf(entry);
    if (!hooks) throw cancelled();
    const send = async (attempt: Attempt): Promise<[Write, Outcome]> => {
      const outcome = await sendAttempt(hooks, attempt, signal);
      return [attempt.write, outcome];
    };
    if (needs(entry.write).length) fail(ORPHANED.code, ORPHANED.message);

    const write = asMade(entry.write);
    const renew = () => this.#renew(hooks, { ...entry, write }, signal);
    const renewed = entry.renewed ?? (isIncomplete(write) ? await renew() : undefined);
    try {
      return await send(renewed ?? entry);
    } catch (error) {
      const merged = hasCode(error, 'conflict') && error.status === 412 && (await renew());
      if (!merged) throw error;
      return send(merged);
    }
  }

  /** Another payload needs another key. Both are stored before they are sent, so that a repeat is the same request. */
  async #renew(hooks: PluginHooks, { write, claim }: StoredWrite, signal: AbortSignal) {
    const { isCurrent } = this.#options;
    const fresh = await hooks.renew(write, signal);
    const renewed = fresh && { write: fresh, idempotencyKey: randomKey() };
    if (renewed) await this.#change(claim!, (entry) => ({ ...entry, renewed }));
    if (signal.aborted || !isCurrent() || !this.#claimed(claim!)) throw cancelled();
    return renewed;
  }
}
