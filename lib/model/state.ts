import type { EntityError } from '../core/errors.js';
import type { Key } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { Activity } from './activity.js';
import type { Entity } from './entity.js';
import type { Trace } from './trace.js';
import type { ServerError } from './validation.js';

/** When data was asked for: a tick of the app's counter, and the time. The rows of a reply share one. */
export interface Moment {
  stamp: number;
  time: number;
}

/** The moment of data from storage, which is older than anything else. */
export const STORED: Moment = { stamp: 0, time: 0 };

/** A write that the server has not answered yet. */
export interface Unconfirmed {
  key: string;
  changes: Wire;
  /** When it was first tried. */
  stamp: number;
  /** The object that was saved, which may be a draft. */
  subject?: Entity;
  refused?: EntityError;
}

/** What the library remembers about a model. Most records only ever have the first three members. */
export interface State extends Activity {
  /** The baseline: the server's last word. Replaced, never mutated, so drafts and writes can share it. */
  base: Wire;
  key: Key | undefined;
  /** When the record was last known whole. */
  seen: Moment | undefined;

  /** By property, the wire form of values that neither the server nor the user gave. */
  defaults?: Wire;
  /** By wire name, the stamps of fields that are newer than `seen`. */
  stamps?: Map<string, number>;
  /** A part of the record has brought a later version, of which the other fields may not be. */
  lagging?: boolean;
  /** It first came in a push, which may have been a mere part of it. */
  pushed?: boolean;
  etag?: string;

  isNew?: boolean;
  token?: string;
  formerKeys?: Key[];
  /** Run when a new record gets its id. */
  onCreated?: (() => void)[];
  /** An optimistic delete sets `deleted` alone. `buried` follows when the server has confirmed it. */
  deleted?: boolean;
  buried?: boolean;
  keptInLists?: boolean;
  /** Dropped from the pool by `forget` or `clear`. */
  dropped?: boolean;

  /** Of a draft or a copy: the shared object, and the edits that it had when the draft was made. */
  origin?: Entity;
  inherited?: Wire;
  /** Of one that was made from another draft or copy: that one, and the edits that it had then. */
  parent?: { draft: Entity; edits: Wire };

  /** How many writes, and how many of them deletes, have been asked for and have not ended. */
  saving?: number;
  deleting?: number;
  /** These resolve when the one that has its turn ends, and when the last one does. */
  thisWrite?: Promise<void>;
  lastWrite?: Promise<void>;
  /** A save that is waiting for its turn, which later calls can join. */
  nextSave?: { subject: Entity; patch: boolean; promise: Promise<Entity> };
  sending?: Unconfirmed;
  queued?: Unconfirmed[];

  /** The wire paths that both sides changed, each with the baseline from before. */
  conflicts?: { path: string[]; was: Wire }[];
  serverErrors?: ServerError[];
  /** What `$errors` and its like last returned. */
  views?: Wire;
  /** The last answer to `$dirty`. Whatever moves the baseline drops it. */
  memo?: Trace;

  /** By relation, what it last gave. These and `embedded` keep related records from being released. */
  links?: Record<string, unknown>;
  embedded?: unknown[];
}

class Identity {
  constructor(target: object) {
    return target;
  }
}

/**
 * A private field that can be put on any object, because the base constructor returns its argument.
 * It is as invisible to AngularJS as a WeakMap, at a fraction of the cost.
 */
class Hidden extends Identity {
  #state: State | undefined;

  static get(target: object): State | undefined {
    return #state in target ? target.#state : undefined;
  }

  static set(target: object, state: State): State {
    return ((#state in target ? target : new Hidden(target)).#state = state);
  }
}

export const peekState = Hidden.get;

export const startState = (model: object, base: Wire): State =>
  Hidden.set(model, { base, key: undefined, seen: undefined });

export const queuedChanges = ({ queued = [] }: Pick<State, 'queued'>): Wire =>
  queued.reduce((all, { changes }) => ({ ...all, ...changes }), {});

/** Whether any data has come from the server. An unloaded instance knows only its id. */
export const hasData = (state: State): boolean => !!(state.seen ?? state.stamps);
