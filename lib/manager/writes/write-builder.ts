import { EntityError, fail } from '../../core/errors.js';
import { isId, randomKey } from '../../core/ids.js';
import { equal, isNested, isObject, own, pickBy, type Wire } from '../../core/json.js';
import { conflictsOf } from '../../entity/conflicts.js';
import { emptyKeysOf, stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import { catchUp } from '../../entity/rebase.js';
import { relationsOf } from '../../entity/relations/relation.js';
import { ruleErrors } from '../../entity/validation.js';
import type { Params } from '../../http/host.js';
import { fillGaps } from '../../merge/pairing.js';
import type { Pool } from '../../pool/pool.js';
import { errorPath, propertyPath } from '../../schema/paths.js';
import { schemaOf } from '../../schema/schema.js';
import { outgoing, snapshot } from '../../schema/serialise.js';
import { findOpaque, withoutUploads } from '../../schema/transient.js';
import type { Endpoint } from '../endpoint.js';
import type { Write } from './write.js';

// The `subject` is the object that the app saved, which may be a draft or a copy. The `target` is the shared one.

export interface WriteBuilderNeeds {
  settings: { conditional: boolean };
  pool: Pick<Pool, 'refOf'>;
  endpoint: Pick<Endpoint, 'routes' | 'dialect'>;
}

/** How a message begins that is about this record. */
export const named = (entity: Entity): string => `This ${entity.constructor.name}`;

export function etagOf({ settings, endpoint }: WriteBuilderNeeds, entity: Entity): string | undefined {
  const { etag, baseline } = stateOf(entity).server;
  return settings.conditional ? (etag ?? endpoint.dialect.etag?.(baseline)) : undefined;
}

export function buildDelete(needs: WriteBuilderNeeds, target: Entity, params?: Params): Write {
  return { ...addressOf(needs, target, params), type: 'delete', changes: {}, record: {}, patch: false };
}

export function buildSave(
  needs: WriteBuilderNeeds,
  subject: Entity,
  target: Entity,
  patch: boolean,
  params?: Params,
): Write {
  const { life, server, isQueued, queuedChanges } = stateOf(target);
  const expected = catchUp(subject, target);
  refuseConflicts(subject);
  refuseInvalid(subject);
  refuseLostKey(subject);
  refuseMistakenRelations(subject);

  const mine = fillGaps(snapshot(subject, undefined, { withDefaults: life.isNew }), expected) as Wire;
  const changes = pickBy(mine, (value, key) => value !== undefined && !equal(value, own(expected, key)));
  // What the server never showed, such as a password, goes again only while the record still has it.
  const kept = pickBy(expected, (_, key) => !server.hasNeverShown(key) || Object.hasOwn(mine, key));
  const record = withPresentIds(subject, { ...kept, ...changes });
  refuseOpaque(subject, patch && !life.isNew ? changes : record);
  const madeOn = pickBy(queuedChanges, (_, key) => isNested(own(patch ? changes : record, key)));
  return {
    ...addressOf(needs, target, params),
    ...(life.isNew && { route: needs.endpoint.routes.valuesFor(subject, params) }),
    ...(server.lagging && { partial: true }),
    ...(!server.wholeAt && !life.isNew && replacesNested(server.baseline, changes) && { fromSummary: true }),
    ...(Object.keys(madeOn).length > 0 && { madeOn }),
    type: life.isNew && !isQueued ? 'create' : 'update',
    changes,
    record,
    patch,
  };
}

/** What says which record a write is for, and in which state it expects to find it. */
const addressOf = (needs: WriteBuilderNeeds, target: Entity, params?: Params) => ({
  key: randomKey(),
  id: needs.pool.refOf(target),
  route: needs.endpoint.routes.valuesFor(target, params),
  base: stateOf(target).server.baseline,
  etag: etagOf(needs, target),
  ...unshownIn(target),
});

function unshownIn(target: Entity): Pick<Write, 'unshown'> {
  const { server } = stateOf(target);
  const unshown = Object.keys(server.baseline).filter((key) => server.hasNeverShown(key));
  return unshown.length ? { unshown } : {};
}

/** Whether the changes replace an object, or an array of them, that the server has sent. */
const replacesNested = (baseline: Wire, changes: Wire): boolean =>
  Object.keys(changes).some((key) => [own(baseline, key)].flat().some(isObject));

function refuseConflicts(subject: Entity): void {
  const paths = Object.keys(conflictsOf(subject)).join(', ');
  if (paths) fail('conflict', `${named(subject)} was changed by someone else (${paths}). Call $resolve.`);
}

function refuseInvalid(subject: Entity): void {
  const errors = ruleErrors(subject);
  const paths = Object.keys(errors).join(', ');
  if (!paths) return;
  const error = new EntityError('invalid', `${named(subject)} is not valid (${paths}). See $errors.`);
  error.errors = errors;
  throw error;
}

/** JSON would turn a file or a `Map` into `{}`, over what the server has. */
function refuseOpaque(subject: Entity, fields: Wire): void {
  const schema = schemaOf(subject);
  const found = findOpaque(withoutUploads(schema, outgoing(schema, fields)));
  if (!found) return;
  const path = errorPath(schema, propertyPath(subject, schema, found));
  const cure = 'Declare it with field.file(), field.custom() or as local.';
  const error = new EntityError(
    'invalid',
    `${named(subject)} has a value in ${path} that JSON cannot carry. ${cure}`,
  );
  error.errors = { [path]: ['This value cannot be saved.'] };
  throw error;
}

function refuseLostKey(subject: Entity): void {
  // On the shared object, a field that is merely empty is an invalid input, or the server's to refuse.
  const isCopy = !!stateOf(subject).lineage?.origin;
  const lost = emptyKeysOf(subject).find((name) => isCopy || !Object.hasOwn(subject, name));
  if (lost) fail('bad-id', `${named(subject)} has lost its ${lost}. Put it back, or build a new record.`);
}

/** A select that is bound to `book.author.id` edits the author's id, where it means to choose another author. */
function refuseMistakenRelations(subject: Entity): void {
  for (const { name, key, service, owner } of relationsOf(schemaOf(subject))) {
    const id = own(subject, key);
    if (!isId(id)) continue;
    const manager = owner?.relatedInUse(service);
    const related = manager?.find(id);
    const typedId = related && manager!.idIn(related);
    const meant = typedId === undefined ? undefined : manager!.find(typedId);
    if (meant && meant !== related) {
      fail(
        'bad-id',
        `The id of this ${name} was edited to that of another. Revert it, and bind ${key} instead.`,
      );
    }
  }
}

/** The server may have changed the key of a related record since it sent this one. */
function withPresentIds(subject: Entity, record: Wire): Wire {
  const schema = schemaOf(subject);
  for (const relation of schema.relations) {
    const wire = schema.wireOf(relation.key, record);
    if (own(record, wire)) record[wire] = relation.idsIn(record[wire]);
  }
  return record;
}
