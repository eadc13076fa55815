import { EntityError, fail } from '../core/errors.js';
import { isId, randomKey } from '../core/ids.js';
import { equal, own, pickBy, type Wire } from '../core/json.js';
import { conflictsOf } from '../model/conflicts.js';
import { emptyKeysOf, stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { fillGaps } from '../merge/pairing.js';
import { catchUp } from '../model/rebase.js';
import { schemaOf } from '../model/schema.js';
import { snapshot } from '../model/serialise.js';
import { ruleErrors } from '../model/validation.js';
import type { Engine } from './engine.js';
import type { Write } from './hooks.js';

// The `subject` is the object that the app saved, which may be a draft or a copy. The `target` is the shared one.

export const named = (entity: Entity): string => `This ${entity.constructor.name}`;

export function etagOf({ settings }: Engine, entity: Entity): string | undefined {
  const { etag, base } = stateOf(entity);
  return settings.conditional ? (etag ?? settings.dialect.etag?.(base)) : undefined;
}

export function buildDelete(engine: Engine, target: Entity): Write {
  const [id, route, etag] = [engine.refOf(target), engine.endpoint.route(target), etagOf(engine, target)];
  const { base } = stateOf(target);
  return { key: randomKey(), type: 'delete', id, route, base, changes: {}, record: {}, patch: false, etag };
}

/** Refuses a save that may be about another record than the app means. */
function checkKeys(engine: Engine, subject: Entity): void {
  // On the shared object, a field that is merely empty is an invalid input, or the server's to refuse.
  const isCopy = !!stateOf(subject).origin;
  const empty = emptyKeysOf(subject).find((name) => isCopy || !Object.hasOwn(subject, name));
  if (empty) fail('bad-id', `${named(subject)} has lost its ${empty}. Put it back, or build a new record.`);

  for (const { name, key, service } of schemaOf(subject).relations) {
    const id = own(subject, key);
    if (!isId(id)) continue;
    const target = engine.relatedInUse(service);
    const related = target?.find(id);
    const typed = related && target!.idIn(related);
    if (typed !== undefined && (target!.find(typed) ?? related) !== related)
      fail(
        'bad-id',
        `The id of this ${name} was edited to that of another. Revert it, and bind ${key} instead.`,
      );
  }
}

/** The server may have changed the key of a related record since it sent this one. */
function withPresentIds(subject: Entity, record: Wire): Wire {
  for (const relation of schemaOf(subject).relations) {
    const wire = schemaOf(subject).wireOf(relation.key, record);
    if (own(record, wire)) record[wire] = relation.idsIn(record[wire]);
  }
  return record;
}

/** Refuses a record that has open conflicts, or that breaks its own rules. */
function check(subject: Entity): void {
  const conflicts = Object.keys(conflictsOf(subject)).join(', ');
  if (conflicts)
    fail('conflict', `${named(subject)} was changed by someone else (${conflicts}). Call $resolve.`);
  const errors = ruleErrors(subject as Entity & Wire, schemaOf(subject));
  const paths = Object.keys(errors).join(', ');
  const message = `${named(subject)} is not valid (${paths}). See $errors.`;
  if (paths) throw Object.assign(new EntityError('invalid', message), { errors });
}

export function buildSave(engine: Engine, subject: Entity, target: Entity, patch: boolean): Write {
  const shared = stateOf(target);
  const expected = catchUp(subject, target);
  check(subject);
  checkKeys(engine, subject);

  const mine = fillGaps(snapshot(subject, undefined, undefined, shared.isNew), expected) as Wire;
  const changes = pickBy(mine, (value, key) => value !== undefined && !equal(value, own(expected, key)));
  return {
    ...buildDelete(engine, target),
    ...(shared.isNew && { route: engine.endpoint.route(subject) }),
    ...(shared.lagging && { partial: true }),
    type: shared.isNew && !shared.queued?.length ? 'create' : 'update',
    changes,
    record: withPresentIds(subject, { ...expected, ...changes }),
    patch,
  };
}
