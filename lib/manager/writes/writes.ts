import { fail, hasCode } from '../../core/errors.js';
import { checkOptions } from '../../core/options.js';
import { run, wait, type Promises, type Task } from '../../core/task.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import type { DeleteOptions, SaveOptions } from '../../entity/options.js';
import { takeListEdits } from '../../entity/relations/list-edits.js';
import { clearServerErrors, setServerErrors, valuesNow } from '../../entity/validation.js';
import { cancelled } from '../../http/shared-requests.js';
import { setHidden, takeOutcome, type OutcomeNeeds } from './outcomes.js';
import { loadWhatIsNeeded, waitForRelated, type PrerequisiteNeeds } from './prerequisites.js';
import { Turn } from './turns.js';
import { buildDelete, buildSave, named } from './write-builder.js';
import type { WriteSender } from './write-sender.js';
import type { Write } from './write.js';

type WritesNeeds = OutcomeNeeds &
  PrerequisiteNeeds & {
    settings: { patch: boolean };
    host: Promises;
    sender: Pick<WriteSender, 'dispatch' | 'signal'>;
  };

/** A save that has yet to get its turn. */
interface WaitingSave {
  turn: Turn;
  patch: boolean;
  promise: Promise<Entity>;
}

/**
 * Sends the saves and deletes of each record one after another. The `subject` is the object that the app
 * called, which may be a draft or a copy. The `target` is the shared object.
 */
export class Writes {
  /** By target, the save that is last in line and waiting. */
  private readonly waitingSaves = new WeakMap<Entity, WaitingSave>();

  constructor(private readonly needs: WritesNeeds) {}

  *save(subject: Entity, options: SaveOptions = {}): Task<Entity> {
    const { settings, host, sharedObjectFor } = this.needs;
    checkOptions('save', options, 'patch');
    const { patch = settings.patch } = options;
    const target = sharedObjectFor(subject);
    takeListEdits(subject);

    // A save that is still waiting for its turn will send the latest values anyway.
    const waiting = this.waitingSaves.get(target);
    if (waiting?.turn.subject === subject && waiting.patch === patch) return yield* wait(waiting.promise);

    const turn = new Turn(host, subject, target);
    const stopWaiting = () => {
      if (this.waitingSaves.get(target)?.turn === turn) this.waitingSaves.delete(target);
    };
    turn.earlier?.then(stopWaiting);
    const promise = run(
      host,
      this.inTurn(turn, (signal) => this.sendSave(turn, patch, signal)),
    );
    if (turn.earlier) this.waitingSaves.set(target, { turn, patch, promise });
    return yield* wait(promise);
  }

  *delete(subject: Entity, options: DeleteOptions = {}): Task {
    const { needs } = this;
    checkOptions('delete', options, 'optimistic', 'keepInLists');
    const target = needs.sharedObjectFor(subject);
    const state = stateOf(target);
    const writes = state.ensureWrites();
    this.waitingSaves.delete(target);
    if (!state.isGone) writes.keepInLists(!!options.keepInLists);
    writes.beginDelete();
    if (options.optimistic) setHidden(needs, target, true);
    try {
      const turn = new Turn(needs.host, subject, target);
      yield run(
        needs.host,
        this.inTurn(turn, (signal) => this.sendDelete(subject, signal)),
      );
    } catch (error) {
      // Another delete of the same record may still succeed.
      if (writes.deletes === 1) setHidden(needs, target, false);
      throw error;
    } finally {
      writes.endDelete();
    }
  }

  /** Runs `work` when the record's earlier writes have ended. */
  private *inTurn<T>(turn: Turn, work: (signal: AbortSignal) => Task<T>): Task<T> {
    const { signal } = this.needs.sender;
    try {
      if (turn.earlier) yield turn.earlier;
      if (signal.aborted) throw cancelled();
      turn.begin();
      return yield* work(signal);
    } catch (error) {
      turn.fail(error);
      throw error;
    } finally {
      turn.end();
    }
  }

  /** A 412 shows that someone else has saved the record. The save is tried once more, on top of their changes. */
  private *sendSave(turn: Turn, patch: boolean, signal: AbortSignal, isRetry = false): Task<Entity> {
    const { needs } = this;
    const { subject } = turn;
    yield* loadWhatIsNeeded(needs, subject, patch, isRetry);
    yield* waitForRelated(needs, subject);
    if (signal.aborted) throw cancelled();

    const target = needs.sharedObjectFor(subject);
    const { life, writes, isQueued } = stateOf(target);
    if (life.isDeleted) fail('not-found', `${named(target)} was deleted. Create a new one from its data.`);
    const write = buildSave(needs, subject, target, patch);
    // A PUT with no changes goes out when the app asks for just that, but not when another write has done its work.
    const hasNothingNew = write.type === 'update' && !Object.keys(write.changes).length && !writes?.refusal;
    if (hasNothingNew && (patch || turn.earlier || isRetry || isQueued)) return target;

    const values = valuesNow(subject);
    clearServerErrors(subject);
    try {
      return yield* this.perform(write, subject, signal);
    } catch (error) {
      if (hasCode(error, 'invalid')) error.errors = setServerErrors(subject, error.errors!, values);
      if (isRetry || !hasCode(error, 'conflict') || error.status !== 412) throw error;
    }
    return yield* this.sendSave(turn, patch, signal, true);
  }

  private *sendDelete(subject: Entity, signal: AbortSignal): Task {
    const target = this.needs.sharedObjectFor(subject);
    const { life, isQueued } = stateOf(target);
    if (life.isDeleted) return;
    if (life.isNew && !isQueued) fail('bad-id', `${named(target)} has no id to delete: it was never saved.`);
    yield* this.perform(buildDelete(this.needs, target), subject, signal);
  }

  /** Sends a write, or has a plugin queue it, and takes in the outcome. */
  private *perform(write: Write, subject: Entity, signal: AbortSignal): Task<Entity> {
    const { changes, clock, sender, sharedObjectFor } = this.needs;
    const target = sharedObjectFor(subject);
    const targetWrites = stateOf(target).ensureWrites();
    const subjectWrites = stateOf(subject).ensureWrites();
    const sentAt = clock.tick();
    const endSending = () => {
      targetWrites.endSending();
      subjectWrites.endSending();
    };

    // A draft's changes are not on the shared object, which has nothing to protect while they travel.
    targetWrites.beginSending({ key: write.key, stamp: sentAt, subject, changes: {} });
    subjectWrites.beginSending({ key: write.key, stamp: sentAt, subject, changes: write.changes });
    changes.publish({ type: 'write', step: 'sent', entity: target, write });
    try {
      const outcome = yield* wait(sender.dispatch(write));
      if (signal.aborted) throw cancelled();
      endSending();
      return outcome ? takeOutcome(this.needs, write, outcome, { subject, sentAt }) : target;
    } finally {
      endSending();
      changes.publish({ type: 'write', step: 'returned', entity: target, write });
    }
  }
}
