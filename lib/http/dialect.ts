import type { FieldErrors } from '../core/errors.js';
import type { Id, RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { KeyStyle } from '../core/key-styles.js';
import type { HttpDefaults, HttpRequest, Params, Reply } from './host.js';

/** The fields of a model that are more than values. */
export interface DialectFields {
  /** Its relations to other managers. */
  readonly relations: DialectRelation[];
  /** The models in its `field.model`s and `field.list`s, each with that field's wire name. */
  readonly nested?: readonly (DialectFields & { wire: string })[];
  /** The wire names of the fields that hold an object: a nested model, or one by default. */
  readonly objects?: readonly string[];
  /** The wire names of its `field.file`s. */
  readonly files?: readonly string[];
}

/** A manager's model. */
export interface DialectModel extends DialectFields {
  /** The manager's `url`. */
  readonly url: string;
  /** The wire names of the key's fields. */
  readonly keys: string[];
  /** Whether a value is a record that has those fields. */
  isRecord(value: unknown): boolean;
}

/** One of a model's relations, with the model on its other side. */
export interface DialectRelation extends DialectModel {
  /** The wire name of the relation (`author`). */
  wire: string;
  /** The wire name of its ids (`author_id`). */
  keyWire: string;
  /** It is a `field.many`. */
  many: boolean;
  /** The URL of a related record. */
  urlOf(id: RecordId): string;
}

/** What a dialect is told about the manager and the request. */
export interface DialectContext extends DialectModel {
  /** `'custom'` is for the manager's `request`. */
  action: 'get' | 'list' | 'create' | 'update' | 'delete' | 'custom';
  /** The record that the request is about, if it has an id. */
  id?: RecordId;
  /** The whole record of a create or an update, of which a PATCH sends a part. */
  record?: Wire;
  /** Of a write, what the server was last known to hold of the record. */
  baseline?: Wire;
  /** Whether this wire name is that of the manager's `version`. */
  isVersion?(key: string): boolean;
  /** Throws `limit` if these records, with those in them, are too many. A reader asks before costly work on them. */
  checkCount?(records: readonly unknown[]): void;
  /** The URL is a next link from the server, and so has its params already. */
  linked?: boolean;
  /** The request, as it was before the dialect's `request`. */
  request: HttpRequest;
}

/** One page of a list, as a dialect's `readList` finds it in a reply. */
export interface Page {
  /** Its records, in wire form. */
  rows: unknown[];
  /** How many records all pages have together, where the reply says so. */
  total?: number;
  /** A link to the next page, or the params that ask for it. */
  next?: string | Params;
  /** Whether there is more, where the reply says so. Otherwise `next` and `total` decide. */
  more?: boolean;
}

/** A server's conventions. Start from `rest()` and replace what differs. */
export interface Dialect extends HttpDefaults {
  /** The spelling of field names, for models that have no `static keys`. */
  keys?: KeyStyle;
  /** Save with PATCH, for managers that do not say. */
  patch?: boolean;
  /** Until the server shows otherwise, send a relation's id as `author` rather than as `authorId`. */
  bareRelations?: boolean;
  /** What to do with an integer that a number cannot hold: refuse the reply (default), or read it as text. */
  bigIntegers?: 'refuse' | 'string';
  /** Send an update to the record's URL (default), or to that of the collection. The body then has the key. */
  updateAt?: 'record' | 'collection';
  /** The reply to a create may lack what the database has filled in, so `get` still loads the record. */
  partialCreates?: boolean;
  /** The server leaves out fields that are `null`, so any whole record clears those that it lacks. */
  omitsNulls?: boolean;
  /** The field in which an embedded record has the data of its link, for `$pivot`. */
  pivot?: string;

  /** The URL of one record, or with no ids that of the collection. It must escape the ids, which `keys` names. */
  url(collection: string, ids: readonly Id[], keys: readonly string[]): string;
  /** Adapts an outgoing request. The `data` of a create or an update is the plain record. */
  request(request: HttpRequest, context: DialectContext): HttpRequest;
  /** The params that ask for these ids. `param` is `batch.param`, or else the key's wire name. */
  batchParams(param: string, ids: readonly Id[]): Params;
  /** The record in a reply that has a body, free of its envelope. */
  readOne(reply: Reply, context: DialectContext): unknown;
  /** The page in a reply, or `undefined` where it holds no list. */
  readList(reply: Reply, context: DialectContext): Page | undefined;
  /** The messages of a 400 or 422 reply by dotted wire path. General ones go under `$record`. */
  readErrors(reply: Reply, context: DialectContext): FieldErrors;
  /** Rewrites a record, and those in it, from the server's form. It also sees pushed data, and its own results. */
  readRecord?(record: Wire, model: DialectModel): Wire;
  /** Rewrites the fields that a save sends, before `request` sees them. */
  writeRecord?(fields: Wire, model: DialectModel): Wire;
  /** The requests that finish an update once the server has accepted it. They are sent as they are, in order. */
  followUps?(context: DialectContext): HttpRequest[];
  /** Makes a form of the `data` of a save that holds files, after `request`. The default names parts as `a[0][b]`. */
  multipart?(request: HttpRequest, context: DialectContext): HttpRequest;
  /** A record's ETag, for servers that put it in the body. */
  etag?(record: Wire): string | undefined;

  /** Whether these params ask for some fields only, so that the reply must not pass for whole records. */
  selectsFields?(params: Params): boolean;
  /** Whether these params ask for one page among others, whose rows any new or deleted record may move. */
  picksPage?(params: Params): boolean;
  /** Whether these params can match no record, as `{ ids: [] }` does. No request is sent for them. */
  asksForNothing?(params: Params): boolean;
  /** Whether a reply with a successful status says in its body that a write has failed. */
  reportsFailure?(reply: Reply, context: DialectContext): boolean;
  /** As much of the record as the reply to a save has, which may be nothing. */
  readSaved?(reply: Reply, context: DialectContext): Wire;
}
