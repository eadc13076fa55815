import { fail } from '../../core/errors.js';
import { tokensIn } from '../../core/ids.js';
import type { Task } from '../../core/task.js';
import type { WeakValueMap } from '../../core/weak-value-map.js';
import { stateOf } from '../../entity/drafts.js';
import { editsOf } from '../../entity/edits.js';
import type { Entity } from '../../entity/entity.js';
import type { RecordState } from '../../record/state.js';
import { snapshot } from '../../schema/serialise.js';
import { currentWriteOf } from './turns.js';
import { etagOf, named, type WriteBuilderNeeds } from './write-builder.js';

// What a save must wait for before it can be built.

export interface PrerequisiteNeeds extends WriteBuilderNeeds {
  settings: { conditional: boolean; version: string | undefined };
  /** The new records of the whole app, by token. */
  unsaved: WeakValueMap<string, Entity>;
  fetch(entity: Entity): Promise<Entity>;
  sharedObjectFor(subject: Entity): Entity;
}

/** Data that arrives during a load may outdate its ETag or its version, so the load is tried up to this often. */
const MOST_LOADS = 3;

/**
 * A PUT needs the whole record, and a PATCH the whole of each array and object that it replaces. Rules need the
 * fields that they read, and `conditional` needs an ETag. After a 412 the record is loaded whatever it has.
 */
export function* loadWhatIsNeeded(
  needs: PrerequisiteNeeds,
  subject: Entity,
  { patch, afterConflict, inBatch }: Record<'patch' | 'afterConflict' | 'inBatch', boolean>,
): Task {
  const { settings } = needs;
  const target = needs.sharedObjectFor(subject);
  const { server, life } = stateOf(target);
  const wholeBefore = server.wholeAt;
  const lacksTag = () => settings.conditional && !inBatch && !etagOf(needs, target);
  const replacesStructures = () =>
    Object.values(editsOf(subject)).some((value) => value && typeof value === 'object');
  const lacksFields = () => {
    if (server.wholeAt) return server.lagging && !patch;
    return !patch || life.isStandIn || !subject.$valid || replacesStructures();
  };
  if (life.isNew || life.isDeleted) return;
  if (!afterConflict && !lacksTag() && !lacksFields()) return;

  yield needs.fetch(target);
  const wasOvertaken = () => server.wholeAt !== wholeBefore && server.wholeStamp > 0 && lacksFields();
  const mayBeOutdated = () => wasOvertaken() || (lacksTag() && (server.stamps ?? settings.version));
  for (let loads = 1; loads < MOST_LOADS && mayBeOutdated(); loads++) yield needs.fetch(target);

  const isStillLacking = lacksTag() || (!patch && !server.wholeAt);
  if (life.isDeleted || !isStillLacking) return;
  if (server.wholeAt === wholeBefore)
    fail('network', `${named(target)} must be loaded whole before it can be saved.`);
  fail('config', `${named(target)} came with no ETag. Expose that header to CORS, or unset conditional.`);
}

/**
 * A new related record has no id to send. One that is queued goes first, and one that is being saved will
 * soon have one. Only writes that have begun are waited for, and only once, so two cannot wait for each other.
 * A save in a batch may not wait, since the others are waiting for it.
 */
export function* waitForRelated(needs: PrerequisiteNeeds, subject: Entity, mayWait: boolean): Task {
  if (!needs.unsaved.size) return;
  const refuse = () =>
    fail('bad-id', `${named(subject)} refers to a record that has no id yet. Save or load that first.`);
  const writes = relatedWithoutId(needs, subject).map((related) => {
    const isOther = related && related !== needs.sharedObjectFor(subject);
    return (mayWait && isOther && currentWriteOf(related)) || refuse();
  });
  yield* writes;
  if (relatedWithoutId(needs, subject).length) refuse();
}

/** The new records that `subject` refers to and that are not queued. One that is gone altogether is `undefined`. */
function relatedWithoutId({ unsaved }: PrerequisiteNeeds, subject: Entity): (Entity | undefined)[] {
  const related = tokensIn(snapshot(subject)).map((token) => unsaved.get(token));
  const lacksId = ({ life, isQueued }: RecordState) => life.isStandIn || (life.isNew && !isQueued);
  return related.filter((entity) => !entity || lacksId(stateOf(entity)));
}
