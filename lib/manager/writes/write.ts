import type { EntityError } from '../../core/errors.js';
import type { RecordId } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';

/** A save or a delete as plain data, which can be stored and sent later. */
export interface Write {
  /** Unique, and fit for an `Idempotency-Key`. */
  key: string;
  /** What it asks of the server. */
  type: 'create' | 'update' | 'delete';
  /** The record's id or, before it has one, a token of the form `new-` and 32 hex digits. */
  id: RecordId;
  /** The values of the `:params` in the manager's URL. */
  route: Wire;
  /** The baseline that the changes were made on. */
  base: Wire;
  /** The fields that the user has changed, in wire form. */
  changes: Wire;
  /** For each nested field that is sent, the value that an earlier queued write gave it, if one did. */
  madeOn?: Wire;
  /** The whole record. */
  record: Wire;
  /** `record` may lack what the server has added or changed, so `send` loads it before a PUT. */
  partial?: boolean;
  /** A nested value in `changes` was made from a summary, so `send` merges it with the server's, even for a PATCH. */
  fromSummary?: boolean;
  /** The fields of `base` that the server has never shown. They may be secrets, and are not restored with it. */
  unshown?: string[];
  /** An update goes as a PATCH of `changes`, and not as a PUT of `record`. */
  patch: boolean;
  /** The ETag of `base`, for `If-Match`. */
  etag?: string;
  /** What the model made of each field when the write was made. By this, `restore` knows one that no longer fits. */
  wireNames?: Record<string, number>;
}

/** Whether a write is an update of a record that has to be loaded first. */
export const isIncomplete = ({ type, partial, fromSummary, patch }: Write): boolean =>
  type === 'update' && !!(patch ? fromSummary : partial);

/** The server's answer to a write. */
export interface Outcome {
  /** The id that the record has now. */
  id: RecordId;
  /** As much of the record as the reply had. */
  record: Wire;
  /** The same with keys in place of embedded records, as a later write would send it. */
  flat?: Wire;
  /** The record's new ETag. */
  etag?: string;
}

/** A write that is stored, and has yet to be delivered. */
export interface OutboxEntry {
  /** The manager's URL. */
  readonly resource: string;
  /** What it asks of the server. */
  readonly type: Write['type'];
  /** The record's id, or the token of a new one. */
  readonly id: RecordId;
  /** The changed fields, in wire form. */
  readonly data: Wire;
  /** Why the server refused it or, with the code `config`, why the app cannot send it. Otherwise it is waiting. */
  readonly error: EntityError | undefined;
  /** Sends it now. One that was refused is made anew from the record, with the user's corrections. */
  retry(): Promise<void>;
  /** Gives it up, and takes its edits back. */
  discard(): Promise<void>;
}

/** The current user's writes that the `offline` plugin has yet to deliver, oldest first. */
export type Outbox = readonly OutboxEntry[] & {
  /** The last failure of the store, until something is stored again. */
  readonly $error?: EntityError;
};
