import { changedKeys, equal, isObject, isPlain, own, pick, put, toWire, type Wire } from '../core/json.js';
import { counterpartFinder } from '../merge/pairing.js';
import { peekState, type RecordState } from '../record/state.js';
import type { RelationField } from './field.js';
import { schemaOf, type Schema, type Slot } from './schema.js';
import { isScratch, withoutFields, withoutScratch } from './transient.js';

interface SnapshotOptions {
  /** Stands in for the model's own baseline. */
  baseline?: Wire;
  /** A nested model's part of its record's baseline. It stands in where the model has none of its own. */
  previous?: Wire;
  /** Keep the defaults that nobody has touched, as a create does. */
  withDefaults?: boolean;
}

/** A model in wire form, for comparing and merging. A field whose value is the server's keeps the server's spelling. */
export function snapshot(model: object, schema = schemaOf(model), options: SnapshotOptions = {}): Wire {
  const { previous, withDefaults } = options;
  const values = withRelationKeys(model as Wire, schema);
  const server = stateIn(model, schema)?.server;
  const baseline = options.baseline ?? server?.baseline ?? previous ?? {};
  const { slots, byName, missing } = schema.layout(baseline);
  const record = { ...baseline };

  // First the fields that the server has, and then those that it does not.
  for (const slot of slots) {
    const { name, wire, field, nested } = slot;
    if (field?.readOnly) continue;
    if (!Object.hasOwn(values, name)) {
      delete record[wire];
      continue;
    }
    // A nested model's own baseline takes in its edits, so the record's knows better what the server wrote.
    const sent = field && own(previous, wire);
    const isAsSent = sent != null && (nested || write(slot, values[name], sent) === sent);
    record[wire] = write(slot, values[name], isAsSent ? sent : baseline[wire]);
  }

  const defaults = server ? server.defaults : previous && defaultsOf(schema.sample, missing);
  for (const name of Object.keys(values)) {
    if (byName.has(name) || values[name] === undefined || typeof values[name] === 'function') continue;
    const slot = schema.slot(name);
    if (!slot || slot.field?.readOnly) continue;
    const value = write(slot, values[name], own(previous, slot.wire));
    const isDefault = equal(value, own(defaults, name));
    if (isDefault && !withDefaults) continue;
    if (!isUnset(slot, value, isDefault, own(previous, slot.wire))) put(record, slot.wire, value);
  }
  return record;
}

/** Whether a value in a field that the model's baseline lacks is nothing to send. */
function isUnset({ field }: Slot, value: unknown, isDefault: boolean, previous: unknown): boolean {
  if (field?.writeOnly && (value === '' || value === null || (isDefault && !value))) return true;
  return value === undefined || (!field?.file && previous === undefined && isScratch(value));
}

/** `ng-model` makes a plain object where a nested model is missing, and that has no accessors to set the keys. */
function withRelationKeys(values: Wire, schema: Schema): Wire {
  if (!schema.relations.length || !isPlain(values)) return values;
  const withKey = (result: Wire, relation: RelationField): Wire => {
    const related = values[relation.name];
    return related === undefined ? result : { ...result, [relation.key]: relation.idsIn(related) };
  };
  return schema.relations.reduce(withKey, values);
}

/** A model's state, unless that is spelt in another style than the schema's. */
export function stateIn(model: object, schema: Schema): RecordState | undefined {
  const state = peekState(model);
  return state && schemaOf(model).style === schema.style ? state : undefined;
}

/** The wire fields in which a model differs from `baseline`. */
export function editsSince(model: object, baseline: Wire): Wire {
  const mine = snapshot(model);
  return pick(mine, changedKeys(mine, baseline));
}

/** By property, the wire form of the values that a model has in these slots. */
export function defaultsOf(model: Wire, slots: Slot[]): Wire {
  return Object.fromEntries(slots.map((slot) => [slot.name, write(slot, model[slot.name])]));
}

/** A value in wire form. `previous` is returned where it means the same. */
export function write({ field, nested }: Slot, value: unknown, previous?: unknown): unknown {
  if (nested) return writeNested(nested, value, previous);
  const convert = (item: unknown) =>
    toWire(field?.write && item != null ? field.write(item, previous) : item);
  const written = convert(value);
  if (equal(written, previous)) return previous;
  if (!field?.read || previous == null) return field?.file ? written : withoutScratch(written, previous);
  try {
    // One instant or number has many spellings.
    return equal(written, convert(field.read(previous))) ? previous : written;
  } catch {
    return written;
  }
}

function writeNested(schema: Schema, value: unknown, previous: unknown): unknown {
  const writeOne = (item: unknown, before: unknown) =>
    isObject(item) ? snapshot(item, schema, { previous: isObject(before) ? before : undefined }) : item;
  if (!Array.isArray(value)) return writeOne(value, previous);
  const counterpartOf = counterpartFinder(previous);
  return Array.from(value, (item, index) => writeOne(item, counterpartOf(item, index)));
}

/** A snapshot without the fields that are never sent. */
export const outgoing = (schema: Schema, record: Wire): Wire =>
  withoutFields(schema, record, (field) => field.readOnly);
