import { fail } from '../core/errors.js';
import { equal, isObject, type Wire } from '../core/json.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { hydrate } from '../model/hydrate.js';
import { normalise } from '../model/normalise.js';
import type { Arrival, Owner, Row } from '../model/owner.js';
import { rebase } from '../model/rebase.js';
import { schemaOf, type ModelType, type Schema } from '../model/schema.js';
import { specialise } from '../model/specialise.js';
import { hasData } from '../model/state.js';
import { advance, compareVersions, stampOf } from './freshness.js';
import type { Pool } from './pool.js';

interface IntakeSettings {
  version: string | undefined;
  modelFor(data: Wire): ModelType | undefined;
  /** Hears of every record that entered the pool or whose baseline moved. */
  onChange(type: 'add' | 'change', entity: Entity): void;
}

/** Takes server data into a pool, in two steps: `prepare` may refuse it, and `commit` cannot. */
export class Intake {
  #hasSubtypes = false;

  constructor(
    readonly pool: Pool,
    readonly owner: Owner,
    readonly settings: IntakeSettings,
  ) {}

  prepare(data: unknown, implied?: Wire, known?: Schema): Row {
    const { pool, owner } = this;
    if (!isObject(data)) pool.requireId(data, pool.schema);
    const schema = known ?? this.schemaFor(data as Wire);
    const row: Row = { owner, schema, key: 0, record: data as Wire, implied, layout: undefined };
    row.record = normalise(schema, row.record, row);
    row.layout = schema.layout(row.record);
    row.key = pool.shape.keyOf(pool.requireId(row.record, schema, implied, row.layout));
    // A part may not tell the subtype that the record is known to have.
    const pooled = this.#hasSubtypes && pool.get(row.key);
    const isNarrower = pooled && schemaOf(pooled) !== schema && pooled instanceof schema.type;
    return isNarrower ? this.prepare(data, implied, schemaOf(pooled)) : row;
  }

  schemaFor(data: Wire): Schema {
    const { schema } = this.pool;
    const type = this.settings.modelFor(data) ?? schema.type;
    if (type === schema.type) return schema;
    if (!(type.prototype instanceof schema.type))
      fail('config', `modelFor must give a subclass of ${schema.type.name}.`);
    this.#hasSubtypes = true;
    return schema.family.of(type);
  }

  versionIn(row: Row): string | undefined {
    const { version } = this.settings;
    return version && row.schema.wireOf(version, row.record);
  }

  /** Whether the row's version is earlier than that of `base`. */
  isOlder(row: Row, base: Wire): boolean {
    return compareVersions(row.record, base, this.versionIn(row)) < 0;
  }

  /** Returns the object for the row. That is a deleted one when the row is older than the deletion. */
  commit(row: Row, arrival: Arrival): Entity {
    const { pool } = this;
    const { moment } = arrival;
    const grave = pool.graves.size ? pool.graves.get(row.key) : undefined;
    if (grave && grave.stamp > moment.stamp) return grave.entity;

    let entity = pool.get(row.key);
    const isFirst = !entity || !hasData(stateOf(entity));
    let changed = true;
    if (entity) {
      specialise(entity, row.schema);
      const state = stateOf(entity);
      const wasWhole = !!state.seen;
      if (state.failed && arrival.whole && moment.stamp > state.triedAt!) {
        if (state.error === state.failed) state.error = undefined;
        state.failed = undefined;
      }
      const next = advance(state, row.record, arrival, this.versionIn(row));
      changed = next !== state.base;
      if (changed) {
        if (state.etag) state.etag = undefined;
        rebase(entity, next, {}, wasWhole);
      }
    } else {
      entity = hydrate(row.schema, row.record, row.layout) as unknown as Entity;
      const state = stateOf(entity);
      if (arrival.whole) state.seen = moment;
      else state.stamps = new Map(Object.keys(row.record).map((key) => [key, moment.stamp]));
      pool.add(row.key, entity);
    }
    if (this.commitRelated(row, entity, arrival)) changed = true;
    if (isFirst || changed) this.settings.onChange(isFirst ? 'add' : 'change', entity);
    return entity;
  }

  /** Takes in what a row tells beyond its own fields, and says whether that gave the record a key. */
  commitRelated(row: Row, entity: Entity, arrival: Arrival): boolean {
    this.pool.revision++;
    const learnt = !!row.implied && this.#imply(entity, row.implied, arrival.moment.stamp);
    if (row.embedded) {
      const inner = { moment: arrival.moment, whole: false, exact: false, write: arrival.write };
      stateOf(entity).embedded = row.embedded.map((child) => child.owner.commit(child, inner));
    }
    if (row.after) for (const step of row.after) step(entity, arrival);
    return learnt;
  }

  #imply(entity: Entity, implied: Wire, stamp: number): boolean {
    const state = stateOf(entity);
    const { base, defaults, stamps } = state;
    this.pool.imply(entity, implied);
    if (state.defaults === defaults) return false;
    // An inverse list asks how new a key is.
    if (stamps)
      for (const name in implied) {
        const wire = schemaOf(entity).wireOf(name, base);
        if (!Object.hasOwn(base, wire) && stamp > stampOf(state, wire)) stamps.set(wire, stamp);
      }
    return !equal(state.defaults, defaults);
  }
}
