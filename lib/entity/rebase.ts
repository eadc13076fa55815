import { equal, own, pick, pickBy, put, type Wire } from '../core/json.js';
import { merge, type Clash } from '../merge/merge.js';
import { gainedIds } from '../merge/pairing.js';
import { replay } from '../merge/replay.js';
import type { ServerCopy } from '../record/server-copy.js';
import type { RecordState } from '../record/state.js';
import { apply } from '../schema/hydrate.js';
import { schemaOf, type Schema } from '../schema/schema.js';
import { defaultsOf, snapshot } from '../schema/serialise.js';
import { forgetDirtyCheck } from './dirty.js';
import { rootOf, stateOf } from './drafts.js';
import { editsOf } from './edits.js';

interface RebaseOptions {
  /** The entity's own changes that the server has just taken. Only what was typed since is still an edit. */
  accepted?: Wire;
  /** The old baseline lacked some fields. */
  wasPartial?: boolean;
}

/** Merges three ways, after an entity's baseline has moved on from `previous`: edits stay, and other fields follow. */
export function rebase(
  entity: object,
  previous: Wire,
  { accepted = {}, wasPartial }: RebaseOptions = {},
): void {
  const schema = schemaOf(entity);
  const state = stateOf(entity);
  const base = respell(schema, { ...previous, ...accepted });
  const theirs = respell(schema, state.server.baseline);
  const mine = snapshot(entity, schema, { baseline: base });
  const wasAccepted = (key: string) => Object.hasOwn(accepted, key);
  state.server.replace(theirs);
  if (Object.keys(base).some((key) => !Object.hasOwn(theirs, key))) recallDefaults(entity, theirs);
  state.conflicts?.endIn(Object.keys(accepted));

  const noteConflict = (path: string[]) => {
    const key = path[0]!;
    // A value typed into a field that had not been loaded replaces nothing that the user saw, but an array would.
    const isFirstSight = wasPartial && !Object.hasOwn(base, key) && !Array.isArray(own(theirs, key));
    if (!wasAccepted(key) && !isFirstSight) state.ensureConflicts().add(path, base);
  };
  const decide = (clash: Clash) => {
    if (wasAccepted(clash.path[0]!) || gainedIds(clash.base, clash.theirs)) return replay(clash);
    noteConflict(clash.path);
    return clash.mine;
  };
  const merged = { ...(merge(base, mine, theirs, decide) as Wire) };

  // A field that is on its way to the server is the user's even when it is back at its old value,
  // and the echo of that write is no conflict.
  const unconfirmed = state.writes?.unconfirmed ?? [];
  for (const key of new Set(unconfirmed.flatMap(({ changes }) => Object.keys(changes)))) {
    const value = own(theirs, key);
    const isEcho = unconfirmed.some(({ changes }) => equal(own(changes, key), value));
    put(merged, key, own(mine, key));
    if (isEcho) state.conflicts?.endIn([key]);
    else if (!equal(value, own(base, key))) noteConflict([key]);
  }

  forgetDirtyCheck(entity);
  apply(entity, schema, mine, merged);
}

/** A field that has left the baseline goes back to the class's default. */
function recallDefaults(entity: object, baseline: Wire): void {
  const schema = schemaOf(entity);
  const { server } = stateOf(entity);
  server.setDefaults({ ...defaultsOf(schema.sample, schema.layout(baseline).missing), ...server.defaults });
}

/** The fields of an older baseline that we wrote and the server did not keep. Typing in them anew is no conflict. */
export const neverKept = (server: Readonly<ServerCopy>, older: Wire): Wire =>
  pickBy(older, (_, key) => server.hasRemoved(key) && server.hasNeverShown(key));

const respell = (schema: Schema, record: Wire): Wire =>
  schema.relations.reduce((result, relation) => relation.respell(result), record);

/** Gives a draft or a copy another baseline. That of a shared object is moved by `ingest` alone. */
export function rebaseDraft(draft: object, baseline: Wire, options?: RebaseOptions): void {
  const { server } = stateOf(draft);
  const previous = server.baseline;
  server.replace(baseline);
  rebase(draft, previous, options);
}

/**
 * Brings a draft or a copy up to date with its shared object, and returns the baseline for a save of either:
 * what the server will hold once the queued writes have reached it.
 */
export function catchUp(subject: object, shared: object): Wire {
  const state = stateOf(subject);
  const { server, queuedChanges } = stateOf(shared);
  const older = state.server.baseline;
  const expected = {
    ...pickBy(older, (_, key) => !server.hasRemoved(key)),
    ...server.baseline,
    ...queuedChanges,
  };
  if (subject !== shared) {
    // What an earlier call has settled is settled. Its rows have their ids now, unlike those that were taken over.
    const settled = savedSince(state, older);
    const saved = pickBy(savedSince(state, expected), (_, key) => !Object.hasOwn(settled, key));
    rebaseDraft(subject, expected, {
      accepted: { ...saved, ...neverKept(server, older) },
      wasPartial: !state.server.wholeAt,
    });
    state.server.inheritWholeness(server);
  }
  return expected;
}

/** The edits that a draft took over and that `baseline` shows to be saved. They are no conflict with its own. */
export function savedSince({ lineage }: RecordState, baseline: Wire): Wire {
  const takenOver = { ...lineage?.inherited, ...lineage?.parentEdits };
  return pickBy(
    takenOver,
    (value, key) => equal(value, own(baseline, key)) || gainedIds(value, own(baseline, key)),
  );
}

/** The edits that a draft took over from the shared object, which still has them, and that `changes` settle. */
export function settledEdits(draft: object, shared: object, changes: Wire): Wire {
  const edits = editsOf(shared);
  return pickBy(stateOf(draft).lineage?.inherited ?? {}, (_, key) => key in changes && key in edits);
}

/** Settles a draft whose `changes` have been saved, and the edits that it took from the drafts it was made of. */
export function settleDraft(draft: object, baseline: Wire, changes: Wire): void {
  rebaseDraft(draft, baseline, { accepted: changes });
  let { lineage } = stateOf(draft);
  lineage?.settleInherited();

  // `angular.copy` can make two drafts each other's parent.
  const visited = new Set([draft]);
  while (lineage?.parent && !visited.has(lineage.parent) && rootOf(lineage.parent) === rootOf(draft)) {
    const { parent } = lineage;
    const settled = lineage.settleParentEdits(changes);
    const saved = pick(baseline, Object.keys(settled));
    rebaseDraft(parent, { ...stateOf(parent).server.baseline, ...saved }, { accepted: settled });
    visited.add(parent);
    ({ lineage } = stateOf(parent));
  }
}
