import { alignWithNative } from '../core/compiled-classes.js';
import { fail } from '../core/errors.js';
import { isMark, isObject, type Wire } from '../core/json.js';
import { factoryOf } from '../core/subclassing.js';
import type { Field, Fields } from './field.js';
import { propertyName, wireName, type KeyStyle } from '../core/key-styles.js';
import type { Owner } from './owner.js';
import type { Relation } from './relation.js';
import { peekState } from './state.js';

export interface ModelType {
  new (): object;
  fields?: Fields;
  keys?: KeyStyle;
}

/** One property and its name on the wire. */
export interface Slot {
  name: string;
  wire: string;
  field: Field | undefined;
  nested: Schema | undefined;
}

/** Where the keys of a record go. Records with the same keys share one, so a reply works it out once. */
export interface Layout {
  keys: string[];
  /** A key with no slot, such as one that a method has, stays in the baseline and goes back on a save. */
  slots: Slot[];
  byName: Map<string, Slot>;
  /** The slots that are declared in `fields`. */
  declared: Slot[];
  /** The class's defaults that these keys leave standing. */
  missing: Slot[];
  /** Every key is a property of the same name, with no conversion. */
  verbatim: boolean;
}

const SCHEMA = Symbol();
const LAYOUTS_KEPT = 16;

/** The schemas of one manager, or of the models that have none. */
export class Schemas {
  readonly #cache = new WeakMap<ModelType, Partial<Record<KeyStyle, Schema>>>();

  constructor(
    readonly owner?: Owner,
    readonly conventions: { keys?: KeyStyle; bareRelations?: boolean } = {},
  ) {}

  of(type: ModelType, inherited = this.conventions.keys): Schema {
    if (!this.#cache.has(type)) {
      alignWithNative(type);
      this.#cache.set(type, {});
    }
    const style = type.keys ?? inherited ?? 'camel';
    return (this.#cache.get(type)![style] ??= new Schema(type, style, this));
  }
}

export const standalone = /* @__PURE__ */ new Schemas();

export const schemaOf = (model: object): Schema =>
  (model as { [SCHEMA]?: Schema })[SCHEMA] ?? standalone.of(model.constructor as ModelType);

export const fieldsOf = (type: ModelType | null): Fields =>
  type?.fields ? { ...fieldsOf(Object.getPrototypeOf(type)), ...type.fields } : {};

/** A model class as one manager uses it. */
export class Schema {
  readonly owner: Owner | undefined;
  readonly fields: Map<string, Field>;
  readonly relations: Relation[] = [];
  /** A subclass whose prototype leads here, since the prototype is all that `angular.copy` shares. */
  readonly bound: ModelType;
  /** Property names by the wire names that `fields` declares. */
  readonly #declared = new Map<string, string>();
  readonly #layouts: Layout[] = [];
  readonly #instantiate: () => object;
  #sample?: Wire;

  constructor(
    readonly type: ModelType,
    readonly style: KeyStyle,
    readonly family: Schemas,
  ) {
    if (!['camel', 'snake', 'pascal'].includes(style)) {
      fail('config', `${type.name}.keys is "${style}". Use "camel", "snake" or "pascal".`);
    }
    this.owner = family.owner;
    this.bound = Object.defineProperty(class extends type {}, 'name', { value: type.name });
    Object.defineProperties(this.bound.prototype, {
      [SCHEMA]: { value: this },
      constructor: { value: type },
    });
    this.#instantiate = factoryOf(type, this.bound);
    this.fields = new Map(Object.entries(fieldsOf(type)));
    // A subtype shares the relations that it inherits, so that a record's lists outlive a change of its class.
    const root = this.owner?.schema?.type;
    const parent =
      root && type.prototype instanceof root ? family.of(Object.getPrototypeOf(type)) : undefined;
    for (const [name, field] of [...this.fields]) {
      if (!isObject(field as unknown))
        fail('config', `${type.name}.fields.${name} is no field. Call field.date(), say.`);
      const isInherited = parent?.style === style && fieldsOf(parent.type)[name] === field;
      const relation = field.relate && (isInherited ? parent.relation(name) : field.relate(this, name));
      if (relation) {
        Object.defineProperty(this.bound.prototype, name, relation.accessor);
        this.relations.push(relation);
        this.fields.delete(name);
        this.fields.set(relation.key, relation.keyField);
        this.#declared.set(relation.keyWire, relation.key).set(relation.bareWire, relation.key);
      } else if (!field.local) this.#declared.set(field.wire ?? wireName(name, style), name);
    }
  }

  /** An instance that holds nothing but the class's defaults. */
  get sample(): Wire {
    return (this.#sample ??= checkStatics(this.create(), this.type));
  }

  create(): Wire {
    const model = this.#instantiate() as Wire;
    for (const relation of this.relations) relation.uncover(model);
    return model;
  }

  /** Makes an existing object an instance of this schema. It gains the defaults that it lacks. */
  adopt(model: object): Wire {
    if (Object.getPrototypeOf(model) !== this.bound.prototype) {
      const state = peekState(model);
      if (state && schemaOf(model).owner !== this.owner) state.links = undefined;
      Object.setPrototypeOf(model, this.bound.prototype);
      for (const relation of this.relations) relation.uncover(model as Wire);
      for (const [name, value] of Object.entries(this.create())) {
        if (!Object.hasOwn(model, name)) (model as Wire)[name] = value;
      }
    }
    return model as Wire;
  }

  /** The schema that a model, which may be of a subclass, has where this one is expected. */
  for(model: object): Schema {
    return this.family.of(schemaOf(model).type, this.style);
  }

  relation(name: string): Relation | undefined {
    return this.relations.find((relation) => relation.name === name || relation.key === name);
  }

  /** The slot of a property, or nothing where that name cannot hold server data. */
  slot(name: string, wire?: string): Slot | undefined {
    const field = this.fields.get(name);
    const taken = name in this.bound.prototype || isMark(name) || typeof this.sample[name] === 'function';
    if (taken || field?.local) return undefined;
    wire ??= field?.wire ?? wireName(name, this.style);
    if ((this.#declared.get(wire) ?? (field?.wire ? undefined : name)) !== name) return undefined;
    return { name, wire, field, nested: field?.model && this.family.of(field.model, this.style) };
  }

  nameOf(wire: string): string {
    return this.#declared.get(wire) ?? propertyName(wire, this.style);
  }

  layout(record: Wire): Layout {
    for (const layout of this.#layouts) if (hasKeys(record, layout.keys)) return layout;

    const keys = Object.keys(record);
    const byName = new Map<string, Slot>();
    for (const wire of keys) {
      const slot = this.slot(this.nameOf(wire), wire);
      // Of two spellings of one name, the regular one gets the property.
      if (slot && (!byName.has(slot.name) || wire === this.slot(slot.name)?.wire))
        byName.set(slot.name, slot);
    }
    const slots = [...byName.values()];
    const missing = Object.keys(this.sample).flatMap((name) =>
      byName.has(name) || this.sample[name] === undefined ? [] : (this.slot(name) ?? []),
    );
    const verbatim = slots.filter(({ name, wire, field }) => name === wire && !field).length === keys.length;
    const layout = { keys, slots, byName, missing, verbatim, declared: slots.filter((slot) => slot.field) };
    if (this.#layouts.unshift(layout) > LAYOUTS_KEPT) this.#layouts.pop();
    return layout;
  }

  /** The name that a property has in this record, or would have. */
  wireOf(name: string, record: Wire = {}): string {
    return (this.layout(record).byName.get(name) ?? this.slot(name))?.wire ?? name;
  }
}

/** Without `static`, a declaration would pass for a default, and be sent to the server. */
function checkStatics(sample: Wire, type: ModelType): Wire {
  const { fields, keys } = { ...sample } as { fields?: Fields; keys?: unknown };
  const isField = (field?: Field) => typeof (field?.read ?? field?.relate ?? field?.model) === 'function';
  const name = Object.values(fields ?? {}).some(isField)
    ? 'fields'
    : (keys === 'snake' || keys === 'pascal') && 'keys';
  return name
    ? fail(
        'config',
        `${type.name} has ${name} as an instance field. Write static ${name}, or put it in extend's second argument.`,
      )
    : sample;
}

function hasKeys(record: Wire, keys: string[]): boolean {
  let index = 0;
  for (const key in record) if (key !== keys[index++]) return false;
  return index === keys.length;
}
