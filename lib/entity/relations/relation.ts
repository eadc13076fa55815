import { fail } from '../../core/errors.js';
import { isId, keyOf, sameId, tokensIn } from '../../core/ids.js';
import { isObject, isPlain, own, put, type Wire } from '../../core/json.js';
import { wireName } from '../../core/key-styles.js';
import type { Task } from '../../core/task.js';
import { peekState, startState } from '../../record/state.js';
import { refuseValue } from '../../schema/convert.js';
import type { Field, FieldOptions, RelationField } from '../../schema/field.js';
import { schemaOf, type Schema } from '../../schema/schema.js';
import type { Row } from '../arrival.js';
import { sharedOf, stateOf } from '../drafts.js';
import { Entity } from '../entity.js';
import { ownerOf, type Owner } from '../owner.js';
import { noteReferrer } from './tokens.js';

/** The options of `field.one` and `field.many`. */
export interface RelationOptions extends FieldOptions {
  /** The own property that holds the id or ids: `authorId` for `author`, `tagIds` for `tags`. */
  key?: string;
}

/** A relation on the other side whose lists edit this one's key, as `author.books` edits `book.authorId`. */
export interface InverseSide {
  takeEditsAbout(child: Wire, isThorough: boolean): void;
}

/** By relation, what a model keeps about it besides the key. */
export function linksOf(model: object): Record<string, unknown> {
  const state = model instanceof Entity ? stateOf(model) : (peekState(model) ?? startState(model, {}));
  return state.ensureLinks();
}

/** A schema knows its relations only as `RelationField`s, but each of them is a `Relation`. */
export const relationsOf = (schema: Schema): readonly Relation[] => schema.relations as Relation[];

export const relationOf = (schema: Schema, name: string) => schema.relation(name) as Relation | undefined;

/**
 * One declared relation, for all the models of a class: an accessor on the prototype (`author`) over an own property,
 * the key (`authorId`). The key is the truth, and is compared, merged and saved like any other field. This class
 * translates between the key and what the server or the app puts in its place.
 */
export abstract class Relation implements RelationField {
  abstract readonly many: boolean;
  /** The wire names of the key and of the relation itself. A server may send the ids under either. */
  readonly keyWire: string;
  readonly bareWire: string;
  /** How the key is read and written. Its `wire` follows the name that the server is seen to use. */
  readonly keyField: Field;
  readonly accessor = accessorOf(this);
  /** Those of the other side that are in use. */
  readonly inverses: InverseSide[] = [];

  private hasSeenKeyWire = false;
  /** The `typeof` of the ids that the server has sent for this relation. */
  private readonly idTypes = new Set<string>();
  private foundTarget: Owner<Entity> | undefined;
  /** By the data that the app assigned, the new record made of it. A widget assigns the same data again and again. */
  private readonly built = new WeakMap<object, Entity>();

  constructor(
    readonly schema: Schema,
    readonly name: string,
    readonly key: string,
    readonly service: string,
    options: RelationOptions,
  ) {
    this.keyWire = wireName(key, schema.style);
    this.bareWire = options.wire ?? wireName(name, schema.style);
    const isBare = options.wire !== undefined || schema.family.conventions.bareRelations;
    this.keyField = {
      ...options,
      wire: isBare ? this.bareWire : this.keyWire,
      write: (ids, previous) => this.writeKey(ids, previous),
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
    return (this.foundTarget ??= this.owner?.related(this.service));
  }

  get isManaged(): boolean {
    return !!this.target;
  }

  uncover(model: Wire): void {
    if (!Object.hasOwn(model, this.name)) return;
    const value = model[this.name];
    delete model[this.name];
    if (value !== undefined) this.set(model, value);
  }

  takeEdits(model: Wire, isThorough: boolean): void {
    for (const inverse of this.inverses) inverse.takeEditsAbout(model, isThorough);
  }

  // From the server to the key.

  /** The record with this relation under one name, and as ids. The records that were inside it are added to `row`. */
  normalise(record: Wire, row: Row): Wire {
    const { keyWire, bareWire } = this;
    const keyed = own(record, keyWire);
    const bare = own(record, bareWire);
    if (this.keyField.local || (keyed === undefined && bare === undefined)) return record;
    const bareIds = bare === undefined ? undefined : this.extract(bare, row, record);
    const hasKeyWire = keyed !== undefined && keyWire !== bareWire;
    const ids = hasKeyWire ? this.extract(keyed, row, record) : bareIds;

    this.hasSeenKeyWire ||= hasKeyWire;
    this.keyField.wire = this.hasSeenKeyWire ? keyWire : bareWire;
    if (bare === undefined && ids === keyed) return record;
    // Built key by key, because deleting one would make an object slow to read.
    const result: Wire = {};
    for (const name in record) {
      if (name !== keyWire && name !== bareWire) put(result, name, record[name]);
      else if (ids !== undefined) put(result, this.keyField.wire, ids);
    }
    return result;
  }

  respell(record: Wire): Wire {
    if (!this.hasSeenKeyWire || !Object.hasOwn(record, this.bareWire)) return record;
    const { [this.bareWire]: ids, ...rest } = record;
    return { [this.keyWire]: ids, ...rest };
  }

  /** The id of one related value in a reply. An embedded record is added to `row`. */
  protected extractOne(value: unknown, row: Row, implied?: Wire): unknown {
    if (value === null || value === '') return value;
    if (isId(value)) {
      // `'5'` tells nothing: many servers send a foreign key as text, and the id itself as a number.
      if (keyOf(value) === value) this.idTypes.add(typeof value);
      return value;
    }
    if (!isObject(value)) this.refuse(value, 'bad-reply');
    const child = this.target!.prepare(value, implied);
    (row.embedded ??= []).push(child);
    return this.target!.idIn(child.record, child.schema, implied);
  }

  // From the app to the key.

  /**
   * What an assigned value stands for. A draft or a copy gives its shared object, data gives its id, and data with
   * no id gives a new record. With no manager, data stands for itself.
   */
  interpret(value: unknown): unknown {
    const { target } = this;
    if (isId(value)) return value;
    if (value instanceof Entity) return this.checkManager(sharedOf(value));
    if (!isPlain(value)) return this.refuse(value, 'bad-id');
    if (!target) return value;
    // A JSON copy of a record, as drag and drop makes, has the server's spelling.
    const id = target.idIn(value) ?? target.idIn(value, target.schema);
    if (id !== undefined) return id;
    if (!this.built.has(value)) this.built.set(value, target.build(value));
    return this.built.get(value);
  }

  /** What the key of `model` holds for a result of `interpret`. */
  idFor(model: Wire, related: unknown): unknown {
    if (!isObject(related)) return related;
    if (!(related instanceof Entity))
      return this.target ? related : (related.id ?? this.refuse(related, 'bad-id'));
    const owner = ownerOf<Entity>(schemaOf(related));
    if (!owner) return related.id ?? null;
    if (stateOf(related).life.isNew) noteReferrer(related, model, this.key);
    return owner.refOf(related);
  }

  /** Text that can be no id, because the server's ids are numbers. A typeahead writes such text while one types. */
  isStrayText(value: unknown): value is string {
    if (typeof value !== 'string' || value === '' || keyOf(value) !== value) return false;
    const { idTypes, target } = this;
    if (!target || idTypes.has('string') || target.idTypes.has('string')) return false;
    if (!idTypes.has('number') && !target.idTypes.has('number')) return false;
    // An alias, as in `one('me')`, names a record all the same.
    const named = target.find(value);
    const isAlias = !!named && (named.$loaded || named.$loading);
    return !isAlias && !tokensIn(value).length;
  }

  /** Publishes an assignment. Initialisers make them too, before the model has a state. */
  noteEdit(model: Wire): void {
    if (model instanceof Entity && peekState(model)) this.owner?.noteEdit(model);
  }

  private checkManager(entity: Entity): Entity {
    if (!this.target || ownerOf(schemaOf(entity)) === this.target) return entity;
    return fail(
      'config',
      `${this.schema.type.name}.${this.name} takes records of the manager "${this.service}".`,
    );
  }

  // From the key to the server.

  idsIn(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.idsIn(item));
    const target = this.owner?.relatedInUse(this.service);
    if (!target) return isObject(value) ? (value.id ?? value) : value;
    if (value instanceof Entity) return target.refOf(sharedOf(value));
    const id = isPlain(value) ? target.idIn(value) : value;
    const present = this.presentId(id);
    return sameId(id, present) ? id : present;
  }

  /** Stray text is written as `undefined`, like an invalid input, so a save keeps the server's value. */
  private writeKey(ids: unknown, previous: unknown): unknown {
    if (Array.isArray(ids)) {
      const written = ids.map((id, index) => this.writeKey(id, own(previous, String(index))));
      return written.filter((id) => id !== undefined);
    }
    if (sameId(ids, previous)) return previous;
    return this.isStrayText(ids) ? undefined : this.presentId(ids);
  }

  /** An id in the server's own type, and a token or a former id as the id that it has become. */
  private presentId(id: unknown): unknown {
    const entity = isId(id) ? this.target?.find(id) : undefined;
    return entity ? this.target!.refOf(entity) : id;
  }

  refuse(value: unknown, code: 'bad-id' | 'bad-reply'): never {
    return refuseValue(this.schema, this.name, value, 'expected a record or its id', code);
  }

  refuseUnmanaged(): never {
    const cure = 'Assign the record itself.';
    return fail('config', `This ${this.schema.type.name} has no manager to find its ${this.name}. ${cure}`);
  }
}

function accessorOf(relation: Relation): PropertyDescriptor & ThisType<Wire> {
  return {
    get() {
      return relation.get(this);
    },
    set(value) {
      // Babel's loose mode turns a field with no initialiser, `author;`, into `this.author = undefined`.
      if (value === undefined && schemaOf(this).isConstructing) return;
      relation.set(this, value);
    },
  };
}
