import type { Key } from '../core/ids.js';
import { clone, equal, isMark, isObject, isPlain, own, put, type Wire } from '../core/json.js';
import { counterparts } from '../merge/pairing.js';
import { peekState, startBareState, startState } from '../record/state.js';
import { schemaOf, type Layout, type Schema, type Slot } from './schema.js';
import { defaultsOf, snapshot, write } from './serialise.js';
import { isScratch } from './transient.js';

/** A new instance that holds `record`, and keeps it as its baseline. `key` is that under which it will be pooled. */
export function hydrate(schema: Schema, record: Wire, layout = schema.layout(record), key?: Key): Wire {
  const model = schema.create();
  const { slots, missing, verbatim } = layout;
  const server = startBareState(model, record, key);
  if (missing.length) server.setDefaults(sharedDefaults(model, layout));
  if (verbatim) {
    for (const name in record) {
      const value = record[name];
      model[name] = typeof value === 'object' ? clone(value) : value;
    }
    return model;
  }
  for (const slot of slots) {
    const value = record[slot.wire];
    model[slot.name] = slot.field ? read(slot, value) : clone(value);
  }
  return model;
}

const lastDefaults = new WeakMap<Layout, Wire>();

/** The defaults that a layout leaves standing. Instances share one object while they agree, as they mostly do. */
function sharedDefaults(model: Wire, layout: Layout): Wire {
  const last = lastDefaults.get(layout);
  if (last && layout.missing.every((slot) => equal(write(slot, model[slot.name]), last[slot.name])))
    return last;
  const defaults = defaultsOf(model, layout.missing);
  lastDefaults.set(layout, defaults);
  return defaults;
}

/** Changes a model whose snapshot is `current` into `wanted`. Fields that agree are not touched. */
export function apply(model: object, schema: Schema, current: Wire, wanted: Wire): void {
  const values = model as Wire;
  const { slots, byName } = schema.layout(wanted);
  for (const slot of schema.layout(current).slots) {
    if (!byName.has(slot.name)) resetToDefault(values, slot);
  }
  for (const slot of slots) {
    const value = wanted[slot.wire];
    const before = own(current, slot.wire);
    // Nested models are always visited, to move their own baselines along.
    if (!slot.nested && equal(value, before)) continue;
    // What was left out for want of such a field is now an edit of it, and a save will say that it cannot go.
    if (
      before === undefined &&
      !slot.field &&
      isScratch(values[slot.name]) &&
      !isScratch(schema.sample[slot.name])
    )
      continue;
    // A default is replaced rather than filled, as it may be an object that instances share.
    values[slot.name] = read(slot, value, before === undefined ? undefined : values[slot.name]);
  }
}

function resetToDefault(model: Wire, slot: Slot): void {
  const initial = own(peekState(model)?.server.defaults, slot.name);
  if (initial === undefined) delete model[slot.name];
  else model[slot.name] = read(slot, initial);
}

/**
 * Gives `model` values, by property, that follow from where it was found, such as the `:bookId` of its URL. They act
 * as defaults: they are neither sent nor counted as changes, and give way to what the server or the user says.
 */
export function imply(model: object, implied: Wire | undefined): void {
  const schema = schemaOf(model);
  const { server } = peekState(model)!;
  const values = model as Wire;
  for (const name in implied) {
    if (!schema.slot(name) || schema.layout(server.baseline).byName.has(name)) continue;
    const isUntouched = values[name] === undefined || equal(values[name], own(server.defaults, name));
    if (isUntouched) values[name] = implied[name];
    server.setDefaults({ ...server.defaults, [name]: implied[name] });
  }
}

/** The property value for a wire value. What `existing` holds is filled in place where that is possible. */
export function read({ field, nested }: Slot, value: unknown, existing?: unknown): unknown {
  if (value == null) return value;
  if (nested) return readNested(nested, value, existing);
  try {
    return field?.read ? field.read(clone(value)) : readPlain(value, existing);
  } catch {
    // Server data was checked on arrival, so this is something that the user typed.
    return value;
  }
}

function readNested(schema: Schema, value: unknown, existing: unknown): unknown {
  const readOne = (item: unknown, model: unknown) => (isObject(item) ? readModel(schema, item, model) : item);
  if (!Array.isArray(value)) return readOne(value, existing);
  return readList(value, existing, readOne, (row) => snapshot(row, schema));
}

function readModel(schema: Schema, record: Wire, existing: unknown): Wire {
  // A plain object that the app put here becomes the model, since the app may go on editing it.
  const isModel = existing instanceof schema.type;
  if (!(isModel || isPlain(existing)) || Object.isFrozen(existing)) return hydrate(schema, record);
  const current = snapshot(existing, schema);
  const model = (isModel ? schema.for(existing) : schema).adopt(existing);
  const { server } = peekState(model) ?? startState(model, record);
  server.setDefaults({ ...defaultsOf(schema.sample, schema.layout(record).missing), ...server.defaults });
  server.replace(record);
  apply(model, schema, current, record);
  return model;
}

function readList(
  items: unknown[],
  existing: unknown,
  readOne: (item: unknown, old: unknown) => unknown,
  wireOf?: (row: Wire) => Wire,
) {
  if (!Array.isArray(existing) || Object.isFrozen(existing))
    return items.map((item) => readOne(item, undefined));
  const unused = new Set<unknown>(existing);
  // All pairs are found first, since filling an item may change the id by which it is found.
  const pairs = counterparts(items, existing, wireOf);
  existing.length = items.length;
  items.forEach((item, index) => {
    const isFirstUse = unused.delete(pairs[index]);
    existing[index] = readOne(item, isFirstUse ? pairs[index] : undefined);
  });
  return existing;
}

/** Fills arrays and plain objects in place, so that a view keeps the rows that it has drawn for them. */
function readPlain(value: unknown, existing: unknown): unknown {
  if (Array.isArray(value)) return readList(value, existing, readPlain);
  if (!isPlain(value) || !isPlain(existing) || Object.isFrozen(existing)) return clone(value);
  for (const key in existing) {
    if (!Object.hasOwn(value, key) && !isMark(key) && !isScratch(existing[key])) delete existing[key];
  }
  for (const key in value) put(existing, key, readPlain(value[key], own(existing, key)));
  return existing;
}
