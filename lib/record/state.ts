import type { Wire } from '../core/json.js';
import { Conflicts } from './conflicts.js';
import { Lifecycle } from './lifecycle.js';
import { Lineage } from './lineage.js';
import { LoadStatus } from './load-status.js';
import { changesIn, PendingWrites } from './pending-writes.js';
import { ServerCopy } from './server-copy.js';

/**
 * What the library knows about one model, as a few parts. Each part is `Readonly` from outside, so only its own
 * methods change it. Most records only ever have the first two; the others are made on first need.
 */
export class RecordState {
  readonly server: Readonly<ServerCopy>;
  readonly life: Readonly<Lifecycle> = new Lifecycle();
  declare writes?: Readonly<PendingWrites>;
  declare status?: Readonly<LoadStatus>;
  declare lineage?: Readonly<Lineage>;
  declare conflicts?: Readonly<Conflicts>;

  /** By relation, what it last gave. */
  declare links?: Record<string, unknown>;
  /** The records that last came inside this one. Like `links`, this keeps them from being released. */
  declare embedded?: readonly object[];
  /** The last answer to `$dirty`, which belongs to `entity/dirty.ts`. */
  declare dirtyCheck?: unknown;

  constructor(baseline: Wire) {
    this.server = new ServerCopy(baseline);
  }

  /** The server has deleted it, or a pending delete hides it. */
  get isGone(): boolean {
    return this.life.isDeleted || !!this.writes?.hidden;
  }

  get isSaving(): boolean {
    return !!this.writes?.calls;
  }

  get isQueued(): boolean {
    return !!this.writes?.queued.length;
  }

  /** What the queued writes will change. */
  get queuedChanges(): Wire {
    return changesIn(this.writes?.queued);
  }

  ensureWrites(): Readonly<PendingWrites> {
    return (this.writes ??= new PendingWrites());
  }

  ensureStatus(): Readonly<LoadStatus> {
    return (this.status ??= new LoadStatus());
  }

  ensureLineage(): Readonly<Lineage> {
    return (this.lineage ??= new Lineage());
  }

  ensureConflicts(): Readonly<Conflicts> {
    return (this.conflicts ??= new Conflicts());
  }

  ensureLinks(): Record<string, unknown> {
    return (this.links ??= {});
  }

  forgetLinks(): void {
    this.links = undefined;
  }

  holdEmbedded(records: readonly object[]): void {
    this.embedded = records;
  }
}

class Identity {
  constructor(target: object) {
    return target;
  }
}

/**
 * A private field that can be put on any object, because the base constructor returns its argument.
 * It is as invisible to frameworks as a WeakMap, at a fraction of the cost.
 */
class Hidden extends Identity {
  #state: RecordState | undefined;

  static get(target: object): RecordState | undefined {
    return #state in target ? target.#state : undefined;
  }

  static set(target: object, state: RecordState): RecordState {
    return ((#state in target ? target : new Hidden(target)).#state = state);
  }
}

/** A model's state, if it has one. */
export const peekState = Hidden.get;

/** Gives a model a fresh state with this baseline. */
export const startState = (model: object, baseline: Wire): RecordState =>
  Hidden.set(model, new RecordState(baseline));
