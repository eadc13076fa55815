import type { Announcer } from '../core/announcer.js';
import type { Clock } from '../core/clock.js';
import type { Stop } from '../core/emitter.js';
import type { Id, RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { Host } from '../http/host.js';
import type { ModelType } from '../schema/field.js';
import { Schemas, type Schema, type Spelling } from '../schema/schema.js';
import type { Arrival, Row } from './arrival.js';
import type { DeleteOptions, ReloadOptions, SaveOptions } from './options.js';

/** What records and their relations need of their manager. `E` is `Entity`, for the files that may import it. */
export interface Owner<E extends object = object> {
  readonly host: Pick<
    Host,
    'defer' | 'watch' | 'hasWatched' | 'looksForAssignments' | 'onRendered' | 'renderSoon' | 'report'
  >;
  readonly announcer: Announcer;
  readonly clock: Clock;
  readonly schema: Schema;
  readonly url: string;
  readonly keyNames: readonly string[];
  /** The `typeof` of the ids that the server has sent. */
  readonly idTypes: ReadonlySet<string>;
  /** The stamp of the last time that everything was invalidated or cleared. */
  readonly invalidatedAt: number;

  /** The manager that is registered under this name. */
  related(service: string): Owner<E>;
  /** As `related`, but only a manager that has been used. No other can hold a record. */
  relatedInUse(service: string): Owner<E> | undefined;

  /** The id that a model holds now or, given its schema, the id of a wire record. */
  idIn(values: object, schema?: Schema, implied?: Wire): RecordId | undefined;
  /** The id under which a record is pooled, or its token while it has none. */
  refOf(entity: E): RecordId;
  /** The URL of a record. */
  urlOf(id: RecordId): string;
  /** The object for an id, a token or a former id, deleted or not. */
  find(id: RecordId): E | undefined;
  /** As `find`, but an unknown id gets an unloaded instance. */
  resolve(id: RecordId): E;
  /** A new record with this data. */
  build(data: Wire): E;
  /** Every pooled record, and the new ones whose create is queued. */
  all(): readonly E[];
  /** Protects a record from release until it is next seen to be clean. */
  keep(entity: E): void;

  /** Checks a record from the server, and may refuse it. It changes no pool. */
  prepare(record: unknown, implied?: Wire): Row;
  ingest(arrival: Arrival): E[];
  /** Publishes that the app has edited a record through the library, as with `setData`. */
  noteEdit(entity: E): void;
  /** Hears of each batch of changes to the pool. `pool/changes.ts` has their types. */
  onChange(listener: (changes: readonly { readonly type: string; readonly entity?: E }[]) => void): Stop;

  get(id: RecordId, options?: object): Promise<E>;
  /** Asks the server for every record whose field `name`, spelt `wire`, has this value. */
  loadWhere(name: string, wire: string, value: Id, options: object): Promise<E[]>;
  save(entity: E, options?: SaveOptions): Promise<E>;
  delete(entity: E, options?: DeleteOptions): Promise<void>;
  reload(entity: E, options?: ReloadOptions): Promise<E>;
}

/** The schemas of one manager. They are a model's way to that manager. */
export class OwnedSchemas extends Schemas {
  constructor(
    root: ModelType,
    spelling: Spelling,
    /** Asked late, since a manager's parts are made with its schema. */
    readonly getOwner: () => Owner,
  ) {
    super(root, spelling);
  }
}

/** The manager of the models of this schema, if they have one. */
export const ownerOf = <E extends object = object>({ family }: Schema): Owner<E> | undefined =>
  family instanceof OwnedSchemas ? (family.getOwner() as Owner<E>) : undefined;
