import { fail } from '../core/errors.js';
import { at, clone, equal, put, type Wire } from '../core/json.js';
import { requireField, stable } from './changes.js';
import { stateOf } from './copies.js';
import type { Entity } from './entity.js';
import { apply, hydrate } from './hydrate.js';
import { follow } from '../merge/pairing.js';
import { errorPath, propertyPath } from './paths.js';
import { schemaOf } from './schema.js';
import { snapshot } from './serialise.js';

export interface Conflict {
  base: unknown;
  mine: unknown;
  theirs: unknown;
}

/**
 * The open conflicts, each with its place in the entity and in the baseline now. One ends by itself when the two
 * sides agree, when the server goes back to the old value, or when its row has gone.
 */
function openConflicts(entity: Entity) {
  const state = stateOf(entity);
  if (!state.conflicts?.length) return [];
  const schema = schemaOf(entity);
  const mine = snapshot(entity);
  const open = state.conflicts.flatMap(({ path, was }) => {
    const [here, there] = [follow(path, was, mine), follow(path, was, state.base)];
    if (!here || !there) return [];
    const theirs = at(state.base, there);
    // The old value in another spelling is the old value.
    const old = snapshot({ ...hydrate(schema, was) }, schema, state.base, true);
    const isBack =
      equal(at(was, path), theirs) || (at(was, path) !== undefined && equal(at(old, path), theirs));
    return isBack || equal(at(mine, here), theirs) ? [] : { path, was, here, there };
  });
  return (state.conflicts = open);
}

export function conflictsOf(entity: Entity): Record<string, Conflict> {
  const schema = schemaOf(entity);
  const result = {};
  const sources: unknown[] = [];
  for (const { path, was, here, there } of openConflicts(entity)) {
    const valueIn = (record: Wire, place: string[]) => {
      const model = hydrate(schema, record);
      sources.push(at(record, place));
      return at(model, propertyPath(model, schema, place));
    };
    const names = propertyPath(entity, schema, here);
    const base = valueIn(was, path);
    const [mine, theirs] = [valueIn(snapshot(entity), here), valueIn(stateOf(entity).base, there)];
    put(result, names.join('.'), { base, mine, theirs });
  }
  return stable(entity, 'conflicts', result, sources);
}

/** Settles the conflicts at a property path and below it. */
export function resolveConflict(entity: Entity, field: string, side: 'mine' | 'theirs'): void {
  if (side !== 'mine' && side !== 'theirs')
    fail('config', `$resolve takes "mine" or "theirs", not "${side}".`);
  const schema = schemaOf(entity);
  const state = stateOf(entity);
  const names = String(field).split('.');
  // A key may have a dot in it.
  if (!(field in entity)) requireField(entity, names[0]!);
  const prefix = `${errorPath(schema, names)}.`;
  const mine = snapshot(entity);
  const wanted = clone(mine);

  state.conflicts = openConflicts(entity).filter(({ here: path, there }) => {
    if (!`${errorPath(schema, propertyPath(entity, schema, path))}.`.startsWith(prefix)) return true;
    const parent = at(wanted, path.slice(0, -1));
    if (side === 'theirs' && parent && typeof parent === 'object') {
      const theirs = at(state.base, there);
      if (theirs === undefined) delete (parent as Wire)[path.at(-1)!];
      else put(parent as Wire, path.at(-1)!, theirs);
    }
    return false;
  });
  apply(entity, schema, mine, wanted);
}
