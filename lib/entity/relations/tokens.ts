import { getOrCreate } from '../../core/collections.js';
import { tokensIn } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';
import { schemaOf } from '../../schema/schema.js';
import { stateOf } from '../drafts.js';
import { ownerOf } from '../owner.js';

/** For each new record, the properties that may hold its token. */
const referrers = new WeakMap<object, { model: Wire; key: string }[]>();

/** Notes that the property `key` of `model` has been given the token of a new record. */
export function noteReferrer(entity: object, model: Wire, key: string): void {
  getOrCreate(referrers, entity, () => []).push({ model, key });
}

/** Puts the id that a new record has got wherever its token still stands. */
export function replaceToken(entity: object): void {
  const places = referrers.get(entity);
  if (!places) return;
  referrers.delete(entity);
  const { token } = stateOf(entity).life;
  const id = ownerOf(schemaOf(entity))!.refOf(entity);
  const replace = (value: unknown) => (value === token ? id : value);
  for (const { model, key } of places) {
    const ids = model[key];
    if (ids) model[key] = Array.isArray(ids) ? ids.map(replace) : replace(ids);
  }
}

/** Does the same for one model whose tokens were not assigned, but came with a stored write. */
export function replaceTokensIn(model: object): void {
  const values = model as Wire;
  for (const relation of schemaOf(model).relations) {
    const ids = values[relation.key];
    if (tokensIn([ids]).length) values[relation.key] = relation.idsIn(ids);
  }
}
