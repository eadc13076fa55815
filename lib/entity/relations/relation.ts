import { fail } from '../../core/errors.js';
import { isId, sameId, type RecordId } from '../../core/ids.js';
import { equal, isObject, isPlain, own, put, type Wire } from '../../core/json.js';
import type { Task } from '../../core/task.js';
import { sharedOf, stateOf } from '../drafts.js';
import { Entity } from '../entity.js';
import type { Field, FieldOptions, RelationField } from '../../schema/field.js';
import { wireName } from '../../core/key-styles.js';
import { refuseValue } from '../../schema/convert.js';
import type { Row } from '../arrival.js';
import { ownerOf, type Owner } from '../owner.js';
import { noteReferrer } from './tokens.js';
import { schemaOf, type Schema } from '../../schema/schema.js';
import { peekState, startState } from '../../record/state.js';

/** The options of `field.one` and `field.many`. */
export interface RelationOptions extends FieldOptions {
  /** The own property that holds the id or ids: `authorId` for `author`, `tagIds` for `tags`. */
  key?: string;
}

export function linksOf(model: object): Record<string, unknown> {
  const state = model instanceof Entity ? stateOf(model) : (peekState(model) ?? startState(model, {}));
  return state.ensureLinks();
}

/** A schema knows its relations only as `RelationField`s, but each of them is a `Relation`. */
export const relationsOf = (schema: Schema): readonly Relation[] => schema.relations as Relation[];

export const relationOf = (schema: Schema, name: string) => schema.relation(name) as Relation | undefined;

/** An accessor on the prototype, over an own property (the key) that holds ids. */
export abstract class Relation implements RelationField {
  abstract readonly many: boolean;
  /** The wire names of the key and of the relation itself. A server may send the ids under either. */
  readonly keyWire: string;
  readonly bareWire: string;
  /** How the key is read and written. Its `wire` follows the name that the server is seen to use. */
  readonly keyField: Field;
  readonly accessor = accessorOf(this);
  /** How often the relation has been assigned, on any model. */
  assigned = 0;
  #sawKey = false;
  #target?: Owner<Entity>;

  constructor(
    readonly schema: Schema,
    readonly name: string,
    readonly key: string,
    readonly service: string,
    options: RelationOptions,
  ) {
    this.keyWire = wireName(key, schema.style);
    this.bareWire = options.wire ?? wireName(name, schema.style);
    const bare = options.wire !== undefined || schema.family.conventions.bareRelations;
    this.keyField = {
      ...options,
      wire: bare ? this.bareWire : this.keyWire,
      write: (value, previous) =>
        Array.isArray(value)
          ? value.map((id, index) => this.#writeId(id, own(previous, String(index))))
          : this.#writeId(value, previous),
    };
  }

  abstract get(model: Wire): unknown;
  abstract set(model: Wire, value: unknown): void;
  /** Loads the related records that are not in the pool whole. */
  abstract load(model: Wire, options: object): Task<unknown>;
  /** Replaces the embedded records in `value` with their ids. `undefined` leaves the field out. */
  protected abstract extract(value: unknown, row: Row, record: Wire): unknown;

  /** The manager on this side. */
  get owner(): Owner<Entity> | undefined {
    return ownerOf(this.schema);
  }

  /** The manager on the other side. It is looked up late, as two managers may need each other. */
  get target(): Owner<Entity> | undefined {
    return (this.#target ??= this.owner?.related(this.service));
  }

  get isManaged(): boolean {
    return !!this.target;
  }

  /** A field initialiser (`author = null`) hides the accessor behind an own property. This removes it. */
  uncover(model: Wire): void {
    if (!Object.hasOwn(model, this.name)) return;
    const value = model[this.name];
    delete model[this.name];
    if (value !== undefined) this.set(model, value);
  }

  normalise(record: Wire, row: Row): Wire {
    const { keyWire, bareWire } = this;
    const [key, bare] = [own(record, keyWire), own(record, bareWire)];
    if (this.keyField.local || (key === undefined && bare === undefined)) return record;
    const fromBare = bare === undefined ? undefined : this.extract(bare, row, record);
    const keyed = key !== undefined && keyWire !== bareWire;
    const ids = keyed ? this.extract(key, row, record) : fromBare;

    this.#sawKey ||= keyed;
    this.keyField.wire = this.#sawKey ? keyWire : bareWire;
    if (bare === undefined && ids === key) return record;
    // Built key by key, because deleting one would make an object slow to read.
    const result: Wire = {};
    for (const name in record) {
      if (name !== keyWire && name !== bareWire) put(result, name, record[name]);
      else if (ids !== undefined) put(result, this.keyField.wire, ids);
    }
    return result;
  }

  /** Renames the ids in a baseline that dates from before the server showed the key's own name. */
  respell(record: Wire): Wire {
    if (!this.#sawKey || !Object.hasOwn(record, this.bareWire)) return record;
    const { [this.bareWire]: ids, ...rest } = record;
    return { [this.keyWire]: ids, ...rest };
  }

  /** The present ids of records, copies, wire data or ids, which may be former ones. It changes nothing. */
  idsIn(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.idsIn(item));
    const target = this.owner?.relatedInUse(this.service);
    if (!target) return isObject(value) ? (value.id ?? value) : value;
    if (value instanceof Entity) return target.refOf(sharedOf(value));
    const id = isPlain(value) ? target.idIn(value) : value;
    const present = this.#writeId(id, undefined);
    return sameId(id, present) ? id : present;
  }

  /** The id of one related value in a reply. An embedded record is added to `row`. */
  protected extractOne(value: unknown, row: Row, implied?: Wire): unknown {
    if (value === null || value === '' || isId(value)) return value;
    if (!isObject(value))
      refuseValue(this.schema, this.name, value, 'expected a record or its id', 'bad-reply');
    const child = this.target!.prepare(value, implied);
    (row.embedded ??= []).push(child);
    return this.target!.idIn(child.record, child.schema, implied);
  }

  /** What the key holds for a value that the app assigned: a record, a copy of one, wire data or an id. */
  protected idFor(model: Wire, value: unknown): unknown {
    if (isId(value)) return value;
    if (!(value instanceof Entity)) {
      const id = isPlain(value) ? (this.target ? this.target.idIn(value) : value.id) : undefined;
      return id ?? refuseValue(this.schema, this.name, value, 'expected a record or its id', 'bad-id');
    }
    const entity = sharedOf(value);
    const owner = ownerOf<Entity>(schemaOf(entity));
    if (this.target && owner !== this.target) {
      fail('config', `${this.schema.type.name}.${this.name} takes records of the manager "${this.service}".`);
    }
    if (!owner) return (entity as Entity & Wire).id ?? null;
    if (stateOf(entity).life.isNew) noteReferrer(entity, model, this.key);
    return owner.refOf(entity);
  }

  /** Notes an assignment. Initialisers make them too, before the model has a state. */
  protected touch(model: Wire): void {
    this.assigned++;
    if (model instanceof Entity && peekState(model)) this.owner?.noteEdit(model);
  }

  /** An id goes back in the server's own type, and a token as the id that it has become. */
  #writeId(id: unknown, previous: unknown): unknown {
    if (sameId(id, previous)) return previous;
    const entity = isId(id) ? this.target?.find(id) : undefined;
    return entity ? this.target!.refOf(entity) : id;
  }

  protected noManager(): never {
    const { type } = this.schema;
    return fail(
      'config',
      `This ${type.name} has no manager to find its ${this.name}. Assign the record itself.`,
    );
  }
}

const accessorOf = (relation: Relation): PropertyDescriptor & ThisType<Wire> => ({
  get() {
    return relation.get(this);
  },
  set(value) {
    relation.set(this, value);
  },
});

interface Link {
  id: unknown;
  entity: object;
}

export class ToOne extends Relation {
  readonly many = false;

  constructor(schema: Schema, name: string, service: string, options: RelationOptions) {
    super(schema, name, options.key ?? `${name}Id`, service, options);
  }

  get(model: Wire): object | null {
    const id = model[this.key];
    const link = peekState(model)?.links?.[this.name] as Link | undefined;
    const linked = link && (Object.is(link.id, id) || equal(link.id, id)) ? link.entity : undefined;
    if (linked) {
      const state = peekState(linked);
      if (!state?.isGone && !state?.life.isDropped) return linked;
    }
    if (id == null || id === '') return null;

    const owner = this.target ?? (link && ownerOf(schemaOf(link.entity))) ?? this.noManager();
    const entity = owner.resolve(id as RecordId);
    linksOf(model)[this.name] = { id, entity };
    return stateOf(entity).isGone ? null : entity;
  }

  set(model: Wire, value: unknown): void {
    const id = value == null || value === '' ? null : this.idFor(model, value);
    // An invalid input writes `undefined`, which must not clear the relation on the server.
    model[this.key] = value === undefined ? undefined : id;
    const entity = value instanceof Entity ? sharedOf(value) : !this.target && isObject(value) && value;
    // A value such as `Money.from({ currency })` learns from the record where to look, and so do its copies.
    if (entity && !this.target && !(model instanceof Entity)) {
      ownerOf(schemaOf(entity))?.schema.family.of(this.schema.type, this.schema.style).adopt(model);
    }
    if (entity) linksOf(model)[this.name] = { id, entity };
    else delete peekState(model)?.links?.[this.name];
    this.touch(model);
  }

  *load(model: Wire, options: object): Task {
    const entity = this.get(model) as Entity | null;
    if (entity && !entity.$new) yield this.target!.get(this.target!.refOf(entity), options);
  }

  protected extract(value: unknown, row: Row): unknown {
    return this.extractOne(value, row);
  }
}
