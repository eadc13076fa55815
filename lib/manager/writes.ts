import { fail, hasCode, type EntityError } from '../core/errors.js';
import { tokensIn } from '../core/ids.js';
import { run, wait, type Task } from '../core/task.js';
import { editsOf } from '../model/changes.js';
import { stateOf } from '../model/copies.js';
import type { DeleteOptions, Entity, SaveOptions } from '../model/entity.js';
import { snapshot } from '../model/serialise.js';
import { setServerErrors, valuesNow } from '../model/validation.js';
import { cancelled } from '../http/shared-requests.js';
import type { Engine } from './engine.js';
import type { Write } from './hooks.js';
import { checkOptions } from './options.js';
import { buildDelete, buildSave, etagOf, named } from './write-builder.js';

/**
 * Sends the saves and deletes of each record one after another. The `subject` is the object that the app
 * called, which may be a draft or a copy. The `target` is the shared object.
 */
export class Writes {
  constructor(readonly engine: Engine) {}

  *save(subject: Entity, options: SaveOptions = {}): Task<Entity> {
    checkOptions('save', options, 'patch');
    const { patch = this.engine.settings.patch } = options;
    const state = stateOf(this.engine.targetOf(subject));
    const { nextSave, lastWrite } = state;
    // A save that is still waiting for its turn will send the latest values anyway.
    if (nextSave?.subject === subject && nextSave.patch === patch) return yield* wait(nextSave.promise);

    const promise: Promise<Entity> = this.#inTurn(subject, (signal) => {
      if (lastWrite && state.nextSave?.promise === promise) state.nextSave = undefined;
      return this.#save(subject, patch, !!lastWrite, signal);
    });
    if (lastWrite) state.nextSave = { subject, patch, promise };
    return yield* wait(promise);
  }

  *delete(subject: Entity, options: DeleteOptions = {}): Task {
    checkOptions('delete', options, 'optimistic', 'keepInLists');
    const { optimistic, keepInLists } = options;
    const { confirmations } = this.engine;
    const target = this.engine.targetOf(subject);
    const state = stateOf(target);
    state.nextSave = undefined;
    if (!state.deleted) state.keptInLists = keepInLists;
    state.deleting = (state.deleting ?? 0) + 1;
    if (optimistic) confirmations.hide(target, true);
    try {
      yield this.#inTurn(subject, (signal) => this.#delete(subject, signal));
    } catch (error) {
      if (state.deleting === 1) confirmations.hide(target, false);
      throw error;
    } finally {
      state.deleting--;
    }
  }

  /** Runs `work` when the record's earlier writes have ended, and shows it in the status. */
  #inTurn<T>(subject: Entity, work: (signal: AbortSignal) => Task<T>): Promise<T> {
    const { session, promises } = this.engine;
    const [own, shared] = [stateOf(subject), stateOf(this.engine.targetOf(subject))];
    const states = new Set([own, shared]);
    const earlier = shared.lastWrite;
    const ended = promises.defer<void>();
    shared.lastWrite = ended.promise;

    function* turn(): Task<T> {
      for (const state of states) state.saving = (state.saving ?? 0) + 1;
      try {
        if (earlier) yield earlier;
        if (session.signal.aborted) throw cancelled();
        shared.thisWrite = ended.promise;
        own.error = undefined;
        return yield* work(session.signal);
      } catch (error) {
        throw (own.error = error as EntityError);
      } finally {
        for (const state of states) state.saving!--;
        shared.thisWrite = undefined;
        if (shared.lastWrite === ended.promise) shared.lastWrite = shared.nextSave = undefined;
        ended.resolve();
      }
    }
    return run(promises, turn());
  }

  *#save(subject: Entity, patch: boolean, waited: boolean, signal: AbortSignal): Task<Entity> {
    const { engine } = this;
    for (let retried = false; ; retried = true) {
      yield* this.#loadWhatIsNeeded(subject, patch, retried);
      yield* this.#waitForRelated(subject);
      if (signal.aborted) throw cancelled();

      const target = engine.targetOf(subject);
      const { queued } = stateOf(target);
      if (engine.pool.isBuried(target))
        fail('not-found', `${named(target)} was deleted. Create a new one from its data.`);
      const write = buildSave(engine, subject, target, patch);
      const isEmpty = write.type === 'update' && !Object.keys(write.changes).length && !queued?.[0]?.refused;
      if (isEmpty && (patch || waited || retried || queued?.length)) return target;

      const values = valuesNow(subject);
      stateOf(subject).serverErrors = undefined;
      try {
        return yield* this.#perform(write, subject, signal);
      } catch (error) {
        if (hasCode(error, 'invalid')) error.errors = setServerErrors(subject, error.errors!, values);
        if (!hasCode(error, 'conflict') || error.status !== 412 || retried) throw error;
      }
    }
  }

  /**
   * A PUT needs the whole record, and a PATCH the whole of each array and object that it replaces. Rules need the
   * fields that they read, and `conditional` needs an ETag.
   */
  *#loadWhatIsNeeded(subject: Entity, patch: boolean, afterConflict: boolean): Task {
    const { engine } = this;
    const target = engine.targetOf(subject);
    const state = stateOf(target);
    const { seen } = state;
    const lacksTag = () => engine.settings.conditional && !etagOf(engine, target);
    const sendsWholeValues = () => Object.values(editsOf(subject)).some((value) => value instanceof Object);
    const lacksFields = () =>
      state.seen ? state.lagging && !patch : !patch || !subject.$valid || sendsWholeValues();
    if (state.isNew || engine.pool.isBuried(target) || !(afterConflict || lacksTag() || lacksFields()))
      return;

    // Data that arrives during the load may outdate its ETag.
    const mayBeOutdated = () => lacksTag() && (state.stamps ?? engine.settings.version);
    for (let attempt = 0; !attempt || (attempt < 3 && mayBeOutdated()); attempt++) {
      yield engine.records.fetch(target);
    }
    if (engine.pool.isBuried(target) || !(lacksTag() || (!patch && !state.seen))) return;
    if (state.seen === seen) fail('network', `${named(target)} must be loaded whole before it can be saved.`);
    fail('config', `${named(target)} came with no ETag. Expose that header to CORS, or unset conditional.`);
  }

  /**
   * A new related record has no id to send. One that is queued goes first, and one that is being saved will
   * soon have one. Only writes that began earlier are waited for, so two cannot wait for each other.
   */
  *#waitForRelated(subject: Entity): Task {
    const { unsaved } = this.engine.app;
    for (const mayWait of unsaved.size ? [true, false] : []) {
      yield* tokensIn(snapshot(subject)).flatMap((token) => {
        const related = unsaved.get(token);
        const state = related && stateOf(related);
        if (state && (!state.isNew || state.queued?.length)) return [];
        if (mayWait && state?.thisWrite && related !== this.engine.targetOf(subject)) return state.thisWrite;
        return fail(
          'bad-id',
          `${named(subject)} refers to a new record, which has no id yet. Save that first.`,
        );
      });
    }
  }

  *#delete(subject: Entity, signal: AbortSignal): Task {
    const target = this.engine.targetOf(subject);
    const { isNew, queued } = stateOf(target);
    if (this.engine.pool.isBuried(target)) return;
    if (isNew && !queued?.length) fail('bad-id', `${named(target)} has no id to delete: it was never saved.`);
    yield* this.#perform(buildDelete(this.engine, target), subject, signal);
  }

  *#perform(write: Write, subject: Entity, signal: AbortSignal): Task<Entity> {
    const { confirmations, pushes, shared, outbound } = this.engine;
    const target = this.engine.targetOf(subject);
    const state = stateOf(target);
    const stamp = this.engine.tick();
    const own = stateOf(subject);
    // A draft's changes are not on the shared object, which has nothing to protect while they travel.
    state.sending = { key: write.key, stamp, subject, changes: {} };
    own.sending = { ...state.sending, changes: write.changes };
    shared.outdate(state.key ?? state.token);
    if (write.type === 'create') pushes.hold(write.key);
    try {
      const outcome = yield* wait(outbound.dispatch(write));
      if (signal.aborted) throw cancelled();
      state.sending = own.sending = undefined;
      return outcome ? confirmations.settle(write, outcome, { subject, stamp }) : target;
    } finally {
      state.sending = own.sending = undefined;
      shared.outdate(state.key ?? state.token);
      if (!state.queued?.some(({ key, refused }) => key === write.key && !refused)) pushes.release(write.key);
    }
  }
}
