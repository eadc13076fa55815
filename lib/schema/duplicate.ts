import { clone, isMark, toWire, type Wire } from '../core/json.js';
import { peekState, startState } from '../record/state.js';
import { read } from './hydrate.js';
import { schemaOf, type Schema, type Slot } from './schema.js';
import { stateIn } from './serialise.js';

/** A model with the values and the baseline of `source`, and nothing in common with it that an edit can reach. */
export function duplicate(source: object, schema: Schema): Wire {
  const copy = schema.create();
  for (const name in copy) if (!Object.hasOwn(source, name)) delete copy[name];
  for (const [name, value] of Object.entries(source)) {
    // An arrow function of the class is bound to the source, and the copy has its own.
    if (isMark(name) || (typeof value === 'function' && name in copy)) continue;
    copy[name] = copyValue(value, schema.slot(name));
  }

  const state = stateIn(source, schema);
  if (!state) return copy;
  startState(copy, state.server.baseline).server.setDefaults(state.server.defaults);
  for (const relation of schema.relations) {
    // Related records that are unsaved, or that have no manager, last only while a link holds them.
    if (!state.links?.[relation.name]) continue;
    if (relation.isManaged) relation.get(copy);
    else relation.set(copy, (source as Wire)[relation.name]);
  }
  return copy;
}

function copyValue(value: unknown, slot: Slot | undefined): unknown {
  if (!slot || typeof value !== 'object' || !value) return clone(value);
  const { field, nested } = slot;
  if (field?.custom) return read(slot, toWire(field.write!(value, undefined)));
  if (Array.isArray(value)) return value.map((item) => copyValue(item, slot));
  if (nested && value instanceof nested.type) return duplicate(value, nested.for(value));
  // A model in an undeclared field is copied too, unless it is a record in its own right.
  const life = peekState(value)?.life;
  return life && life.key === undefined && !life.isNew ? duplicate(value, schemaOf(value)) : clone(value);
}
