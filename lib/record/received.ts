// What a `ServerCopy` is given.
import type { Moment } from '../core/clock.js';
import type { Wire } from '../core/json.js';
import type { SentData } from './acknowledge.js';

/**
 * How much of a record some data has. `lagging` data has every field, but some may be older than its version, as
 * after a PATCH that was answered with the new version alone.
 */
export type Completeness = 'whole' | 'lagging' | 'partial';

/** What decides how much some data counts. */
export interface Standing {
  /** Of two values for a field, the one with the later stamp stays. */
  moment: Moment;
  completeness: Completeness;
  /** Its nested objects are complete, so a key that they lack has been removed. */
  exact: boolean;
}

/** A record's data as the server sent it. */
export interface Received {
  record: Wire;
  /** The wire name of the field that holds its version, if it has one. */
  version?: string;
  etag?: string;
  /** Where it answers a request for this one record, a text that is equal for equal requests. */
  request?: string;
  /** Those of its fields that another tab has written, and that the server itself has not shown. */
  unshown?: Wire;
  /** The server leaves out what is `null`, so a whole record has all the fields that there are. */
  omitsNulls?: boolean;
}

/** A save that the server has accepted. */
export interface AcceptedSave extends SentData {
  type: 'create' | 'put' | 'patch';
  /** The stamp at which it left. */
  sentAt: number;
  /** The reply has every field that the record has to send, and so counts as the record. */
  isAnsweredInFull: boolean;
  /** The server now holds something that neither the save nor its reply tells, such as the URL of an upload. */
  leavesUnknown?: boolean;
}
