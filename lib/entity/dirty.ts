import { equal, type Wire } from '../core/json.js';
import { schemaOf } from '../schema/schema.js';
import { snapshot } from '../schema/serialise.js';
import { stateOf } from './drafts.js';
import { ownerOf } from './owner.js';
import { isUnchanged, trace, type Trace } from './trace.js';

/** An answer to `$dirty`, with all that it was worked out from. */
interface DirtyCheck {
  isDirty: boolean;
  baseline: Wire;
  defaults: Wire | undefined;
  values: Trace;
}

export const isDirty = (entity: object): boolean => !equal(stateOf(entity).server.baseline, snapshot(entity));

/** As `isDirty`, but quick while nothing has changed, since a view asks each time that it is drawn. */
export function checkDirty(entity: object): boolean {
  const state = stateOf(entity);
  const { baseline, defaults } = state.server;
  const last = state.dirtyCheck as DirtyCheck | undefined;
  if (last?.baseline === baseline && last.defaults === defaults && isUnchanged(last.values))
    return last.isDirty;

  const dirty = isDirty(entity);
  if (dirty) ownerOf(schemaOf(entity))?.keep(entity);
  const values = trace(entity);
  state.dirtyCheck = values && ({ isDirty: dirty, baseline, defaults, values } satisfies DirtyCheck);
  return dirty;
}

/** For a change that the check cannot see, such as to the baseline of a nested model. */
export function forgetDirtyCheck(entity: object): void {
  const state = stateOf(entity);
  if (state.dirtyCheck) state.dirtyCheck = undefined;
}
