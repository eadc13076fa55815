import { describe, fail } from '../core/errors.js';
import { newToken, type Key, type RecordId } from '../core/ids.js';
import { isObject, type Wire } from '../core/json.js';
import { WeakValueMap } from '../core/weak-value-map.js';
import { isDirty } from '../model/changes.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { hydrate, imply } from '../model/hydrate.js';
import { schemaOf, type Layout, type Schema } from '../model/schema.js';
import { hasData } from '../model/state.js';
import { IdentityMap } from './identity-map.js';
import type { KeyShape } from './key-shape.js';

/** How many deletions are remembered while no read is in flight. */
const GRAVES_KEPT = 1000;
const SLICE = 2000;

/** Which object stands for which id. */
export class Pool {
  revision = 0;
  readonly #records = new IdentityMap<Entity>();
  /** Deleted records, each with the stamp of its deletion: a reply that is older must not bring it back. */
  readonly graves = new Map<Key, { entity: Entity; stamp: number }>();
  /** Other names for a record: its token, a slug that it had, or the `me` of `/users/me`. */
  readonly aliases = new WeakValueMap<Key, Entity>();
  /** The records that have a stored write. */
  readonly queued = new Set<Entity>();
  /** How many records the release under way may still look at. Edited ones stay, so it must end somewhere. */
  #unexamined = 0;

  constructor(
    readonly schema: Schema,
    readonly shape: KeyShape,
    readonly retain: number,
    /** The new records of the whole app, by token. */
    readonly unsaved: WeakValueMap<string, Entity>,
    readonly isReading: () => boolean,
  ) {}

  get(key: Key): Entity | undefined {
    return this.#records.get(key);
  }

  /** The baseline of a record of which any data has come. */
  baseOf(key: Key): Wire | undefined {
    const entity = this.get(key);
    return entity && hasData(stateOf(entity)) ? stateOf(entity).base : undefined;
  }

  find(id: RecordId): Entity | undefined {
    const key = this.shape.keyOf(id);
    return this.get(key) ?? this.graves.get(key)?.entity ?? this.aliases.get(key);
  }

  resolve(id: RecordId): Entity {
    return this.find(id) ?? this.addUnloaded(id);
  }

  all(): readonly Entity[] {
    const records = this.#records.values();
    const unsaved = [...this.queued].filter((entity) => stateOf(entity).isNew);
    return unsaved.length ? records.concat(unsaved) : records;
  }

  idOf(entity: Entity): RecordId | undefined {
    const { key, base, defaults } = stateOf(entity);
    return key === undefined ? undefined : this.shape.idIn(base, schemaOf(entity), defaults);
  }

  refOf(entity: Entity): RecordId {
    const state = stateOf(entity);
    if (state.isNew) return state.token ?? this.name(entity, newToken());
    return this.idOf(entity) ?? this.shape.check(entity);
  }

  /** Gives a new record the token by which others can refer to it. */
  name(entity: Entity, token: string): string {
    this.aliases.set(token, entity);
    this.unsaved.set(token, entity);
    return (stateOf(entity).token = token);
  }

  build(schema = this.schema): Entity {
    const entity = hydrate(schema, {}) as unknown as Entity;
    stateOf(entity).isNew = true;
    return entity;
  }

  addUnloaded(id: RecordId): Entity {
    const entity = hydrate(this.schema, {}) as unknown as Entity;
    this.imply(entity, this.shape.fieldsOf(id));
    this.add(this.shape.keyOf(id), entity);
    return entity;
  }

  imply(entity: Entity, values: Wire | undefined): void {
    for (const name in values) imply(entity, schemaOf(entity), name, values[name]);
  }

  add(key: Key, entity: Entity): void {
    stateOf(entity).key = key;
    this.revision++;
    if (this.graves.size) this.graves.delete(key);
    this.#hold(key, entity);
  }

  /** Holds a record strongly again. */
  keep(entity: Entity): void {
    const { key } = stateOf(entity);
    if (key !== undefined && this.get(key) === entity) this.#hold(key, entity);
  }

  /** A list is letting go of these. Any that were edited while they were held only weakly must not go with it. */
  rescue(entities: readonly Entity[], staying: readonly Entity[] = []): void {
    const weak = entities.filter((entity) => this.#records.isWeak(stateOf(entity).key!));
    if (!weak.length) return;
    const safe = new Set(staying);
    const step = () => {
      for (const entity of weak.splice(-SLICE)) if (!safe.has(entity) && !isIdle(entity)) this.keep(entity);
      if (weak.length) setTimeout(step);
    };
    step();
  }

  /** Pools a record under another key. Relations that hold the old one still find it. */
  move(entity: Entity, key: Key): void {
    const state = stateOf(entity);
    if (state.key !== undefined) {
      this.#records.delete(state.key);
      this.aliases.set(state.key, entity);
      (state.formerKeys ??= []).push(state.key);
    }
    this.add(key, entity);
  }

  bury(entity: Entity, stamp: number): void {
    const state = stateOf(entity);
    state.deleted = state.buried = true;
    this.#remove(entity);
    if (state.key !== undefined) {
      this.graves.delete(state.key);
      this.graves.set(state.key, { entity, stamp });
    }
    if (this.isReading()) return;
    for (const key of this.graves.keys()) {
      if (this.graves.size <= GRAVES_KEPT) break;
      this.graves.delete(key);
    }
  }

  isBuried(entity: Entity): boolean {
    return !!stateOf(entity).buried;
  }

  drop(entity: Entity): void {
    stateOf(entity).dropped = true;
    this.#remove(entity);
  }

  clear(): void {
    for (const entity of this.all()) Object.assign(stateOf(entity), { dropped: true, queued: undefined });
    for (const store of [this.#records, this.graves, this.aliases, this.queued]) store.clear();
    this.revision++;
  }

  /** The id of a record from the server, which must have one. */
  requireId(record: unknown, schema: Schema, implied?: Wire, layout?: Layout): RecordId {
    const { names, modelName } = this.shape;
    const id = isObject(record) ? this.shape.idIn(record, schema, implied, layout) : undefined;
    if (id !== undefined) return id;
    const cure = "Check the manager's key and dialect; an id is a string or a number below 2^53.";
    return fail(
      'bad-reply',
      `A ${modelName} needs its ${names.join(' and ')}, but ${describe(record)} came. ${cure}`,
    );
  }

  #remove(entity: Entity): void {
    const { key } = stateOf(entity);
    if (key !== undefined && this.get(key) === entity) this.#records.delete(key);
    this.queued.delete(entity);
    this.revision++;
  }

  #hold(key: Key, entity: Entity): void {
    this.#records.set(key, entity);
    if (this.#records.held <= this.retain) return;
    // Looking for edits takes time, and nothing can be collected before this task ends anyway.
    if (!this.#unexamined) setTimeout(() => this.#release());
    this.#unexamined = this.#records.held;
  }

  /** One slice of the work. A larger excess gets larger slices, so that loading cannot outrun it. */
  #release(): void {
    const excess = this.#records.held - this.retain;
    const count = Math.min(excess, Math.max(SLICE, excess >> 2));
    this.#unexamined = count > 0 ? Math.max(this.#unexamined - count, 0) : 0;
    this.#records.trim(count, isIdle);
    if (this.#unexamined) setTimeout(() => this.#release());
  }
}

/** Whether a record has data and is not deleted. */
export function isPresent(entity: Entity): boolean {
  const state = stateOf(entity);
  return !state.deleted && (hasData(state) || !!state.isNew);
}

function isIdle(entity: Entity): boolean {
  const { saving, queued, loading } = stateOf(entity);
  try {
    return !saving && !loading && !queued?.length && !isDirty(entity);
  } catch {
    // A value that cannot be written is certainly not the server's.
    return false;
  }
}
