import type { Clock, Moment } from '../core/clock.js';
import type { Key, RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { AcceptedSave, Received, Standing } from '../record/received.js';
import type { Layout, Schema } from '../schema/schema.js';

/**
 * Where data came from.
 *
 *   get      the reply to a request for this one record
 *   query    the reply to any other read
 *   write    the reply to a save, a delete or a custom write
 *   push     the server or another tab has announced it
 *   app      the app has handed it over, with `set`
 *   storage  a plugin had kept it
 */
export type Source = 'get' | 'query' | 'write' | 'push' | 'app' | 'storage';

/** Server data on its way into a pool, with all that decides what becomes of it. `ingest` takes nothing else. */
export interface Arrival extends Standing {
  source: Source;
  /**
   * The stamp at which the data was asked for, so that it is known to be at least as new as that. It is 0 where
   * nobody can tell, as for a push, which may have been overtaken on its way.
   */
  askedAt: number;
  rows: readonly Row[];
  /** The records that the server no longer has. */
  deleted?: readonly RecordId[];
  /** The rows came inside other records, which does not show that any list has them. */
  embedded?: boolean;
  /** It answers a write that another tab sent. That tab has told the rest. */
  remote?: boolean;
  /** It answers a write that had been queued, of which an earlier attempt may have got through. */
  replayed?: boolean;
}

/** One checked record of an arrival. */
export interface Row extends Received {
  schema: Schema;
  key: Key;
  /** With ids in place of the records that came inside it. */
  record: Wire;
  layout: Layout | undefined;
  /** By property, values that follow from where the record was found, such as the `:bookId` of its URL. */
  implied: Wire | undefined;
  /** The key by which the sender knew the record, where its id has changed. */
  formerKey?: Key;
  /** The save that it answers. */
  save?: AnsweredSave;
  /** The records that came inside this one. */
  embedded?: Row[];
  /** What its relations do once this record and those inside it are pooled. */
  after?: ((entity: object, arrival: Arrival) => void)[];
}

export interface AnsweredSave extends Omit<AcceptedSave, 'sentAt'> {
  /** The object that the app saved, which may be a draft, and the shared object behind it. */
  subject: object;
  target: object;
  /** All that it changed. `changes` lacks the files and `writeOnly` values among these, which no baseline takes. */
  edits: Wire;
  /** The id that the record had when the save left. */
  id: RecordId;
}

type Dating = Pick<Arrival, 'moment' | 'askedAt'>;

/** A read is as new as its request, however late the reply is. */
export const datedByRequest = (sent: Moment): Dating => ({ moment: sent, askedAt: sent.stamp });

/** The reply to a write outranks every read that began before it came, since those may not know of the write. */
export const datedByReply = (clock: Clock, sentAt: number): Dating => ({
  moment: clock.now(),
  askedAt: sentAt,
});
