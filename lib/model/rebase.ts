import { equal, own, pick, pickBy, put, type Wire } from '../core/json.js';
import { editsOf } from './changes.js';
import { rootOf, stateOf } from './copies.js';
import type { Entity } from './entity.js';
import { apply } from './hydrate.js';
import { merge, type Clash } from '../merge/merge.js';
import { follow, gainedIds } from '../merge/pairing.js';
import { replay } from '../merge/replay.js';
import { schemaOf } from './schema.js';
import { snapshot } from './serialise.js';
import { queuedChanges, type State } from './state.js';

const unconfirmedOf = ({ queued = [], sending }: State) => (sending ? [...queued, sending] : queued);

/**
 * Moves an entity's baseline to `next`. Its edits stay, and its other fields follow.
 * `accepted` holds its own changes that the server has just taken: only what was typed since is still an edit.
 * `wasWhole` says that the old baseline had every field.
 */
export function rebase(entity: Entity, next: Wire, accepted: Wire = {}, wasWhole = true): void {
  const schema = schemaOf(entity);
  const state = stateOf(entity);
  let from = { ...state.base, ...accepted };
  for (const relation of schema.relations) {
    from = relation.respell(from);
    next = relation.respell(next);
  }
  state.base = from;
  const mine = snapshot(entity);
  const wasAccepted = (key: string) => Object.hasOwn(accepted, key);
  const conflicts = state.conflicts?.filter(({ path }) => !wasAccepted(path[0]!)) ?? [];

  const addConflict = (path: string[]) => {
    const key = path[0]!;
    // A value typed into a field that had not been loaded replaces nothing that the user saw, but an array would.
    const firstSight = !wasWhole && !Object.hasOwn(from, key) && !Array.isArray(own(next, key));
    const known = conflicts.some((conflict) => equal(follow(conflict.path, conflict.was, from), path));
    if (!wasAccepted(key) && !firstSight && !known) conflicts.push({ path, was: from });
  };
  const decide = (clash: Clash) => {
    if (wasAccepted(clash.path[0]!) || gainedIds(clash.base, clash.theirs)) return replay(clash);
    addConflict(clash.path);
    return clash.mine;
  };
  const merged = { ...(merge(from, mine, next, decide) as Wire) };

  // A field that is on its way to the server is the user's even when it is back at its old value,
  // and the echo of that write is no conflict.
  const unconfirmed = unconfirmedOf(state);
  const echoes: string[] = [];
  for (const key of unconfirmed.flatMap(({ changes }) => Object.keys(changes))) {
    const theirs = own(next, key);
    put(merged, key, own(mine, key));
    if (unconfirmed.some(({ changes }) => equal(own(changes, key), theirs))) echoes.push(key);
    else if (!equal(theirs, own(from, key))) addConflict([key]);
  }

  state.base = next;
  if (conflicts.length || state.conflicts) {
    state.conflicts = conflicts.filter(({ path }) => !echoes.includes(path[0]!));
  }
  if (state.memo) state.memo = undefined;
  apply(entity, schema, mine, merged);
}

/**
 * Brings a draft or a copy up to date with its shared object, and returns the baseline for a save of either:
 * what the server will hold once the stored writes have reached it.
 */
export function catchUp(subject: Entity, shared: Entity): Wire {
  const state = stateOf(subject);
  const expected = { ...state.base, ...stateOf(shared).base, ...queuedChanges(stateOf(shared)) };
  if (subject !== shared) {
    rebase(subject, expected, savedSince(state, expected), !!state.seen);
    state.seen ??= stateOf(shared).seen;
  }
  return expected;
}

/** The edits that a draft took over and that have been saved since. They are no conflict with its own. */
export const savedSince = ({ inherited, parent }: State, base: Wire): Wire =>
  pickBy(
    { ...inherited, ...parent?.edits },
    (value, key) => equal(value, own(base, key)) || gainedIds(value, own(base, key)),
  );

/** The edits that a draft took over from the shared object, which still has them, and that `changes` settle. */
export function settledEdits(draft: Entity, shared: Entity, changes: Wire): Wire {
  const edits = editsOf(shared);
  return pickBy(stateOf(draft).inherited ?? {}, (_, name) => name in changes && name in edits);
}

/** Settles a draft whose `changes` have been saved, and the edits that it took from the drafts it was made of. */
export function settleDraft(draft: Entity, next: Wire, changes: Wire): void {
  rebase(draft, next, changes);
  stateOf(draft).inherited = undefined;
  const lineage = new Set([draft]);
  for (const child of lineage) {
    const { parent } = stateOf(child);
    if (!parent || lineage.has(parent.draft) || rootOf(parent.draft) !== rootOf(draft)) return;
    const settled = pickBy(parent.edits, (_, key) => Object.hasOwn(changes, key));
    parent.edits = pickBy(parent.edits, (_, key) => !Object.hasOwn(changes, key));
    rebase(parent.draft, { ...stateOf(parent.draft).base, ...pick(next, Object.keys(settled)) }, settled);
    lineage.add(parent.draft);
  }
}

/** Makes `changes` edits of an entity, except in fields that no longer hold the value they have in `from`. */
export function layOver(
  entity: Entity,
  changes: Wire,
  from: Wire,
  decide = (clash: Clash) => clash.mine,
): void {
  const mine = snapshot(entity);
  const merged = merge(from, mine, { ...from, ...changes }, decide) as Wire;
  apply(entity, schemaOf(entity), mine, merged);
}
