import type { Stop } from '../core/emitter.js';
import type { EntityError } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { Entity } from '../entity/entity.js';
import type { EntityManager } from '../manager/entity-manager.js';
import type { ListIds, ReadFallback } from '../manager/reads/fallback.js';
import type { OutboxEntry, Outcome, Write } from '../manager/writes/write.js';

export type { ListIds, OutboxEntry, Outcome, ReadFallback, Write };

/** Something that the server is known to hold, or to have deleted. */
export interface Confirmed {
  /** The server has the record, or has deleted it. */
  type: 'set' | 'delete';
  /** The record's id. */
  id: RecordId;
  /** The id that it had, where a save changed its key. */
  formerId?: RecordId;
  /** The record's baseline, as far as the server has shown it. */
  data?: Wire;
  /** What this page has just written and the server has never shown. It may hold a password: do not store it. */
  unshown?: Wire;
  /** `data` has every field. */
  whole?: boolean;
  /** It has every field, but some may be older than its version. */
  lagging?: boolean;
  /** It came inside another record, which does not show that any list has it. */
  embedded?: boolean;
  /** By property, the keys that follow from where the record was found, such as the `:bookId` of its URL. */
  implied?: Wire;
  /** Present when this page made the write: the wire names of the fields that it changed. */
  written?: string[];
  /** Of the `written` fields, those of which the reply had only a part, as it had them. The rest may be outdated. */
  fragments?: Wire;
}

/** Sends a write at once, with these extra headers. The signal gives the request up. */
export type SendWrite = (
  write: Write,
  headers?: Record<string, string>,
  signal?: AbortSignal,
) => PromiseLike<Outcome>;

/** Sends a write, or else stores it, calls `restore` and resolves with nothing. `clear()` aborts the signal. */
export type WriteHandler = (
  write: Write,
  send: SendWrite,
  signal: AbortSignal,
) => PromiseLike<Outcome | undefined>;

/** What a plugin can see and do. */
export interface PluginHooks {
  /** The manager that these hooks belong to. */
  readonly manager: EntityManager<Entity>;
  /** The manager's URL, with `baseUrl`. It names the manager across tabs and visits. */
  readonly url: string;
  /** The manager's setting: whether its writes go with `If-Match`. */
  readonly conditional: boolean;
  /** The app's services: `$injector`, or those given to `createPool`. */
  readonly injector: { get<T>(name: string): T };
  /** The array behind `entityPool.outbox`. */
  readonly outbox: OutboxEntry[];
  /** One value for the whole app, made by the first manager that asks for `key`. */
  shared<T>(key: unknown, create: () => T): T;

  /** Hears of each record that the server has given, changed or deleted. */
  onConfirmed(listener: (change: Confirmed) => void): Stop;
  /** Hears of each list that the server has answered. */
  onList(listener: (list: ListIds & { key: string }) => void): Stop;
  /** Hears of this manager's `clear()`, which logout calls too. */
  onClear(listener: () => void): Stop;
  /** Hears of `entityPool.clear()`. */
  onLogout(listener: () => void): Stop;
  /** Runs before `get`, `query` and their like look at the pool. */
  onRead(listener: () => void): Stop;
  /** Runs each time that the host brings its views up to date: in AngularJS, in each digest. */
  onDigest(listener: () => void): Stop;
  /** Runs when the app ends. Close timers and channels here. */
  onDestroy(listener: () => void): void;
  /** Takes over the sending of this manager's writes. Only one plugin can. */
  handleWrites(handler: WriteHandler): void;
  /** Answers this manager's reads when the server cannot be reached. */
  handleFailedReads(fallback: ReadFallback): void;

  /** Does what `entityPool.clear()` does. */
  logout(): void;
  /** Asks the host to bring its views up to date. The hooks that change the pool do so themselves. */
  digest(): void;
  /** A promise of the host's own kind, such as `$q`'s, that follows a native one. */
  when<T>(promise: PromiseLike<T>): Promise<T>;
  /** Passes an error to `$exceptionHandler`. */
  report(error: unknown): void;
  /** Parses JSON as a reply is parsed, so that no big integer is rounded. */
  parse(text: string): unknown;

  /** Pools a change like `push`. `stored` marks old data, which fills gaps and overwrites nothing. */
  receive(change: Confirmed & { stored?: boolean }): void;
  /** Reloads what was used last, and marks the rest stale. */
  refresh(): Promise<void>;
  /** Sends a write, and resolves with the server's answer. The pool does not change until `settle`. */
  send: SendWrite;
  /** After a 412, or for a `partial` PUT: loads the record, and gives the update merged with it, unless they conflict. */
  renew(write: Write, signal?: AbortSignal): Promise<Write | undefined>;
  /**
   * Shows a stored write in the pool, as an edit that is `$queued`. It goes last among its record's writes, or ahead of
   * `successor`. Returns the record. Throws if it no longer fits.
   */
  restore(write: Write, error?: EntityError, successor?: Write): Entity;
  /** Ends a stored write that the server has accepted. */
  settle(write: Write, outcome: Outcome, sentByAnotherTab?: boolean): void;
  /** Ends a stored write that will not be sent. With `undo`, its edits are taken back. */
  withdraw(write: Write, undo: boolean): void;
}
