import type { DBSchema, IDBPDatabase } from 'idb';
import type { ErrorCode, FieldErrors } from '../../core/errors.js';
import type { RecordId } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';
import type { ListIds, Write } from '../hooks.js';

// What is stored. Users' browsers hold it, and tabs of earlier releases read it, so it can only gain optional members.

/** The version of the stored format. */
export const VERSION = 1;

/** Why a write was refused, as plain data. */
export interface Refusal {
  code: ErrorCode;
  message: string;
  status?: number;
  errors?: FieldErrors;
}

/** A write as it goes to the server. One key never goes with two payloads. */
export interface Attempt {
  idempotencyKey: string;
  write: Write;
}

/** A write in the outbox. */
export interface StoredWrite extends Attempt {
  /** Grows with each write, and so orders them. The store gives it. */
  seq?: number;
  resource: string;
  refusal?: Refusal;
  /** The name of the lease of the tab that is sending it. */
  claim?: string;
  /** Its `$save()` is still waiting for the server. No tab shows it as queued. */
  isFirstAttempt?: boolean;
  /** What is sent in its place, after a 412 or to complete a PUT. */
  renewed?: Attempt;
  /** What the record's accepted writes have changed on the server, and the writes behind this one have yet to learn. */
  news?: Wire;
  /** The keys of the record's earlier writes that its tab had not shown when it was made. */
  unseen?: string[];
  /** How many of the app's migrations it has been through. */
  migrated?: number;
}

/** A stored write with its owner. */
export interface OutboxRow extends StoredWrite {
  /** In an array during the first attempt, where tabs that know no claims do not look. */
  user: string | [string];
  /** Its `refusal` is no real one. It only keeps such tabs from sending it. */
  isReserved?: boolean;
}

/** What the server last said about a record. */
export interface StoredRecord {
  id: RecordId;
  data: Wire;
  whole: boolean;
  lagging?: boolean;
  implied?: Wire;
  /** How many migrations the app had. */
  migrated?: number;
  at: number;
}

/** The id that a new record got. */
export interface IdRow {
  token: string;
  id: RecordId;
  at: number;
}

/** The last transactions on the outbox, oldest first, each with a name and the rows that it changed. */
export interface Journal {
  token: 'journal';
  changes: { name: string; seqs: number[] }[];
}

/** The key of a record or a list. */
export type CacheKey = [user: string, resource: string, key: string];

/** The object stores. */
export interface Format extends DBSchema {
  records: { key: CacheKey; value: StoredRecord; indexes: { at: number } };
  lists: { key: CacheKey; value: ListIds & { at: number }; indexes: { at: number } };
  outbox: { key: number; value: OutboxRow; indexes: { user: OutboxRow['user'] } };
  ids: { key: string; value: IdRow | Journal; indexes: { at: number } };
}

/** Sets up an empty database. */
export function createStores(database: IDBPDatabase<Format>): void {
  database.createObjectStore('records').createIndex('at', 'at');
  database.createObjectStore('lists').createIndex('at', 'at');
  database.createObjectStore('ids', { keyPath: 'token' }).createIndex('at', 'at');
  database.createObjectStore('outbox', { keyPath: 'seq', autoIncrement: true }).createIndex('user', 'user');
}
