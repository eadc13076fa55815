import { newToken, type Id, type Key, type RecordId } from '../core/ids.js';
import { WeakValueMap } from '../core/weak-value-map.js';
import type { Row } from '../entity/arrival.js';
import { stateOf } from '../entity/drafts.js';
import type { Entity } from '../entity/entity.js';
import { replaceToken } from '../entity/relations/tokens.js';
import { hydrate, imply } from '../schema/hydrate.js';
import { schemaOf, type Schema } from '../schema/schema.js';
import { Addresses } from './addresses.js';
import type { Change, Follower } from './changes.js';
import { IdentityMap } from './identity-map.js';
import { KeyShape } from './key-shape.js';
import { Retention } from './retention.js';
import { Tombstones } from './tombstones.js';

interface PoolNeeds {
  schema: Schema;
  shape: KeyShape;
  /** The property that names a record in URLs, where that is not its key. */
  urlKey: string | undefined;
  retain: number;
  /** The new records of the whole app, by token. */
  unsaved: WeakValueMap<string, Entity>;
  isReading(): boolean;
}

/** Which object stands for which id. It holds no opinion on data: that is for `ingest`. */
export class Pool implements Follower {
  readonly schema: Schema;
  readonly shape: KeyShape;
  /** The fields that name a record in URLs. */
  readonly urlShape: KeyShape;
  readonly addresses: Addresses | undefined;
  readonly tombstones: Tombstones;
  readonly retention: Retention;
  private readonly records = new IdentityMap<Entity>();
  /** Other names for a record: its token, a slug that it had, or the `me` of `/users/me`. */
  private readonly aliases = new WeakValueMap<Key, Entity>();
  private readonly withQueuedWrites = new Set<Entity>();
  private readonly unsaved: WeakValueMap<string, Entity>;

  constructor({ schema, shape, urlKey, retain, unsaved, isReading }: PoolNeeds) {
    this.schema = schema;
    this.shape = shape;
    this.urlShape = urlKey ? new KeyShape([urlKey], shape.modelName) : shape;
    this.addresses = urlKey ? new Addresses(urlKey, this) : undefined;
    this.unsaved = unsaved;
    this.tombstones = new Tombstones(isReading);
    this.retention = new Retention(this.records, retain);
  }

  /** The records that have a queued write. */
  get queued(): ReadonlySet<Entity> {
    return this.withQueuedWrites;
  }

  get(key: Key): Entity | undefined {
    return this.records.get(key);
  }

  /** The record that has this other name. */
  getByAlias(key: Key): Entity | undefined {
    return this.aliases.get(key);
  }

  /** The object for an id or an alias, deleted or not. */
  find(id: RecordId): Entity | undefined {
    const key = this.shape.keyOf(id);
    return this.get(key) ?? this.tombstones.get(key)?.entity ?? this.aliases.get(key);
  }

  /** The id of the record that the app has named as URLs do. A view goes on showing one whose address has changed. */
  idAt(given: unknown, forView = false): RecordId {
    const { addresses, urlShape } = this;
    const address = urlShape.check(given);
    if (!addresses) return address;
    const shown = forView ? addresses.lastNamed(address as Id) : undefined;
    return this.refOf(shown ?? addresses.resolve(address as Id));
  }

  /** The stand-in that is to become the record of a row, unless the pool has data for that already. */
  standInFor(row: Row): Entity | undefined {
    const standIn = this.addresses?.standInFor(row);
    if (!standIn || stateOf(standIn).life.isDeleted) return undefined;
    const known = this.get(row.key);
    return known && stateOf(known).server.hasData ? undefined : standIn;
  }

  /** As `find`, but an unknown id gets an unloaded instance. */
  resolve(id: RecordId): Entity {
    return this.find(id) ?? this.addUnloaded(id);
  }

  /** As `resolve`, but blind to aliases, since the server may by now mean another record by a former slug. */
  resolveExactly(id: RecordId): Entity {
    const key = this.shape.keyOf(id);
    return this.get(key) ?? this.tombstones.get(key)?.entity ?? this.addUnloaded(id);
  }

  /** Every pooled record, and the new ones whose create is queued. */
  all(): readonly Entity[] {
    const records = this.records.values();
    const unsaved = [...this.queued].filter((entity) => stateOf(entity).life.isNew);
    return unsaved.length ? records.concat(unsaved) : records;
  }

  /** The id under which a record is pooled, whatever has been typed into it. */
  idOf(entity: Entity): RecordId | undefined {
    const { life, server } = stateOf(entity);
    return life.key === undefined || life.isStandIn
      ? undefined
      : this.shape.idIn(server.baseline, schemaOf(entity), server.defaults);
  }

  /** What others refer to a record by: its id or, while it is new, its token. */
  refOf(entity: Entity): RecordId {
    const { life } = stateOf(entity);
    if (life.isNew || life.isStandIn) return life.token ?? this.name(entity, newToken());
    return this.idOf(entity) ?? this.shape.check(entity);
  }

  /** Gives a new record the token by which others can refer to it. */
  name(entity: Entity, token: string): string {
    this.aliases.set(token, entity);
    this.unsaved.set(token, entity);
    stateOf(entity).life.name(token);
    return token;
  }

  /** A new record. It enters the identity map when the server has given it an id. */
  build(schema = this.schema): Entity {
    const entity = hydrate(schema, {}) as unknown as Entity;
    stateOf(entity).life.beginAsNew();
    return entity;
  }

  addUnloaded(id: RecordId, values = this.shape.fieldsOf(id)): Entity {
    const entity = hydrate(this.schema, {}) as unknown as Entity;
    imply(entity, values);
    this.add(this.shape.keyOf(id), entity);
    return entity;
  }

  /** Pools a record under `key`. If it had another, relations that hold that one still find it. */
  add(key: Key, entity: Entity): void {
    const { life } = stateOf(entity);
    if (life.key !== undefined) {
      this.records.delete(life.key);
      this.aliases.set(life.key, entity);
    }
    life.enter(key);
    this.admit(key, entity);
  }

  /** Pools a record whose state has this key already. */
  admit(key: Key, entity: Entity): void {
    this.tombstones.remove(key);
    this.retention.hold(key, entity);
  }

  /** The id that an unloaded instance was made for names the record under `key`, as `/users/me` does. */
  resolveAlias(unloaded: Entity, key: Key): void {
    if (this.get(key) ?? this.tombstones.get(key)) this.drop(unloaded);
    else this.add(key, unloaded);
  }

  /** Makes a dropped object a copy of `entity`, which its key names from now on. */
  redirect(dropped: Entity, entity: Entity): void {
    const state = stateOf(dropped);
    this.aliases.set(state.life.key!, entity);
    this.addresses?.note(entity, dropped);
    state.ensureLineage().standFor(entity);
  }

  /** Takes out a record that the server has deleted, and leaves a tombstone. */
  delete(entity: Entity, stamp: number): void {
    const { life } = stateOf(entity);
    life.markDeleted();
    this.remove(entity);
    if (life.key !== undefined) this.tombstones.add(life.key, { entity, stamp });
  }

  /** Takes out a record that the server may well still have. */
  drop(entity: Entity): void {
    stateOf(entity).life.markDropped();
    this.remove(entity);
  }

  clear(): void {
    for (const entity of this.all()) {
      const { life, writes } = stateOf(entity);
      life.markDropped();
      writes?.clearQueue();
    }
    this.addresses?.clear();
    for (const store of [this.records, this.tombstones, this.aliases, this.withQueuedWrites]) store.clear();
  }

  get followsQueryRows(): boolean {
    return !!this.addresses;
  }

  follow(change: Change): void {
    if (change.type === 'arrived' || change.type === 'saved') this.addresses?.note(change.entity);
    if (change.type === 'edited') this.retention.keep(change.entity);
    if (change.type === 'saved') replaceToken(change.entity);
    if (change.type === 'write') this.noteQueue(change.entity);
  }

  private noteQueue(entity: Entity): void {
    const { isQueued, life } = stateOf(entity);
    if (isQueued && !life.isDeleted) {
      this.withQueuedWrites.add(entity);
      this.retention.keep(entity);
    } else {
      this.withQueuedWrites.delete(entity);
    }
  }

  private remove(entity: Entity): void {
    const { key } = stateOf(entity).life;
    if (key !== undefined && this.get(key) === entity) this.records.delete(key);
    this.withQueuedWrites.delete(entity);
  }
}

/** Whether a record has data and is not deleted. */
export function isPresent(entity: Entity): boolean {
  const state = stateOf(entity);
  return !state.isGone && (state.server.hasData || state.life.isNew);
}
