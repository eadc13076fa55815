import { LONG_AGO } from '../../core/clock.js';
import { noop } from '../../core/emitter.js';
import { fail, type EntityError } from '../../core/errors.js';
import { changedKeys, equal, mapValues, own, pick, pickBy, type Wire } from '../../core/json.js';
import { wait, type Task } from '../../core/task.js';
import { datedByRequest } from '../../entity/arrival.js';
import { stateOf } from '../../entity/drafts.js';
import { applyEdits, revert } from '../../entity/edits.js';
import type { Entity } from '../../entity/entity.js';
import { settledEdits, settleDraft } from '../../entity/rebase.js';
import { replaceTokensIn } from '../../entity/relations/tokens.js';
import { clearServerErrors, setServerErrors } from '../../entity/validation.js';
import { onAbort } from '../../http/shared-requests.js';
import { merge, overlapping, type Clash } from '../../merge/merge.js';
import { gainedIds, mayHaveGainedIds } from '../../merge/pairing.js';
import { replay } from '../../merge/replay.js';
import type { WriteStep } from '../../pool/changes.js';
import type { Pool } from '../../pool/pool.js';
import { changesIn, type PendingWrite } from '../../record/pending-writes.js';
import { imply } from '../../schema/hydrate.js';
import { snapshot } from '../../schema/serialise.js';
import { setHidden, takeOutcome, type OutcomeNeeds } from './outcomes.js';
import { etagOf, named, type WriteBuilderNeeds } from './write-builder.js';
import type { WriteSender } from './write-sender.js';
import { isIncomplete, type Outcome, type Write } from './write.js';

export type QueuedWritesNeeds = OutcomeNeeds &
  WriteBuilderNeeds & {
    pool: Pool;
    sender: Pick<WriteSender, 'send' | 'signal'>;
    recordReads: { fetch(entity: Entity, options: { signal?: AbortSignal }): Promise<Entity> };
  };

/**
 * What a plugin can do with the writes that it has stored. Such a write shows as an edit: the baseline moves only
 * when the server accepts it.
 */
export class QueuedWrites {
  constructor(private readonly needs: QueuedWritesNeeds) {}

  /** Shows a stored write in the pool, or brings what is shown of it up to date. */
  restore(write: Write, error?: EntityError, successor?: Write): Entity {
    const target = this.recordOf(write);
    const writes = stateOf(target).ensureWrites();
    if (!writes.findQueued(write.key)) this.enqueue(write, target, successor);

    const queued = writes.findQueued(write.key)!;
    if (!equal(queued.changes, write.changes)) amend(target, queued, write.changes);
    if (write.type === 'delete') setHidden(this.needs, target, !error);
    if (error && !queued.refused) {
      writes.amend(write.key, { refused: error });
      // Another tab may have met the 412. This one merges too, or its correction would undo the other user's changes.
      if (error.status === 412 && stateOf(target).server.wholeAt) showMerged(target, write);
      this.publish('refused', target, write);
      if (error.errors) setServerErrors(target, error.errors);
    }
    return target;
  }

  /** Sends a write. Both the signal and `clear()` give it up. */
  *send(write: Write, headers?: Record<string, string>, signal?: AbortSignal): Task<Outcome> {
    const { sender } = this.needs;
    const request = new AbortController();
    const stops = [sender.signal, signal].map((each) => onAbort(each, () => request.abort()));
    try {
      const complete = isIncomplete(write) ? yield* this.completeFromServer(write, signal) : write;
      const outcome = yield* sender.send(complete, headers, request.signal);
      return { ...outcome, flat: this.flatten(complete, outcome) };
    } finally {
      for (const stop of stops) stop();
    }
  }

  /** Loads the record, and gives the update merged with it, unless they conflict. */
  *renew(write: Write, signal?: AbortSignal): Task<Write | undefined> {
    const entity = yield* this.load(write, signal);
    const { baseline } = stateOf(entity).server;
    const etag = etagOf(this.needs, entity);
    if (write.type !== 'update' || (!etag && !isIncomplete(write))) return undefined;

    let hasConflict = false;
    const changes = mergeChanges(write, baseline, write.changes, () => (hasConflict = true));
    showMerged(entity, write);
    // A PUT with no ETag overwrites, as it would have if it had been complete.
    const overwrites = isIncomplete(write) && !write.etag;
    if (hasConflict && !overwrites) return undefined;
    return {
      ...write,
      base: baseline,
      changes,
      record: { ...baseline, ...changes },
      etag,
      partial: undefined,
      fromSummary: undefined,
    };
  }

  /** Ends a write that the server has accepted. */
  settle(write: Write, outcome: Outcome, remote?: boolean): void {
    // This tab may never have shown the write.
    const entity = this.restore(write);
    const writes = stateOf(entity).ensureWrites();
    const sentAt = writes.findQueued(write.key)!.stamp;
    writes.dequeue(write.key);
    try {
      takeOutcome(this.needs, write, outcome, { subject: entity, sentAt, remote, replayed: true });
    } finally {
      this.publish('settled', entity, write);
    }
  }

  /** Ends a write that will not be sent. With `undo`, its edits are taken back. */
  withdraw(write: Write, undo: boolean): void {
    const target = this.needs.pool.find(write.id);
    if (!target) return;
    const { writes, status } = stateOf(target);
    if (!writes?.findQueued(write.key)) return;
    writes.dequeue(write.key);
    status?.showError(undefined);
    clearServerErrors(target);

    if (write.type === 'delete') setHidden(this.needs, target, false);
    else if (undo && write.type === 'create') this.deleteUnsaved(target);
    else if (undo) undoEdits(target, write.changes);
    this.publish(undo ? 'undone' : 'withdrawn', target, write);
  }

  /** The record that a write is about. On a later visit, the write itself is all that is known of it. */
  private recordOf(write: Write): Entity {
    const { pool, rows, ingest } = this.needs;
    const { id, route, unshown } = write;
    const base = pickBy(write.base, (_, key) => !unshown?.includes(key));
    const entity = pool.find(id) ?? (write.type === 'create' ? this.rebuild(write) : pool.addUnloaded(id));
    const { life, server } = stateOf(entity);
    if (!life.isNew && !server.hasData && Object.keys(base).length) {
      const row = rows.prepare(base, { ...route, ...pool.shape.fieldsOf(id) });
      ingest({
        source: 'storage',
        ...datedByRequest(LONG_AGO),
        completeness: 'partial',
        exact: true,
        rows: [row],
      });
    }
    return entity;
  }

  private rebuild(create: Write): Entity {
    const { pool, rows } = this.needs;
    const entity = pool.build(rows.schemaFor(create.record));
    pool.name(entity, create.id as string);
    return entity;
  }

  private enqueue(write: Write, target: Entity, successor?: Write): void {
    const { key, changes } = write;
    const state = stateOf(target);
    const writes = state.ensureWrites();
    // A write that this page is trying to send knows which object was saved, and when.
    const attempt = writes.sending?.key === key ? writes.sending : undefined;
    const subject = attempt?.subject;
    const place = writes.placeOf(successor?.key);

    if (subject !== target) {
      const takenOver = subject && settledEdits(subject, target, changes);
      const from = { ...state.server.baseline, ...state.queuedChanges, ...takenOver };
      const showing = notReplacedBy(writes.queued.slice(place), changes);
      // With an ETag, two edits of one array end in a conflict. Otherwise the record shows the rows of both.
      applyEdits(target, showing, from, write.etag ? undefined : replay);
      if (subject) settleDraft(subject, { ...stateOf(subject).server.baseline, ...changes }, changes);
      imply(target, write.route);
    }
    writes.enqueue({ key, changes, stamp: attempt?.stamp ?? this.needs.clock.tick() }, place);
    this.publish('queued', target, write);
  }

  /** The record as the server has it now. Neither a read that left earlier nor an answer from storage will do. */
  private *load(write: Write, signal?: AbortSignal): Task<Entity> {
    const { changes, clock, recordReads } = this.needs;
    const stamp = clock.tick();
    changes.publish({ type: 'disturbed' });
    const entity = yield* wait(recordReads.fetch(this.recordOf(write), { signal }));
    if (stateOf(entity).server.wholeStamp > stamp) return entity;
    return fail('network', `${named(entity)} must be loaded before its queued save can be sent.`);
  }

  private *completeFromServer(write: Write, signal?: AbortSignal): Task<Write> {
    const entity = yield* this.load(write, signal);
    const { baseline } = stateOf(entity).server;
    const changes = mergeChanges(write, baseline, write.changes, noop);
    return { ...write, changes, record: { ...baseline, ...changes } };
  }

  /** The record of an outcome, with keys in place of embedded records. */
  private flatten(write: Write, { id, record }: Outcome): Wire {
    const { rows, pool } = this.needs;
    try {
      const schema = rows.schemaFor({ ...write.record, ...record });
      return rows.prepare(record, { ...write.route, ...pool.shape.fieldsOf(id) }, schema).record;
    } catch {
      // `settle` reports what is wrong with the reply. No later write must repeat it.
      return {};
    }
  }

  /** The server will never have a record whose create is given up. */
  private deleteUnsaved(entity: Entity): void {
    const { pool, clock, ingest } = this.needs;
    const dating = datedByRequest(clock.now());
    ingest({
      source: 'app',
      ...dating,
      completeness: 'partial',
      exact: false,
      rows: [],
      deleted: [pool.refOf(entity)],
    });
  }

  private publish(step: WriteStep['step'], entity: Entity, write: Write): void {
    this.needs.changes.publish({ type: 'write', step, entity, write });
  }
}

/** Merges top-level `values`, which were made on the write's baseline, with what the server has now. */
function mergeChanges(
  { base }: Write,
  theirs: Wire,
  values: Wire,
  onConflict: (path: string[]) => void,
): Wire {
  const decide = (clash: Clash) => {
    if (!gainedIds(clash.base, clash.theirs)) onConflict(clash.path);
    return mayHaveGainedIds(clash.base, clash.theirs) ? replay(clash) : clash.mine;
  };
  return mapValues(values, (mine, key) => merge(own(base, key), mine, own(theirs, key), decide, [key]));
}

/**
 * While a write is queued, its fields take in nothing, and another's change is a conflict in the whole field. Now
 * that the write is being merged, the record takes that change in, and only what truly conflicts is left to resolve.
 */
function showMerged(entity: Entity, write: Write): void {
  const state = stateOf(entity);
  const { baseline } = state.server;
  const keys = overlapping(write.base, write.changes, baseline).filter(
    (key) => typeof write.changes[key] === 'object',
  );
  const shown = pick(snapshot(entity), keys);
  state.conflicts?.endIn(keys);
  const merged = mergeChanges(write, baseline, shown, (path) =>
    state.ensureConflicts().add(path, write.base),
  );
  applyEdits(entity, merged, shown);
}

/** Those of a write's changes that show on the record, with these writes behind it. */
function notReplacedBy(later: readonly PendingWrite[], changes: Wire): Wire {
  const replaced = changesIn(later);
  return pickBy(changes, (_, key) => !Object.hasOwn(replaced, key));
}

/** The answer to an earlier write has added to this one, as by giving a row its id. The record follows the last. */
function amend(target: Entity, queued: PendingWrite, changes: Wire): void {
  const writes = stateOf(target).ensureWrites();
  const later = writes.queued.slice(writes.placeOf(queued.key) + 1);
  applyEdits(target, notReplacedBy(later, changes), queued.changes, replay);
  replaceTokensIn(target);
  writes.amend(queued.key, { changes });
}

/** Takes back the changes of a write, except for the values that have been edited since. */
function undoEdits(target: Entity, changes: Wire): void {
  const { server, queuedChanges } = stateOf(target);
  const editedSince = changedKeys(snapshot(target), changes);
  const undone = Object.keys(changes).filter((key) => !editedSince.includes(key));
  revert(target, undone);
  // An earlier write to the same field may still be waiting.
  const stillQueued = pickBy(queuedChanges, (_, key) => undone.includes(key));
  applyEdits(target, stillQueued, server.baseline);
  const undoneInPart = editedSince.filter(
    (key) => Object.hasOwn(changes, key) && !Object.hasOwn(queuedChanges, key),
  );
  applyEdits(target, pick(server.baseline, undoneInPart), changes);
}
