import { equal, own, type Wire } from '../core/json.js';
import { stateOf } from './copies.js';
import type { Entity } from './entity.js';
import { read } from './hydrate.js';
import { schemaOf, type Schema } from './schema.js';
import { defaultsOf, snapshot } from './serialise.js';

/** Turns an object into the subtype that its data has shown it to be. Data that shows less changes nothing. */
export function specialise(entity: Entity, schema: Schema): void {
  const before = schemaOf(entity);
  if (before === schema || entity instanceof schema.type) return;
  const model = entity as Entity & Wire;
  const state = stateOf(entity);
  const mine = snapshot(entity);
  const [old, next] = [before.layout(mine), schema.layout(mine)];
  const defaults = { ...state.defaults };

  // The subtype's defaults replace those of the class. Values that were implied, such as the id, stay.
  for (const [name, value] of Object.entries(defaultsOf(before.sample, old.missing))) {
    if (!equal(value, own(defaults, name)) || equal(before.sample[name], schema.sample[name])) continue;
    delete model[name];
    delete defaults[name];
  }
  // Fields that the two classes declare differently are read again.
  const declared = next.slots.filter(
    ({ name, field }) => old.byName.get(name)?.field !== field || !old.byName.has(name),
  );
  for (const { wire } of declared) delete model[before.nameOf(wire)];

  const gained = next.missing.filter(({ name }) => !Object.hasOwn(model, name));
  schema.adopt(model);
  state.defaults = { ...defaults, ...defaultsOf(model, gained) };
  for (const slot of declared) model[slot.name] = read(slot, mine[slot.wire]);
  state.memo = undefined;
}
