import { fail } from '../core/errors.js';
import { changedKeys, mapValues, own, pick, put, type Wire } from '../core/json.js';
import { merge, type Clash } from '../merge/merge.js';
import { apply, hydrate } from '../schema/hydrate.js';
import { schemaOf } from '../schema/schema.js';
import { editsSince, snapshot } from '../schema/serialise.js';
import { forgetDirtyCheck } from './dirty.js';
import { stateOf } from './drafts.js';
import { stable } from './stable.js';

const baselineOf = (entity: object): Wire => stateOf(entity).server.baseline;

/** The edited fields, in wire form. */
export const editsOf = (entity: object): Wire => editsSince(entity, baselineOf(entity));

/** The values that some wire fields have as properties. They are copies, free of a framework's marks. */
function valuesOf(entity: object, record: Wire, keys: string[]): Wire {
  const schema = schemaOf(entity);
  const names = keys.map((key) => schema.nameOf(key));
  return pick(hydrate(schema, pick(record, keys)), names);
}

export function changesOf(entity: object): Wire {
  const edits = editsOf(entity);
  return stable(entity, 'changes', valuesOf(entity, edits, Object.keys(edits)), Object.entries(edits));
}

export function diff(entity: object, other?: object): Record<string, { mine: unknown; theirs: unknown }> {
  const schema = schemaOf(entity);
  const baseline = baselineOf(entity);
  // Both sides are spelt after one baseline, so that one instant written two ways is no difference.
  const spell = (model: object) => snapshot({ ...model }, schema, { previous: baseline, withDefaults: true });
  const mine = other ? spell(entity) : snapshot(entity);
  const theirs = other ? spell(other) : baseline;
  const keys = changedKeys(mine, theirs);
  const theirValues = valuesOf(entity, theirs, keys);
  const pairs = mapValues(valuesOf(entity, mine, keys), (value, name) => ({
    mine: value,
    theirs: theirValues[name],
  }));
  return stable(entity, 'diff', pairs, [pick(mine, keys), pick(theirs, keys)], other);
}

/** Takes the given wire fields, or all, back to the baseline. */
export function revert(entity: object, keys?: string[]): void {
  const baseline = baselineOf(entity);
  const mine = snapshot(entity);
  const wanted = { ...mine };
  const reverted = keys ?? changedKeys(mine, baseline);
  for (const key of reverted) {
    if (Object.hasOwn(baseline, key)) put(wanted, key, baseline[key]);
    else delete wanted[key];
  }
  stateOf(entity).conflicts?.endIn(reverted);
  forgetDirtyCheck(entity);
  apply(entity, schemaOf(entity), mine, wanted);
}

export function revertField(entity: object, field: string): void {
  const name = requireField(entity, field);
  revert(entity, [schemaOf(entity).wireOf(name, baselineOf(entity))]);
}

/** Makes `changes` edits of an entity, except in fields that no longer hold the value they have in `from`. */
export function applyEdits(
  entity: object,
  changes: Wire,
  from: Wire,
  decide = (clash: Clash) => clash.mine,
): void {
  const mine = snapshot(entity);
  const merged = merge(from, mine, { ...from, ...changes }, decide) as Wire;
  apply(entity, schemaOf(entity), mine, merged);
}

/** The property behind a field that the app named, which for a relation is its key. */
export function requireField(entity: object, field: string): string {
  const schema = schemaOf(entity);
  const name = schema.relation(field)?.key ?? field;
  const isKnown =
    name in entity || schema.fields.has(name) || schema.layout(baselineOf(entity)).byName.has(name);
  return isKnown ? name : fail('config', `${schema.type.name} has no field "${field}". Check its spelling.`);
}

/** The value that the server has for a property, whatever has been typed into it. */
export function savedValue(entity: object, name: string): unknown {
  const { server, life } = stateOf(entity);
  if (life.isNew) return undefined;
  return own(server.baseline, schemaOf(entity).wireOf(name, server.baseline)) ?? own(server.defaults, name);
}
