import { isId } from '../core/ids.js';
import { own, type Wire } from '../core/json.js';
import { original } from '../core/original.js';
import { peekState, startState, type RecordState } from '../record/state.js';
import { duplicate } from '../schema/duplicate.js';
import { schemaOf } from '../schema/schema.js';
import { defaultsOf, editsSince } from '../schema/serialise.js';
import { ownerOf } from './owner.js';

// A draft is made by `$draft()`, and a copy by other code, such as lodash. Either stands for a shared object.

/** An entity's state. One that the library did not make, such as a copy, gets it on first use. */
export const stateOf = (entity: object): RecordState =>
  peekState(entity) ?? peekState(original(entity)) ?? startUnknownCopy(original(entity));

/** All that is known of such an object is its id, so it counts as a copy of the record that has that id. */
export function startUnknownCopy(copy: object): RecordState {
  const owner = ownerOf(schemaOf(copy));
  const id = owner ? owner.idIn(copy) : (copy as Wire).id;
  if (id == null) return startNewCopy(copy);
  const source = owner?.find(id as string);
  return source ? startCopy(copy, source) : startWithDefaults(copy);
}

/** Makes an object that holds the values of `source` a copy of that record. */
export function startCopy(copy: object, source: object): RecordState {
  const { baseline, defaults } = stateOf(source).server;
  const state = startState(copy, baseline);
  state.server.setDefaults(defaults);
  descend(copy, source);
  // With no manager there is no shared object.
  if (!ownerOf(schemaOf(copy))) state.ensureLineage().standFor(undefined);
  return state;
}

/** Makes an object a new record of its own. */
export function startNewCopy(copy: object): RecordState {
  const state = startWithDefaults(copy);
  state.life.beginAsNew();
  return state;
}

function startWithDefaults(entity: object): RecordState {
  const schema = schemaOf(entity);
  const state = startState(entity, {});
  state.server.setDefaults(defaultsOf(schema.sample, schema.layout({}).missing));
  return state;
}

export function createDraft<T extends object>(entity: T): T {
  const draft = duplicate(entity, schemaOf(entity));
  descend(draft, entity);
  return draft as T;
}

/** Gives a draft or a copy what it takes over from its source. */
function descend(draft: object, source: object): void {
  const state = stateOf(draft);
  const { server, conflicts, lineage } = stateOf(source);
  const shared = sharedOf(source);
  const edits = readableEdits(source, server.baseline);

  state.server.inheritWholeness(server);
  if (conflicts) state.ensureConflicts().keepOnly(conflicts.all);
  if (lineage && shared !== source) state.ensureLineage().descendFromDraft(shared, source, lineage, edits);
  else state.ensureLineage().descendFromShared(source, edits);
}

/** A deep watch makes copies unasked, so a value that cannot be written is reported only when it is saved. */
function readableEdits(entity: object, baseline: Wire): Wire {
  try {
    return editsSince(entity, baseline);
  } catch {
    return {};
  }
}

/** The object that a draft or a copy was made of, whatever has become of its id. */
export function rootOf(entity: object): object {
  const origin = stateOf(entity).lineage?.origin;
  return origin ? rootOf(origin) : entity;
}

/** The shared object behind a draft or a copy. A copy whose id was taken away is a record of its own. */
export function sharedOf<T extends object>(entity: T): T {
  const state = stateOf(entity);
  const origin = state.lineage?.origin;
  if (!origin) return original(entity);
  const hasLostId = !state.isSaving && emptyKeysOf(entity).some((name) => isRemoved(entity, name));
  return hasLostId ? original(entity) : sharedOf(origin as T);
}

/** The server has yet to create the record that this object stands for. */
export function isUnsaved(entity: object): boolean {
  const { life, lineage } = stateOf(sharedOf(entity));
  return life.isNew || !!lineage?.origin;
}

/** The fields of the key that had a value, and have none now. */
export function emptyKeysOf(entity: object): string[] {
  const schema = schemaOf(entity);
  const owner = ownerOf(schema);
  if (!owner) return [];
  const empty = owner.keyNames.filter((name) => !isId((entity as Wire)[name]));
  if (!empty.length) return empty;
  const { baseline, defaults } = stateOf(entity).server;
  return owner.idIn(baseline, schema, defaults) === undefined ? [] : empty;
}

/** A key such as a slug may have an input, which writes `undefined` or `''` while it is empty. */
const isRemoved = (entity: object, name: string): boolean =>
  name === 'id' || !Object.hasOwn(entity, name) || own(entity, name) === null;
