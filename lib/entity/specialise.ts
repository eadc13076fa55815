import { equal, own, type Wire } from '../core/json.js';
import { read } from '../schema/hydrate.js';
import { schemaOf, type Schema } from '../schema/schema.js';
import { defaultsOf, snapshot } from '../schema/serialise.js';
import { stateOf } from './drafts.js';

/** Turns an object into the subtype that its data has shown it to be. Data that shows less changes nothing. */
export function specialise(entity: object, subtype: Schema): void {
  const supertype = schemaOf(entity);
  if (supertype !== subtype && !(entity instanceof subtype.type))
    changeClass(entity as Wire, supertype, subtype);
}

function changeClass(model: Wire, supertype: Schema, subtype: Schema): void {
  const { server } = stateOf(model);
  const mine = snapshot(model);
  const oldLayout = supertype.layout(mine);
  const newLayout = subtype.layout(mine);
  const defaults = { ...server.defaults };

  // The subtype's defaults replace those of the class. Values that were implied, such as the id, stay.
  for (const [name, value] of Object.entries(defaultsOf(supertype.sample, oldLayout.missing))) {
    if (!equal(value, own(defaults, name)) || equal(supertype.sample[name], subtype.sample[name])) continue;
    delete model[name];
    delete defaults[name];
  }
  // Fields that the two classes declare differently are read again.
  const redeclared = newLayout.slots.filter(
    ({ name, field }) => !oldLayout.byName.has(name) || oldLayout.byName.get(name)!.field !== field,
  );
  for (const { wire } of redeclared) delete model[supertype.nameOf(wire)];

  const gained = newLayout.missing.filter(({ name }) => !Object.hasOwn(model, name));
  subtype.adopt(model);
  server.setDefaults({ ...defaults, ...defaultsOf(model, gained) });
  for (const slot of redeclared) model[slot.name] = read(slot, mine[slot.wire]);
}
