import type { Stop } from '../core/emitter.js';
import type { EntityError } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { Entity } from '../model/entity.js';
import type { EntityManager } from './entity-manager.js';

/** A save or a delete as plain data, which can be stored and sent later. */
export interface Write {
  /** Unique, and fit for an `Idempotency-Key`. */
  key: string;
  type: 'create' | 'update' | 'delete';
  /** The record's id or, before it has one, a token of the form `new-` and 32 hex digits. */
  id: RecordId;
  /** The values of the `:params` in the manager's URL. */
  route: Wire;
  /** The baseline that the changes were made on. */
  base: Wire;
  changes: Wire;
  /** The whole record. */
  record: Wire;
  /** `record` may lack what the server has added or changed, so `send` loads it before a PUT. */
  partial?: boolean;
  patch: boolean;
  etag?: string;
}

/** The server's answer to a write. */
export interface Outcome {
  id: RecordId;
  /** As much of the record as the reply had. */
  record: Wire;
  /** The same with keys in place of embedded records, as a later write would send it. */
  flat?: Wire;
  etag?: string;
}

/** Something that the server is known to hold, or to have deleted. */
export interface Confirmed {
  type: 'set' | 'delete';
  id: RecordId;
  /** The id that it had, where a save changed its key. */
  formerId?: RecordId;
  data?: Wire;
  whole?: boolean;
  /** It has every field, but some may be older than its version. */
  lagging?: boolean;
  /** It came inside another record, which does not show that any list has it. */
  embedded?: boolean;
  /** By property, the keys that follow from where the record was found, such as the `:bookId` of its URL. */
  implied?: Wire;
  /** Present when this page made the write: the wire names of the fields that it changed. */
  written?: string[];
}

export interface OutboxEntry {
  /** The manager's URL. */
  readonly resource: string;
  readonly type: Write['type'];
  readonly id: RecordId;
  /** The changed fields, in wire form. */
  readonly data: Wire;
  /** Why the server refused it. Until then it is waiting. */
  readonly error: EntityError | undefined;
  retry(): Promise<void>;
  discard(): Promise<void>;
}

export type SendWrite = (write: Write, headers?: Record<string, string>) => PromiseLike<Outcome>;

/** Sends a write, or else stores it, calls `restore` and resolves with nothing. `clear()` aborts the signal. */
export type WriteHandler = (
  write: Write,
  send: SendWrite,
  signal: AbortSignal,
) => PromiseLike<Outcome | undefined>;

export interface ListIds {
  ids: RecordId[];
  /** The server has more than these. */
  more: boolean;
  /** How many pages they came in. */
  pages?: number;
}

/** Answers a read that could not reach the server: with the ids of records it has pooled, or with nothing. */
export type ReadFallback = (read: { id: RecordId } | { list: string }) => PromiseLike<ListIds | undefined>;

/** What a plugin can see and do. */
export interface PluginHooks {
  readonly manager: EntityManager<Entity>;
  /** The manager's URL, with `baseUrl`. It names the manager across tabs and visits. */
  readonly url: string;
  readonly injector: { get<T>(name: string): T };
  /** The array behind `entityPool.outbox`. */
  readonly outbox: OutboxEntry[];
  /** One value for the whole app, made by the first manager that asks for `key`. */
  shared<T>(key: unknown, create: () => T): T;

  onConfirmed(listener: (change: Confirmed) => void): Stop;
  /** Hears of each list that the server has answered. */
  onList(listener: (list: ListIds & { key: string }) => void): Stop;
  /** Hears of this manager's `clear()`, which logout calls too. */
  onClear(listener: () => void): Stop;
  /** Hears of `entityPool.clear()`. */
  onLogout(listener: () => void): Stop;
  /** Runs before `get`, `query` and their like look at the pool. */
  onRead(listener: () => void): Stop;
  onDigest(listener: () => void): Stop;
  onDestroy(listener: () => void): void;
  handleWrites(handler: WriteHandler): void;
  handleFailedReads(fallback: ReadFallback): void;

  /** Does what `entityPool.clear()` does. */
  logout(): void;
  /** Asks for a digest. The hooks that change the pool do so themselves. */
  digest(): void;
  /** A `$q` promise that follows a native one. */
  when<T>(promise: PromiseLike<T>): Promise<T>;
  /** Passes an error to `$exceptionHandler`. */
  report(error: unknown): void;
  /** Parses JSON as a reply is parsed, so that no big integer is rounded. */
  parse(text: string): unknown;

  /** Pools a change like `push`. `stored` marks old data, which fills gaps and overwrites nothing. */
  receive(change: Confirmed & { stored?: boolean }): void;
  /** Reloads what was used last, and marks the rest stale. */
  refresh(): Promise<void>;
  send: SendWrite;
  /** After a 412: loads the record, and gives the same update on top of it, unless the changes overlap. */
  renew(write: Write): Promise<Write | undefined>;
  /** Shows a stored write in the pool, as an edit that is `$queued`. Returns the record. */
  restore(write: Write, error?: EntityError): Entity;
  /** Ends a stored write that the server has accepted. */
  settle(write: Write, outcome: Outcome, sentByAnotherTab?: boolean): void;
  /** Ends a stored write that will not be sent. With `undo`, its edits are taken back. */
  withdraw(write: Write, undo: boolean): void;
}
