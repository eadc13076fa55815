import type { Stop } from '../../core/emitter.js';
import { EntityError, fail } from '../../core/errors.js';
import { equal } from '../../core/json.js';
import type { OutboxEntry, Outcome, PluginHooks, Write } from '../hooks.js';
import { afterAwake } from '../support/timing.js';
import type { StoredWrite } from './format.js';
import { recordOf, type Ending } from './rules.js';

/** How long to wait for word of how a write ended, once another tab has taken it out of the store. */
const GRACE = 5000;

/** What a view needs. */
export interface ViewOptions {
  app: PluginHooks;
  /** The managers that have started, the latest first. */
  managers: readonly PluginHooks[];
  /** How many migrations the app has. */
  migrated: number;
  /** What the store still knows of a write that has left it. */
  traceOf(write: Write): Promise<Outcome | undefined>;
  retry(key: string): Promise<void>;
  discard(key: string): Promise<void>;
}

interface Shown {
  stored: StoredWrite;
  entry: OutboxEntry;
  /** The manager that shows it as an edit. A write that fits none is only listed. */
  hooks?: PluginHooks;
  stopWaiting?: Stop;
}

/** Shows the queued writes: in `entityPool.outbox`, and as edits of their records. */
export class View {
  readonly #options: ViewOptions;
  readonly #shown = new Map<string, Shown>();

  constructor(options: ViewOptions) {
    this.#options = options;
  }

  /** The keys of the writes that are shown at the moment. */
  get keys(): Set<string> {
    return new Set(this.#shown.keys());
  }

  /** The manager that can send a write, provided that the write is shown and has not been refused. */
  senderOf({ write }: StoredWrite): PluginHooks | undefined {
    const shown = this.#shown.get(write.key);
    return shown?.entry.error ? undefined : shown?.hooks;
  }

  /** Applies the endings, and shows the entries that have changed. With `anew`, it shows them all. */
  update(entries: StoredWrite[], endings: Ending[], anew = false): void {
    const ended = endings.filter((ending) => this.#end(ending));
    const successors = this.#successorsAmong(entries);
    const changed = entries.filter((stored) => {
      const before = this.#shown.get(stored.write.key)?.stored;
      const hasChanged = before?.write !== stored.write || before.refusal !== stored.refusal;
      return anew || hasChanged;
    });
    for (const stored of changed) this.#show(stored, successors.get(stored));

    const keys = new Set(entries.map(({ write }) => write.key));
    const missing = [...this.#shown].filter(([key]) => !keys.has(key));
    for (const [key, shown] of missing) {
      shown.stopWaiting ??= afterAwake(GRACE, () => void this.#giveUpOn(key));
    }
    if (ended.length || changed.length) this.#list([...missing.map(([key]) => key), ...keys]);
  }

  /** Empties the list. The pools are cleared by logout. */
  close(): void {
    for (const { stopWaiting } of this.#shown.values()) stopWaiting?.();
    this.#shown.clear();
    this.#options.app.outbox.length = 0;
  }

  /** Saves or deletes the record of a refused write again, with the corrections that it has been given. */
  async remake(key: string): Promise<void> {
    const { stored, entry, hooks } = this.#shown.get(key) ?? {};
    if (!stored?.refusal || !hooks) return;
    const entity = hooks.restore(stored.write, entry!.error);
    await (stored.write.type === 'delete' ? entity.$delete() : entity.$save());
  }

  /**
   * A closed tab's write can turn up ahead of those that are shown. Gives, for each write, the next one of its record
   * that is shown already.
   */
  #successorsAmong(entries: StoredWrite[]): Map<StoredWrite, Write | undefined> {
    const nextByRecord = new Map<string, Write>();
    const successors = new Map<StoredWrite, Write | undefined>();
    for (const stored of [...entries].reverse()) {
      successors.set(stored, nextByRecord.get(recordOf(stored)));
      if (this.#shown.has(stored.write.key)) nextByRecord.set(recordOf(stored), stored.write);
    }
    return successors;
  }

  #list(keys: string[]): void {
    const { app } = this.#options;
    app.outbox.splice(0, Infinity, ...keys.flatMap((key) => this.#shown.get(key)?.entry ?? []));
    app.digest();
  }

  #show(stored: StoredWrite, successor?: Write): void {
    const { resource, write, refusal } = stored;
    const before = this.#shown.get(write.key);
    before?.stopWaiting?.();

    let error = refusal && Object.assign(new EntityError(refusal.code, refusal.message), refusal);
    if (before?.hooks && equal(refusal, before.stored.refusal)) error = before.entry.error as typeof error;
    const shown: Shown = { stored, entry: before?.entry ?? this.#newEntry(write.key) };
    Object.assign(shown.entry, { resource, type: write.type, id: write.id, data: write.changes, error });
    this.#shown.set(write.key, shown);
    try {
      shown.hooks = this.#restore(stored, error, successor);
    } catch (misfit) {
      Object.assign(shown.entry, { error: misfit });
    }
  }

  #newEntry(key: string): OutboxEntry {
    const { app, retry, discard } = this.#options;
    return { retry: () => app.when(retry(key)), discard: () => app.when(discard(key)) } as OutboxEntry;
  }

  /** Shows a write on its record, and returns that record's manager. Throws if the write fits no manager. */
  #restore(
    { resource, write, migrated = 0 }: StoredWrite,
    error?: EntityError,
    successor?: Write,
  ): PluginHooks {
    const { managers, migrated: expected } = this.#options;
    if (migrated > expected)
      fail('config', 'A release with more migrations stored this write. Reload the page.');
    if (migrated < expected) fail('config', 'A migration has failed on this write. Mend its convert.');

    let misfit: unknown;
    // Managers with different models may share a URL.
    for (const hooks of managers.filter(({ url }) => url === resource)) {
      try {
        hooks.restore(write, error, successor);
        return hooks;
      } catch (reason) {
        misfit = reason;
      }
    }
    throw (
      misfit ??
      new EntityError('config', `No manager has the URL ${resource}. Inject it, or add a migration.`)
    );
  }

  /** Returns whether the write was shown. */
  #end({ resource, write, outcome, undo = false, isRemote }: Ending): boolean {
    const shown = this.#shown.get(write.key);
    if (!shown) return false;
    const { hooks, stored, stopWaiting } = shown;
    stopWaiting?.();
    this.#shown.delete(write.key);
    try {
      if (outcome) this.#withdrawAheadOf(stored);
      // A tab of a later release may have carried the write over to a manager that this one does not have.
      if (outcome && resource === stored.resource) hooks?.settle(write, outcome, isRemote);
      else hooks?.withdraw(stored.write, undo);
    } catch (error) {
      this.#options.app.report(error);
    }
    return true;
  }

  /** The record's writes ahead of an accepted one have ended, though no word of that has come. */
  #withdrawAheadOf(accepted: StoredWrite): void {
    for (const { stored } of this.#shown.values()) {
      const isAhead = (stored.seq ?? Infinity) < (accepted.seq ?? 0);
      if (isAhead && recordOf(stored) === recordOf(accepted)) this.#end(stored);
    }
  }

  /**
   * Nobody has said what became of the write. Its changes become plain edits, and the server is asked. A new record
   * takes the id that the store has for it, or the next save would create it again.
   */
  async #giveUpOn(key: string): Promise<void> {
    const shown = this.#shown.get(key)!;
    const { stored, hooks } = shown;
    const outcome = await this.#options.traceOf(stored.write);
    if (this.#shown.get(key) !== shown) return;
    this.#end({ ...stored, outcome, isRemote: true });
    this.#list([...this.#shown.keys()]);
    void hooks?.refresh();
  }
}
