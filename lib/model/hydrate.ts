import { clone, equal, isMark, isObject, isPlain, own, put, type Wire } from '../core/json.js';
import { counterparts } from '../merge/pairing.js';
import type { Schema, Slot } from './schema.js';
import { defaultsOf, snapshot } from './serialise.js';
import { peekState, startState } from './state.js';

/** A new instance that holds `record`, and keeps it as its baseline. */
export function hydrate(schema: Schema, record: Wire, layout = schema.layout(record)): Wire {
  const model = schema.create();
  const { slots, missing, verbatim } = layout;
  const state = startState(model, record);
  if (missing.length) state.defaults = defaultsOf(model, missing);
  if (verbatim) {
    for (const key in record) {
      const value = record[key];
      model[key] = typeof value === 'object' ? clone(value) : value;
    }
    return model;
  }
  for (const slot of slots) {
    const value = record[slot.wire];
    model[slot.name] = slot.field ? read(slot, value) : clone(value);
  }
  return model;
}

/** Changes a model whose snapshot is `current` into `wanted`. Fields that agree are not touched. */
export function apply(model: object, schema: Schema, current: Wire, wanted: Wire): void {
  const values = model as Wire;
  const { slots, byName } = schema.layout(wanted);
  const reset = (slot: Slot) => {
    const initial = own(peekState(model)?.defaults, slot.name);
    if (initial === undefined) delete values[slot.name];
    else values[slot.name] = read(slot, initial);
  };
  for (const slot of schema.layout(current).slots) if (!byName.has(slot.name)) reset(slot);
  for (const slot of slots) {
    const value = wanted[slot.wire];
    const before = own(current, slot.wire);
    // Nested models are always visited, to move their own baselines along.
    if (!slot.nested && equal(value, before)) continue;
    // A default is replaced rather than filled, as it may be an object that instances share.
    values[slot.name] = read(slot, value, before === undefined ? undefined : values[slot.name]);
  }
}

/** Gives `model` a value that it neither sends nor counts as a change, unless it has a better one. */
export function imply(model: object, schema: Schema, name: string, value: unknown): void {
  const state = peekState(model)!;
  const slot = schema.slot(name);
  if (!slot || schema.layout(state.base).byName.has(name)) return;
  const values = model as Wire;
  if (values[name] === undefined || equal(values[name], own(state.defaults, name))) values[name] = value;
  state.defaults = { ...state.defaults, [name]: value };
  state.memo = undefined;
}

export function read({ field, nested }: Slot, value: unknown, existing?: unknown): unknown {
  if (value == null) return value;
  if (nested) {
    const one = (item: unknown, model: unknown) => (isObject(item) ? readModel(nested, item, model) : item);
    return Array.isArray(value)
      ? readList(value, existing, one, (row) => snapshot(row, nested))
      : one(value, existing);
  }
  try {
    return field?.read ? field.read(clone(value)) : readPlain(value, existing);
  } catch {
    // Server data was checked on arrival, so this is something that the user typed.
    return value;
  }
}

function readModel(schema: Schema, record: Wire, existing: unknown): Wire {
  // A plain object that the app put here becomes the model, since the app may go on editing it.
  const isModel = existing instanceof schema.type;
  if (!(isModel || isPlain(existing)) || Object.isFrozen(existing)) return hydrate(schema, record);
  const current = snapshot(existing, schema);
  const model = (isModel ? schema.for(existing) : schema).adopt(existing);
  const state = peekState(model) ?? startState(model, record);
  state.defaults = { ...defaultsOf(schema.sample, schema.layout(record).missing), ...state.defaults };
  state.base = record;
  apply(model, schema, current, record);
  return model;
}

function readList(
  items: unknown[],
  existing: unknown,
  one: (item: unknown, old: unknown) => unknown,
  wireOf?: (row: Wire) => Wire,
) {
  if (!Array.isArray(existing) || Object.isFrozen(existing)) return items.map((item) => one(item, undefined));
  const unused = new Set<unknown>(existing);
  // All pairs are found first, since filling an item may change the id by which it is found.
  const pairs = counterparts(items, existing, wireOf);
  existing.length = items.length;
  items.forEach((item, index) => {
    existing[index] = one(item, unused.delete(pairs[index]) ? pairs[index] : undefined);
  });
  return existing;
}

/** Fills arrays and plain objects in place, so that `ng-repeat` keeps its rows. */
function readPlain(value: unknown, existing: unknown): unknown {
  if (Array.isArray(value)) return readList(value, existing, readPlain);
  if (!isPlain(value) || !isPlain(existing) || Object.isFrozen(existing)) return clone(value);
  for (const key in existing) if (!Object.hasOwn(value, key) && !isMark(key)) delete existing[key];
  for (const key in value) put(existing, key, readPlain(value[key], own(existing, key)));
  return existing;
}
