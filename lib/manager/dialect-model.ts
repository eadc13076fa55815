import { getOrCreate } from '../core/collections.js';
import { isPlain } from '../core/json.js';
import { relationsOf, type Relation } from '../entity/relations/relation.js';
import type { DialectFields, DialectRelation } from '../http/dialect.js';
import type { Schema } from '../schema/schema.js';

// A model as its dialect sees it: in wire names only. What leads to another model is looked up when it is asked for,
// since models refer to each other in cycles, and a manager that no reply mentions need not exist.

type Fields = Required<DialectFields>;

const described = /* @__PURE__ */ new WeakMap<Schema, Fields>();

export const describeFields = (schema: Schema): Fields =>
  getOrCreate(described, schema, () => {
    const names = new Set([...schema.fields.keys(), ...Object.keys(schema.sample)]);
    const slots = [...names].flatMap((name) => schema.slot(name) ?? []);
    const objects = slots.filter(({ name, field, nested }) =>
      nested ? !field!.list : isPlain(schema.sample[name]),
    );
    return {
      relations: relationsOf(schema).map(describeRelation),
      nested: slots.flatMap(({ wire, nested }) => (nested ? withFieldsOf(() => nested, { wire }) : [])),
      objects: objects.map(({ wire }) => wire),
      files: slots.filter(({ field }) => field?.file).map(({ wire }) => wire),
    };
  });

function describeRelation(relation: Relation): DialectRelation {
  const target = () => relation.target!;
  return withFieldsOf(() => target().schema, {
    wire: relation.bareWire,
    keyWire: relation.keyWire,
    many: relation.many,
    get url() {
      return target().url;
    },
    get keys() {
      const { keyNames, schema } = target();
      return keyNames.map((name) => schema.seenWireOf(name));
    },
    isRecord: (value) => isPlain(value) && target().idIn(value, target().schema) !== undefined,
    urlOf: (id) => target().urlOf(id),
  } satisfies Omit<DialectRelation, keyof Fields>);
}

/** Gives `description` the fields of a schema, as getters. */
function withFieldsOf<T extends object>(getSchema: () => Schema, description: T): T & Fields {
  for (const name of ['relations', 'nested', 'objects', 'files'] as const) {
    Object.defineProperty(description, name, {
      get: () => describeFields(getSchema())[name],
      enumerable: true,
    });
  }
  return description as T & Fields;
}
