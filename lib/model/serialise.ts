import { changedKeys, equal, isObject, isPlain, own, pick, put, toWire, type Wire } from '../core/json.js';
import { counterpart } from '../merge/pairing.js';
import type { Relation } from './relation.js';
import { schemaOf, type Schema, type Slot } from './schema.js';
import { peekState, type State } from './state.js';

/**
 * A model in wire form, for comparing and merging. A field whose value is the server's keeps the server's
 * spelling. Untouched defaults are left out, unless `withDefaults`.
 *
 * `previous` is a nested model's part of its record's baseline. It stands in where the model has none of its own.
 */
export function snapshot(
  model: object,
  schema = schemaOf(model),
  previous?: Wire,
  withDefaults = false,
): Wire {
  let values = model as Wire;
  // `ng-model` makes a plain object where a nested model is missing, and that has no accessors.
  if (schema.relations.length && isPlain(values)) values = schema.relations.reduce(withKey, values);
  const state = stateIn(model, schema);
  const base = state?.base ?? previous ?? {};
  const { slots, byName, missing } = schema.layout(base);
  const defaults = withDefaults
    ? undefined
    : state
      ? state.defaults
      : previous && defaultsOf(schema.sample, missing);
  const record = { ...base };

  for (const slot of slots) {
    const { name, wire, field, nested } = slot;
    if (field?.readOnly) continue;
    // A nested model's own baseline takes in its edits, so the record's knows better what the server wrote.
    const sent = field && own(previous, wire);
    const isSent = sent != null && (nested || write(slot, values[name], sent) === sent);
    if (Object.hasOwn(values, name)) record[wire] = write(slot, values[name], isSent ? sent : base[wire]);
    else delete record[wire];
  }
  for (const name of Object.keys(values)) {
    const slot = !byName.has(name) && values[name] !== undefined && schema.slot(name);
    if (!slot || slot.field?.readOnly || typeof values[name] === 'function') continue;
    const value = write(slot, values[name], own(previous, slot.wire));
    if (!equal(value, own(defaults, name))) put(record, slot.wire, value);
  }
  return record;
}

const withKey = (values: Wire, relation: Relation): Wire =>
  values[relation.name] === undefined
    ? values
    : { ...values, [relation.key]: relation.idsIn(values[relation.name]) };

/** A model's state, unless that is spelt in another style than the schema's. */
export function stateIn(model: object, schema: Schema): State | undefined {
  const state = peekState(model);
  return state && schemaOf(model).style === schema.style ? state : undefined;
}

/** The wire fields in which a model differs from `base`. */
export function editsSince(model: object, base: Wire): Wire {
  const mine = snapshot(model);
  return pick(mine, changedKeys(mine, base));
}

export function defaultsOf(model: Wire, slots: Slot[]): Wire {
  return Object.fromEntries(slots.map((slot) => [slot.name, write(slot, model[slot.name])]));
}

/** A value in wire form. `previous` is returned where it means the same. */
export function write({ field, nested }: Slot, value: unknown, previous?: unknown): unknown {
  if (nested) {
    const one = (item: unknown, before: unknown) =>
      isObject(item) ? snapshot(item, nested, isObject(before) ? before : undefined) : item;
    return Array.isArray(value)
      ? Array.from(value, (item, index) => one(item, counterpart(item, index, previous)))
      : one(value, previous);
  }
  const convert = (item: unknown) =>
    toWire(field?.write && item != null ? field.write(item, previous) : item);
  const written = convert(value);
  if (equal(written, previous)) return previous;
  try {
    return field?.read && previous != null && equal(written, convert(field.read(previous)))
      ? previous
      : written;
  } catch {
    return written;
  }
}

/** A snapshot without the fields that are never sent. */
export function outgoing(schema: Schema, record: Wire): Wire {
  const result = { ...record };
  for (const { wire, field, nested } of schema.layout(record).declared) {
    const value = record[wire];
    const one = (item: unknown) => (isObject(item) ? outgoing(nested!, item) : item);
    if (field!.readOnly) delete result[wire];
    else if (nested) result[wire] = Array.isArray(value) ? value.map(one) : one(value);
  }
  return result;
}
