import { equal, isObject, isPlain, own, type Wire } from '../core/json.js';
import { copyMembers } from './mix.js';
import { convert } from '../schema/convert.js';
import type { Schema, Slot } from '../schema/schema.js';
import { defaultsOf, write } from '../schema/serialise.js';

/** The prototypes made here, each with the schema that it brings. */
const mixed = new WeakMap<object, Schema>();

/**
 * Gives an object a class's behaviour by a prototype of its own. The other library still sends the object, so
 * its keys keep their spelling, with the class's names as accessors, and its relations stay data.
 */
export function mixInto(schema: Schema, object: unknown): unknown {
  if (Array.isArray(object)) object.forEach((item) => mixInto(schema, item));
  if (!isObject(object) || (object as unknown) instanceof schema.type) return object;
  const prototype: object = isPlain(object) ? schema.type.prototype : Object.getPrototypeOf(object);
  if (mixed.get(prototype) === schema) return object;

  const sent = { ...object };
  const fresh = schema.create();
  const { byName, missing } = schema.layout(sent);
  const defaults = defaultsOf(fresh, missing);
  const names = new Set([...byName.keys(), ...schema.fields.keys(), ...Object.keys(defaults)]);
  const slots = [...names].flatMap((name) =>
    schema.relation(name) ? [] : (byName.get(name) ?? schema.slot(name) ?? []),
  );
  const locals = [...names].filter((name) => schema.fields.get(name)?.local && !Object.hasOwn(sent, name));
  const values = slots.map((slot) => convert(schema, slot, own(sent, slot.wire), 'invalid'));

  const behaviour: Wire = Object.create(prototype);
  copyMembers(schema.type.prototype, behaviour);
  slots.forEach((slot, index) => {
    const value = values[index] === undefined ? fresh[slot.name] : values[index];
    if (value !== undefined) object[slot.wire] = slot.nested ? mixInto(slot.nested, value) : value;
    if (slot.name !== slot.wire) alias(behaviour, slot);
  });
  for (const name of locals) object[name] = fresh[name];

  const inner = object.toJSON;
  function toJSON(this: Wire): Wire {
    const data: Wire = { ...(typeof inner === 'function' ? inner.call(this) : this) };
    for (const slot of slots) {
      const { name, wire, field, nested } = slot;
      const isDefault = name in defaults && equal(write(slot, data[wire]), defaults[name]);
      if (isDefault || field?.readOnly) delete data[wire];
      else if (field && !nested && wire in data) data[wire] = write(slot, data[wire], own(sent, wire));
    }
    for (const name of [...locals, 'toJSON']) delete data[name];
    return data;
  }
  // Enumerable, as Restangular sends a copy that has the enumerable members alone.
  Object.defineProperty(behaviour, 'toJSON', { value: toJSON, enumerable: true, writable: true });
  mixed.set(behaviour, schema);
  return Object.setPrototypeOf(object, behaviour);
}

function alias(prototype: Wire, { name, wire }: Slot): void {
  Object.defineProperty(prototype, name, {
    get(this: Wire) {
      return this[wire];
    },
    set(this: Wire, value) {
      this[wire] = value;
    },
  });
}
