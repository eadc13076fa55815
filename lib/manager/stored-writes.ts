import type { EntityError } from '../core/errors.js';
import { changedKeys, equal, pickBy, type Wire } from '../core/json.js';
import { wait, type Task } from '../core/task.js';
import { revert } from '../model/changes.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { overlapping } from '../merge/merge.js';
import { layOver, settledEdits, settleDraft } from '../model/rebase.js';
import { replay } from '../merge/replay.js';
import { snapshot } from '../model/serialise.js';
import { hasData, queuedChanges, STORED, type Unconfirmed } from '../model/state.js';
import { setServerErrors } from '../model/validation.js';
import type { Engine } from './engine.js';
import type { Outcome, Write } from './hooks.js';
import { etagOf } from './write-builder.js';

// A write that a plugin has stored shows as an edit. The baseline moves only when the server accepts it.

function recordOf({ pool, intake }: Engine, write: Write): Entity {
  const { id, type, base, route } = write;
  let entity = pool.find(id);
  if (!entity && type === 'create')
    pool.name((entity = pool.build(intake.schemaFor(write.record))), id as string);
  entity ??= pool.addUnloaded(id);
  const state = stateOf(entity);
  if (!state.isNew && !hasData(state) && Object.keys(base).length) {
    const row = intake.prepare(base, { ...route, ...pool.shape.fieldsOf(id) });
    intake.commit(row, { moment: STORED, whole: false, exact: true });
  }
  return entity;
}

/** The answer to an earlier write has added to this one, as by giving a row its id. The record follows the last. */
function amend(target: Entity, entry: Unconfirmed, changes: Wire): void {
  const queued = stateOf(target).queued!;
  const later = queuedChanges({ queued: queued.slice(queued.indexOf(entry) + 1) });
  const last = pickBy(changes, (_, key) => !Object.hasOwn(later, key));
  layOver(target, last, entry.changes, replay);
  entry.changes = changes;
}

export function restore(engine: Engine, write: Write, error?: EntityError): Entity {
  const { pool, lists, confirmations, pushes } = engine;
  const { key, type, changes } = write;
  const target = recordOf(engine, write);
  const state = stateOf(target);
  let entry = state.queued?.find((each) => each.key === key);

  if (!entry) {
    const { subject, stamp = engine.tick() } = state.sending?.key === key ? state.sending : {};
    if (subject !== target) {
      layOver(target, changes, {
        ...state.base,
        ...queuedChanges(state),
        ...(subject && settledEdits(subject, target, changes)),
      });
      if (subject) settleDraft(subject, { ...stateOf(subject).base, ...changes }, changes);
      pool.imply(target, write.route);
    }
    (state.queued ??= []).push((entry = { key, changes, stamp }));
    pool.keep(target);
    pool.revision++;
    if (!state.buried) pool.queued.add(target);
    if (type === 'create' && state.isNew) pushes.hold(key);
    if (type !== 'delete' && !state.deleted) lists.place(target, type === 'create' ? 'created' : []);
  }
  if (!equal(entry.changes, changes)) amend(target, entry, changes);
  if (type === 'delete') confirmations.hide(target, !error);
  if (error && !entry.refused) {
    entry.refused = error;
    pushes.release(key);
    if (error.errors) setServerErrors(target, error.errors);
  }
  return target;
}

export function* send(engine: Engine, write: Write, headers?: Record<string, string>): Task<Outcome> {
  if (write.partial && write.type === 'update' && !write.patch) {
    const { base } = stateOf(yield* wait(engine.records.fetch(recordOf(engine, write))));
    write = { ...write, record: { ...write.record, ...base, ...write.changes } };
  }
  const outcome = yield* wait(engine.outbound.send(write, headers));
  const { intake, pool } = engine;
  const implied = { ...write.route, ...pool.shape.fieldsOf(outcome.id) };
  try {
    const schema = intake.schemaFor({ ...write.record, ...outcome.record });
    return { ...outcome, flat: intake.prepare(outcome.record, implied, schema).record };
  } catch {
    // `settle` reports what is wrong with the reply. No later write must repeat it.
    return { ...outcome, flat: {} };
  }
}

export function* renew(engine: Engine, write: Write): Task<Write | undefined> {
  const { changes } = write;
  const entity = yield* wait(engine.records.fetch(recordOf(engine, write)));
  const { base } = stateOf(entity);
  const etag = etagOf(engine, entity);
  if (write.type !== 'update' || !etag || overlapping(write.base, changes, base).length) return undefined;
  return { ...write, base, etag, record: { ...base, ...changes } };
}

/** Takes a write off its record's queue, and returns the record if it was there. */
function unqueue({ pool }: Engine, write: Write): Entity | undefined {
  const target = pool.find(write.id);
  const state = target && stateOf(target);
  if (!state?.queued?.some(({ key }) => key === write.key)) return undefined;
  state.queued = state.queued.filter(({ key }) => key !== write.key);
  if (!state.queued.length) pool.queued.delete(target!);
  if (state.sending?.key === write.key) state.sending = undefined;
  return target;
}

export function settle(engine: Engine, write: Write, outcome: Outcome, remote?: boolean): void {
  // This tab may never have shown the write.
  const entity = restore(engine, write);
  const { stamp } = stateOf(entity).queued!.find(({ key }) => key === write.key)!;
  unqueue(engine, write);
  try {
    engine.confirmations.settle(write, outcome, { subject: entity, stamp, remote });
    // An earlier attempt may have got through, so that a paged list has counted the record twice.
    for (const list of write.type === 'create' ? engine.lists.all() : [])
      if (list.hasMore) list.staleAt = engine.tick();
  } finally {
    engine.pushes.release(write.key);
  }
}

export function withdraw(engine: Engine, write: Write, undo: boolean): void {
  const target = unqueue(engine, write);
  engine.pushes.release(write.key);
  if (!target) return;
  const state = stateOf(target);
  state.error = state.serverErrors = undefined;
  if (write.type === 'delete') engine.confirmations.hide(target, false);
  else if (undo && write.type === 'create') engine.confirmations.remove(target, false);
  else if (undo) {
    const editedSince = changedKeys(snapshot(target), write.changes);
    const undone = Object.keys(write.changes).filter((key) => !editedSince.includes(key));
    revert(target, undone);
    // An earlier write to the same field may still be waiting.
    layOver(
      target,
      pickBy(queuedChanges(state), (_, key) => undone.includes(key)),
      state.base,
    );
    if (!state.deleted) engine.lists.place(target, []);
  }
}
