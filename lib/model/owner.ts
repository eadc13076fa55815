import type { Stop } from '../core/emitter.js';
import type { Id, Key, RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { Promises } from '../core/task.js';
import type { DeleteOptions, Entity, ReloadOptions, SaveOptions } from './entity.js';
import type { Layout, Schema } from './schema.js';
import type { Moment } from './state.js';

/** One checked record of a reply. */
export interface Row {
  owner: Owner;
  schema: Schema;
  key: Key;
  record: Wire;
  layout?: Layout;
  /** Values that follow from where the record was found, such as the `:bookId` of its URL. */
  implied: Wire | undefined;
  /** The records that came inside this one. */
  embedded?: Row[];
  /** Work to do once this record and those inside it are pooled. */
  after?: ((entity: Entity, arrival: Arrival) => void)[];
}

/** How a record arrived. */
export interface Arrival {
  moment: Moment;
  /** It has every field. */
  whole: boolean;
  /** Its nested objects are complete, so a key that they lack has been removed. */
  exact: boolean;
  /** Of a record in the reply to a write: when that left, and whether another tab sent it. */
  write?: { stamp: number; remote?: boolean };
}

/** What a model knows of its manager. */
export interface Owner {
  readonly promises: Promises;
  readonly schema: Schema;
  readonly url: string;
  readonly keyNames: readonly string[];
  /** Grows whenever server data arrives or a record enters or leaves the pool. */
  readonly revision: number;
  /** The stamp of the last time that everything was invalidated or cleared. */
  readonly invalidatedAt: number;
  /** Whether the digest under way has already run the functions given to `watch`. */
  readonly watched: boolean;
  watch(check: () => unknown): Stop;
  tick(): number;
  related(service: string): Owner;
  /** As `related`, but only a manager that has been used. No other can hold a record. */
  relatedInUse(service: string): Owner | undefined;

  /** The id that a model holds now or, given its schema, the id of a wire record. */
  idIn(values: object, schema?: Schema, implied?: Wire): RecordId | undefined;
  /** The id under which a record is pooled, or its token while it has none. */
  refOf(entity: Entity): RecordId;
  /** The object for an id, a token or a former id, deleted or not. */
  find(id: RecordId): Entity | undefined;
  /** As `find`, but an unknown id gets an unloaded instance. */
  resolve(id: RecordId): Entity;
  /** Gives the same array again only if it has the same records. */
  all(): readonly Entity[];
  /** Protects a record from release until it is next seen to be clean. */
  keep(entity: Entity): void;
  prepare(record: unknown, implied?: Wire): Row;
  commit(row: Row, arrival: Arrival): Entity;

  get(id: RecordId, options?: object): Promise<Entity>;
  /** Asks the server for every record whose field `name`, spelt `wire`, has this value. */
  loadWhere(name: string, wire: string, value: Id, options: object): Promise<Entity[]>;
  save(entity: Entity, options?: SaveOptions): Promise<Entity>;
  delete(entity: Entity, options?: DeleteOptions): Promise<void>;
  reload(entity: Entity, options?: ReloadOptions): Promise<Entity>;
}
