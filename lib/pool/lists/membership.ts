import { sameId } from '../../core/ids.js';
import { own } from '../../core/json.js';
import { isDirty } from '../../entity/dirty.js';
import { createDraft, stateOf } from '../../entity/drafts.js';
import { applyEdits, revert } from '../../entity/edits.js';
import type { Entity } from '../../entity/entity.js';
import type { Params } from '../../http/host.js';
import type { Query } from './query.js';

/** Whether one record belongs in the answer to a query, or `undefined` where only the server knows. */
export type MembershipTest = (query: Query) => boolean | undefined;

export interface MembershipNeeds {
  /** The names of the `:params` in the manager's URL. Any other param is a filter. */
  routeParams: readonly string[];
  matches(entity: Entity, params: Params): boolean | undefined;
  report(error: unknown): void;
}

/** The test for one record. By default its queued writes count as saved. */
export function membershipOf(entity: Entity, needs: MembershipNeeds, withQueued = true): MembershipTest {
  const { routeParams } = needs;
  let saved: Entity | undefined;
  return ({ params, path }) => {
    if (path) return undefined;
    const isFiltered = Object.keys(params).some(
      (name) => !routeParams.includes(name) && params[name] !== undefined,
    );
    if (!isFiltered && !routeParams.length) return true;
    try {
      saved ??= withoutEdits(entity, withQueued);
      if (!routeParams.every((name) => sameId(own(saved, name), params[name]))) return false;
      return isFiltered ? needs.matches(saved, params) : true;
    } catch (error) {
      needs.report(error);
      return undefined;
    }
  };
}

/** Edits must not count, since no list hears of it when one is typed away again. */
function withoutEdits(entity: Entity, withQueued: boolean): Entity {
  const state = stateOf(entity);
  if (state.life.isNew || !isDirty(entity)) return entity;
  const draft = createDraft(entity);
  revert(draft);
  if (withQueued) applyEdits(draft, state.queuedChanges, state.server.baseline);
  return draft;
}
