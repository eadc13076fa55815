import { fail, hasCode } from '../../core/errors.js';
import { checkOptions } from '../../core/options.js';
import { all, run, wait, type Promises, type Task } from '../../core/task.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import {
  CALL_OPTIONS,
  type CallOptions,
  type DeleteOptions,
  type SaveOptions,
} from '../../entity/options.js';
import { takeListEdits, takeListEditsOfAll } from '../../entity/relations/list-edits.js';
import { clearServerErrors, setServerErrors, valuesNow } from '../../entity/validation.js';
import { cancelled } from '../../http/shared-requests.js';
import { callOf, deliver, type Carriage, type DeliveryNeeds } from './delivery.js';
import type { Gathering } from './gathering.js';
import { setHidden, takeOutcome, type OutcomeNeeds } from './outcomes.js';
import { loadWhatIsNeeded, waitForRelated, type PrerequisiteNeeds } from './prerequisites.js';
import { Turn } from './turns.js';
import { buildDelete, buildSave, named } from './write-builder.js';
import type { Write } from './write.js';

type WritesNeeds = OutcomeNeeds &
  PrerequisiteNeeds &
  DeliveryNeeds & {
    settings: { patch: boolean };
    host: Promises;
  };

/** How a record is to be saved. */
interface SavePlan extends Carriage {
  patch: boolean;
}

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
    checkOptions('save', options, 'patch', ...CALL_OPTIONS);
    const { patch = settings.patch } = options;
    const call = callOf(options);
    const target = sharedObjectFor(subject);
    takeListEdits(subject);

    // A save that is still waiting for its turn will send the latest values anyway.
    const waiting = this.waitingSaves.get(target);
    if (!call && waiting?.turn.subject === subject && waiting.patch === patch)
      return yield* wait(waiting.promise);

    const turn = new Turn(host, subject, target);
    const stopWaiting = () => {
      if (this.waitingSaves.get(target)?.turn === turn) this.waitingSaves.delete(target);
    };
    turn.earlier?.then(stopWaiting);
    const promise = run(
      host,
      this.inTurn(turn, (signal) => this.sendSave(turn, { patch, call }, signal)),
    );
    if (turn.earlier && !call) this.waitingSaves.set(target, { turn, patch, promise });
    else this.waitingSaves.delete(target);
    return yield* wait(promise);
  }

  /** Saves records in one request. None begins before all may, so no other write can come to wait in a circle. */
  saveTogether(subjects: Entity[], plan: SavePlan, gathering: Gathering): Promise<Entity>[] {
    const { host, sharedObjectFor } = this.needs;
    takeListEditsOfAll(subjects);
    const turns = subjects.map((subject) => {
      const target = sharedObjectFor(subject);
      this.waitingSaves.delete(target);
      return new Turn(host, subject, target);
    });
    const earlier = turns.flatMap((turn) => turn.earlier ?? []);
    const allMay = earlier.length ? run(host, all(earlier)) : undefined;

    return turns.map((turn, place) => {
      const batch = { send: (write: Write) => gathering.send(place, write) };
      const work = (signal: AbortSignal) => this.sendSave(turn, { ...plan, batch }, signal);
      const saving = run(host, this.inTurn(turn, work, allMay));
      const leave = () => gathering.leave();
      saving.then(leave, leave);
      return saving;
    });
  }

  *delete(subject: Entity, options: DeleteOptions = {}): Task {
    const { needs } = this;
    checkOptions('delete', options, 'optimistic', 'keepInLists', ...CALL_OPTIONS);
    const call = callOf(options);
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
        this.inTurn(turn, (signal) => this.sendDelete(turn, call, signal)),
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
  private *inTurn<T>(
    turn: Turn,
    work: (signal: AbortSignal) => Task<T>,
    earlier: Promise<unknown> | undefined = turn.earlier,
  ): Task<T> {
    const { signal } = this.needs.sender;
    try {
      if (earlier) yield earlier;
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
  private *sendSave(turn: Turn, plan: SavePlan, signal: AbortSignal, isRetry = false): Task<Entity> {
    const { needs } = this;
    const { subject } = turn;
    const { patch, call, batch } = plan;
    yield* loadWhatIsNeeded(needs, subject, { patch, afterConflict: isRetry, inBatch: !!batch });
    yield* waitForRelated(needs, subject, !batch);
    if (signal.aborted) throw cancelled();

    const target = needs.sharedObjectFor(subject);
    const { life, writes, isQueued } = stateOf(target);
    if (life.isDeleted) fail('not-found', `${named(target)} was deleted. Create a new one from its data.`);
    const write = buildSave(needs, subject, target, patch, call?.params);
    // A PUT with no changes goes out when the app asks for just that, but not when another write has done its work.
    const hasNothingNew = write.type === 'update' && !Object.keys(write.changes).length && !writes?.refusal;
    const saysMore = !batch && (call?.params ?? call?.headers);
    if (hasNothingNew && !saysMore && (patch || turn.earlier || isRetry || isQueued)) return target;

    const values = valuesNow(subject);
    clearServerErrors(subject);
    try {
      return yield* this.perform(write, turn, plan, signal);
    } catch (error) {
      if (hasCode(error, 'invalid')) error.errors = setServerErrors(subject, error.errors!, values);
      if (isRetry || !hasCode(error, 'conflict') || error.status !== 412) throw error;
    }
    return yield* this.sendSave(turn, plan, signal, true);
  }

  private *sendDelete(turn: Turn, call: CallOptions | undefined, signal: AbortSignal): Task {
    const target = this.needs.sharedObjectFor(turn.subject);
    const { life, isQueued } = stateOf(target);
    if (life.isDeleted) return;
    if (life.isNew && !isQueued) fail('bad-id', `${named(target)} has no id to delete: it was never saved.`);
    yield* this.perform(buildDelete(this.needs, target, call?.params), turn, { call }, signal);
  }

  /** Sends a write, or has a plugin queue it, and takes in the outcome. */
  private *perform(write: Write, turn: Turn, carriage: Carriage, signal: AbortSignal): Task<Entity> {
    const { changes, clock, sharedObjectFor } = this.needs;
    const { subject } = turn;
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
      const outcome = yield* deliver(this.needs, write, subject, carriage);
      if (signal.aborted) throw cancelled();
      endSending();
      return outcome ? takeOutcome(this.needs, write, outcome, { subject, sentAt }) : target;
    } finally {
      endSending();
      changes.publish({ type: 'write', step: 'returned', entity: target, write });
    }
  }
}
