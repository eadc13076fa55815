import { getOrCreate } from '../core/collections.js';
import { alignWithNative } from '../core/compiled-classes.js';
import { fail } from '../core/errors.js';
import { isMark, isObject, type Wire } from '../core/json.js';
import { propertyName, wireName, type KeyStyle } from '../core/key-styles.js';
import { factoryOf } from '../core/subclassing.js';
import { peekState } from '../record/state.js';
import type { Field, Fields, ModelType, RelationField } from './field.js';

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

/** What a dialect says about the wire form. */
export interface Spelling {
  keys?: KeyStyle;
  bareRelations?: boolean;
  pivot?: string;
}

const SCHEMA = Symbol();
const LAYOUTS_KEPT = 16;

/** The schemas of one manager, whose model is `root`, or of the models that have no manager. */
export class Schemas {
  private readonly byType = new WeakMap<ModelType, Partial<Record<KeyStyle, Schema>>>();

  constructor(
    readonly root?: ModelType,
    readonly conventions: Spelling = {},
  ) {}

  of(type: ModelType, inherited = this.conventions.keys): Schema {
    if (!this.byType.has(type)) alignWithNative(type);
    const style = type.keys ?? inherited ?? 'camel';
    const byStyle = getOrCreate(this.byType, type, (): Partial<Record<KeyStyle, Schema>> => ({}));
    return (byStyle[style] ??= new Schema(type, style, this));
  }
}

export const standalone = /* @__PURE__ */ new Schemas();

export const schemaOf = (model: object): Schema =>
  (model as { [SCHEMA]?: Schema })[SCHEMA] ?? standalone.of(model.constructor as ModelType);

/** Whether the library has made this model, or a copy of one, through a schema. */
export const hasSchema = (model: object): boolean => !!(model as { [SCHEMA]?: Schema })[SCHEMA];

export const fieldsOf = (type: ModelType | null): Fields =>
  type?.fields ? { ...fieldsOf(Object.getPrototypeOf(type)), ...type.fields } : {};

/** A model class as one manager uses it. */
export class Schema {
  readonly fields: Map<string, Field>;
  readonly relations: RelationField[] = [];
  /** The fields that hold nested models. */
  readonly nestedNames: string[] = [];
  /** A subclass whose prototype leads here, since the prototype is all that a copy shares with its source. */
  readonly bound: ModelType;
  /** Property names by the wire names that `fields` declares. */
  private readonly declared = new Map<string, string>();
  /** The latest first. */
  private readonly layouts: Layout[] = [];
  private readonly instantiate: () => object;
  private defaults: Wire | undefined;
  private constructorsRunning = 0;

  constructor(
    readonly type: ModelType,
    readonly style: KeyStyle,
    readonly family: Schemas,
  ) {
    if (!['camel', 'snake', 'pascal'].includes(style)) {
      fail('config', `${type.name}.keys is "${style}". Use "camel", "snake" or "pascal".`);
    }
    this.bound = Object.defineProperty(class extends type {}, 'name', { value: type.name });
    Object.defineProperties(this.bound.prototype, {
      [SCHEMA]: { value: this },
      constructor: { value: type },
    });
    this.instantiate = factoryOf(type, this.bound);
    this.fields = new Map(Object.entries(fieldsOf(type)));
    for (const [name, field] of [...this.fields]) this.declare(name, field);
  }

  /** An instance that holds nothing but the class's defaults. */
  get sample(): Wire {
    return (this.defaults ??= this.createSample());
  }

  private createSample(): Wire {
    // A default that is a related record gives the sample a state, which in turn asks for the sample.
    this.defaults = {};
    try {
      return checkStatics(this.create(), this.type);
    } finally {
      this.defaults = undefined;
      this.layouts.length = 0;
    }
  }

  /** The class's constructor is running, so what is assigned now is a default. */
  get isConstructing(): boolean {
    return this.constructorsRunning > 0;
  }

  create(): Wire {
    const model = this.construct();
    if (this.relations.length) for (const relation of this.relations) relation.uncover(model);
    return model;
  }

  private construct(): Wire {
    this.constructorsRunning++;
    try {
      return this.instantiate() as Wire;
    } finally {
      this.constructorsRunning--;
    }
  }

  /** Makes an existing object an instance of this schema. It gains the defaults that it lacks. */
  adopt(model: object): Wire {
    if (Object.getPrototypeOf(model) === this.bound.prototype) return model as Wire;
    const state = peekState(model);
    if (state && schemaOf(model).family !== this.family) state.forgetLinks();
    Object.setPrototypeOf(model, this.bound.prototype);
    for (const relation of this.relations) relation.uncover(model as Wire);
    for (const [name, value] of Object.entries(this.create())) {
      if (!Object.hasOwn(model, name)) (model as Wire)[name] = value;
    }
    return model as Wire;
  }

  /** The schema that a model, which may be of a subclass, has where this one is expected. */
  for(model: object): Schema {
    return this.family.of(schemaOf(model).type, this.style);
  }

  /** The relation that has this name, or this key. */
  relation(name: string): RelationField | undefined {
    return this.relations.find((relation) => relation.name === name || relation.key === name);
  }

  /** The slot of a property, or nothing where that name cannot hold server data. */
  slot(name: string, givenWire?: string): Slot | undefined {
    const field = this.fields.get(name);
    const isTaken = name in this.bound.prototype || isMark(name) || typeof this.sample[name] === 'function';
    if (isTaken || field?.local) return undefined;

    const wire = givenWire ?? field?.wire ?? wireName(name, this.style);
    const nameForWire = this.declared.get(wire) ?? (field?.wire ? undefined : name);
    if (nameForWire !== name) return undefined;
    return { name, wire, field, nested: field?.model && this.family.of(field.model, this.style) };
  }

  nameOf(wire: string): string {
    return this.declared.get(wire) ?? propertyName(wire, this.style);
  }

  /** The name that a property has in this record, or would have. */
  wireOf(name: string, record: Wire = {}): string {
    return (this.layout(record).byName.get(name) ?? this.slot(name))?.wire ?? name;
  }

  /** As `wireOf`, but in the spelling of recent records where that is not the regular one, such as `ID` for `Id`. */
  seenWireOf(name: string): string {
    const regular = this.wireOf(name);
    const seen = this.layouts.map(({ byName }) => byName.get(name)?.wire);
    return seen.find((wire) => wire !== undefined && wire !== regular) ?? regular;
  }

  layout(record: Wire): Layout {
    const latest = this.layouts[0];
    if (latest && hasKeys(record, latest.keys)) return latest;
    for (const layout of this.layouts) if (layout !== latest && hasKeys(record, layout.keys)) return layout;
    const layout = this.layOut(Object.keys(record));
    this.layouts.unshift(layout);
    if (this.layouts.length > LAYOUTS_KEPT) this.layouts.pop();
    return layout;
  }

  private declare(name: string, field: Field): void {
    if (!isObject(field as unknown)) {
      fail('config', `${this.type.name}.fields.${name} is no field. Call field.date(), say.`);
    }
    if (field.model) this.nestedNames.push(name);
    if (field.relate) {
      const relation = this.inheritedRelation(name, field) ?? field.relate(this, name);
      Object.defineProperty(this.bound.prototype, name, relation.accessor);
      this.relations.push(relation);
      this.fields.delete(name);
      this.fields.set(relation.key, relation.keyField);
      this.declared.set(relation.keyWire, relation.key).set(relation.bareWire, relation.key);
    } else if (!field.local) {
      this.declared.set(field.wire ?? wireName(name, this.style), name);
    }
  }

  /** A subtype shares the relations that it inherits, so that a record's lists outlive a change of its class. */
  private inheritedRelation(name: string, field: Field): RelationField | undefined {
    const { type, style, family } = this;
    if (!family.root || !(type.prototype instanceof family.root)) return undefined;
    const parent = family.of(Object.getPrototypeOf(type));
    return parent.style === style && fieldsOf(parent.type)[name] === field
      ? parent.relation(name)
      : undefined;
  }

  private layOut(keys: string[]): Layout {
    const byName = new Map<string, Slot>();
    for (const wire of keys) {
      const slot = this.slot(this.nameOf(wire), wire);
      if (!slot) continue;
      // Of two spellings of one name, the regular one gets the property.
      if (!byName.has(slot.name) || wire === this.slot(slot.name)?.wire) byName.set(slot.name, slot);
    }
    const slots = [...byName.values()];
    const missing = Object.keys(this.sample)
      .filter((name) => !byName.has(name) && this.sample[name] !== undefined)
      .flatMap((name) => this.slot(name) ?? []);
    const plain = slots.filter(({ name, wire, field }) => name === wire && !field);
    const declared = slots.filter((slot) => slot.field);
    return { keys, slots, byName, declared, missing, verbatim: plain.length === keys.length };
  }
}

/** Without `static`, a declaration would pass for a default, and be sent to the server. */
function checkStatics(sample: Wire, type: ModelType): Wire {
  const { fields, keys } = { ...sample } as { fields?: Fields; keys?: unknown };
  const isField = (field?: Field) => typeof (field?.read ?? field?.relate ?? field?.model) === 'function';
  const refuse = (name: string) =>
    fail(
      'config',
      `${type.name} has ${name} as an instance field. Write static ${name}, or put it in extend's second argument.`,
    );
  if (Object.values(fields ?? {}).some(isField)) refuse('fields');
  if (keys === 'snake' || keys === 'pascal') refuse('keys');
  return sample;
}

function hasKeys(record: Wire, keys: string[]): boolean {
  let index = 0;
  for (const key in record) if (key !== keys[index++]) return false;
  return index === keys.length;
}
