import { sameId } from '../core/ids.js';
import { own } from '../core/json.js';
import { isDirty, revert } from '../model/changes.js';
import { createDraft, stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { layOver } from '../model/rebase.js';
import { queuedChanges } from '../model/state.js';
import type { Params } from '../http/host.js';
import type { Engine } from './engine.js';

/** A record without its edits, since no list hears of it when one is reverted. */
function asSaved(entity: Entity, withQueued: boolean): Entity {
  const state = stateOf(entity);
  if (state.isNew || !isDirty(entity)) return entity;
  const draft = createDraft(entity);
  revert(draft);
  if (withQueued) layOver(draft, queuedChanges(state), state.base);
  return draft;
}

/** Tells whether a record belongs in the list with some params, if that can be known. */
export function membership({ endpoint, manager, app }: Engine, entity: Entity, withQueued = true) {
  let saved: Entity | undefined;
  return (params: Params): boolean | undefined => {
    const isFiltered = endpoint.query(params);
    if (!isFiltered && !endpoint.params.length) return true;
    try {
      saved ??= asSaved(entity, withQueued);
      if (!endpoint.params.every((name) => sameId(own(saved, name), params[name]))) return false;
      return isFiltered ? manager.matches(saved, params) : true;
    } catch (error) {
      return void app.host.report(error);
    }
  };
}
