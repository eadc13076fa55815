import { describe, fail } from '../core/errors.js';
import { clone, isDate, isMark, isObject, isPlain, overlay, put, toWire, type Wire } from '../core/json.js';
import { original } from '../core/original.js';
import { peekState, startState } from '../record/state.js';
import { convert } from './convert.js';
import { duplicate } from './duplicate.js';
import { schemaOf, type Schema, type Slot } from './schema.js';

interface AssignOptions {
  /** The values are those of properties, so a custom field's `read` is not for them. */
  typed?: boolean;
  /** The baseline belongs to a pool, and must not learn the data's spellings. */
  pooled?: boolean;
}

/** A value that has been checked. Calling this finishes it, which cannot fail. */
type Planned<T = unknown> = () => T;

/** Sets fields from data that the app gave, by property or by wire name. Bad data changes nothing. */
export function assign(model: object, schema: Schema, data: unknown, options: AssignOptions = {}): void {
  const store = plan(model as Wire, schema, data, options);
  store();
}

/** Converts all values now, and returns the function that stores them. */
function plan(model: Wire, schema: Schema, data: unknown, options: AssignOptions): Planned<void> {
  if (!isObject(data))
    fail('config', `The data of a ${schema.type.name} is an object, not ${describe(data)}.`);
  const steps: Planned[] = [];
  /** What must go back as it was given: values with no property, with another name, or that a field has read. */
  const spellings: Wire = {};

  for (const [key, value] of Object.entries(data)) {
    if (value === undefined || typeof value === 'function') continue;
    const name = schema.fields.has(key) ? key : schema.nameOf(key);
    const relation = schema.relation(key) ?? schema.relation(name);
    const slot = schema.slot(name);

    if (relation) {
      steps.push(() => relation.set(model, value));
    } else if (schema.fields.get(name)?.local) {
      steps.push(() => (model[name] = value));
    } else if (slot) {
      const typed = options.typed && key === name;
      const planned = planValue(schema, slot, value, model[name], { ...options, typed });
      steps.push(() => (model[name] = planned()));
      const wasRead = key === slot.wire && slot.field?.read && !typed && planned() !== value;
      if ((key !== name || wasRead) && !isDate(value)) put(spellings, key, toWire(value));
    } else if (!isMark(key)) {
      put(spellings, key, toWire(value));
    }
  }

  return () => {
    const { server } = peekState(model) ?? startState(model, {});
    if (!options.pooled) server.replace({ ...server.baseline, ...spellings });
    for (const step of steps) step();
  };
}

function planValue(
  schema: Schema,
  slot: Slot,
  value: unknown,
  current: unknown,
  options: AssignOptions,
): Planned {
  const { field, nested } = slot;
  const isReady = field?.custom && (options.typed || (isObject(value) && !isPlain(value)));
  const converted = isReady ? value : convert(schema, slot, value, 'invalid');
  if (!nested) {
    const copy = clone(field?.read ? converted : overlay(current, converted));
    return () => copy;
  }

  const planItem = (item: unknown, existing?: unknown): Planned => {
    if (item instanceof nested.type) {
      // Server data is written into a nested model, so a pooled record cannot share one.
      const mayKeep = !nested.family.root || [current].flat().includes(item);
      const kept = mayKeep ? item : duplicate(item, nested.for(item));
      return () => kept;
    }
    if (!item) return () => item;
    const target = modelToFill(nested, existing, schema.sample[slot.name]);
    const store = plan(target, nested, item, target === existing ? options : { typed: options.typed });
    return () => {
      store();
      return target;
    };
  };
  if (!Array.isArray(value)) return planItem(original(value), current);
  const items = value.map((item) => planItem(original(item)));
  return () => items.map((planned) => planned());
}

/** The nested model that is there, unless it is a default, which may be a constant and was made with no manager. */
function modelToFill(schema: Schema, existing: unknown, classDefault: unknown): Wire {
  const model = existing instanceof schema.type ? (existing as Wire) : schema.create();
  const isDefault = Object.isFrozen(model) || model === classDefault || schemaOf(model) !== schema.for(model);
  return isDefault ? duplicate(model, schema.for(model)) : model;
}
