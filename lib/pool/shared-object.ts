import { describe, fail } from '../core/errors.js';
import { sharedOf, stateOf } from '../entity/drafts.js';
import { Entity } from '../entity/entity.js';
import { schemaOf } from '../schema/schema.js';
import type { Pool } from './pool.js';

/**
 * The shared object that a call on `subject` is about. The subject may be that object, a draft or a copy of it, one
 * that the pool has dropped, or an entity that was made without a manager.
 */
export function sharedObjectFor(subject: Entity, pool: Pool, managerName: string): Entity {
  takeOver(subject, pool, managerName);
  const state = stateOf(subject);
  const shared = sharedOf(subject);
  if (shared === subject && state.lineage?.origin) restartAsNew(subject);

  const { life } = stateOf(shared);
  if (!life.isDropped && (life.isNew || life.key !== undefined)) return shared;

  // An object from outside the pool acts as a copy of the one inside.
  const pooled = life.isNew ? pool.find(life.token!) : pool.resolve(pool.refOf(shared));
  if (!pooled) fail('bad-id', `This new ${pool.schema.type.name} was dropped by clear().`);
  state.ensureLineage().standFor(pooled);
  return pooled;
}

/** An entity that was made without a manager becomes this one's. Anything else that is not its own is refused. */
function takeOver(subject: Entity, { schema, shape }: Pool, managerName: string): void {
  const given = subject instanceof Entity && subject instanceof schema.type ? schemaOf(subject) : undefined;
  if (given?.family === schema.family) return;
  if (!given || given.family.root) {
    fail('config', `${managerName} takes its own ${schema.type.name} objects, not ${describe(subject)}.`);
  }
  const { server, life } = stateOf(subject);
  schema.family.of(given.type).adopt(subject);
  // Its baseline is what the app gave it, which the server has not confirmed.
  server.reset();
  if (shape.idIn(subject) === undefined) life.beginAsNew();
  else life.markSaved();
}

/** A copy whose id was taken away starts again as a new record. */
function restartAsNew(copy: Entity): void {
  const { server, life, lineage, conflicts } = stateOf(copy);
  server.reset();
  life.beginAsNew();
  lineage?.standFor(undefined);
  conflicts?.keepOnly([]);
}
