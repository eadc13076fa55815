import type { Key } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import { Conflicts } from './conflicts.js';
import { Lifecycle } from './lifecycle.js';
import { Lineage } from './lineage.js';
import { LoadStatus } from './load-status.js';
import { changesIn, PendingWrites } from './pending-writes.js';
import { ServerCopy } from './server-copy.js';

/**
 * What the library knows about one model, as a few parts. Each part is `Readonly` from outside, so only its own
 * methods change it. All but the first two are made on first need.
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

  constructor(server: ServerCopy, key?: Key) {
    this.server = server;
    if (key !== undefined) this.life.enter(key);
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

/**
 * Most records of a long list are loaded, shown, and no more. Such a record has only this, which is half the memory
 * and the work, until something asks for its `RecordState`.
 */
class BareState extends ServerCopy {
  constructor(
    baseline: Wire,
    readonly key: Key | undefined,
  ) {
    super(baseline);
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
  #state: RecordState | BareState;

  constructor(target: object, state: RecordState | BareState) {
    super(target);
    this.#state = state;
  }

  static get(target: object): RecordState | BareState | undefined {
    return #state in target ? target.#state : undefined;
  }

  static set<State extends RecordState | BareState>(target: object, state: State): State {
    if (#state in target) target.#state = state;
    else new Hidden(target, state);
    return state;
  }
}

/** A model's state, if it has one. */
export function peekState(model: object): RecordState | undefined {
  const state = Hidden.get(model);
  return state instanceof BareState ? Hidden.set(model, new RecordState(state, state.key)) : state;
}

/** As `peekState`, but a bare state stays bare and gives nothing: its record is saved, with nothing under way. */
export function peekFullState(model: object): RecordState | undefined {
  const state = Hidden.get(model);
  return state instanceof BareState ? undefined : state;
}

/** The server's copy of a model that has a state, which may stay bare. */
export function serverCopyOf(model: object): Readonly<ServerCopy> {
  const state = Hidden.get(model)!;
  return state instanceof BareState ? state : state.server;
}

/** Gives a model a fresh state with this baseline. */
export const startState = (model: object, baseline: Wire): RecordState =>
  Hidden.set(model, new RecordState(new ServerCopy(baseline)));

/** As `startState`, but bare. `key` is that under which the model is about to be pooled. */
export const startBareState = (model: object, baseline: Wire, key?: Key): Readonly<ServerCopy> =>
  Hidden.set(model, new BareState(baseline, key));
