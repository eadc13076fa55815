import { nameOf } from '../rules/check.js';

export const choose = (items, index) => items[index % items.length];

/** Starts a new paragraph of the trace. */
export const say = (world, describe) => world.trace?.push(describe());

/** A read that meets the record of a create in flight gives a second object, until the create is answered. */
function isStopgap(tab, object) {
  const shared = tab.sharedOf(object);
  if (shared.$new) return false;
  const pooled = tab.managers[tab.held.get(object)].peek(shared.id);
  if (pooled && pooled !== shared) return true;
  const code = tab.world.server.pasts.get(shared.id).revisions[0].code;
  return !tab.born.has(shared) && [...tab.born].some((each) => each.$new && each.code === code);
}

/** The objects on the screen that a user can work on: drafts first, and then books. */
export function objectsIn(tab, kind) {
  const rank = (object) => (tab.drafts.has(object) ? 0 : tab.held.get(object) === 'books' ? 1 : 2);
  return [...tab.held.keys()]
    .filter((object) => (!kind || tab.held.get(object) === kind) && object.$loaded && !isStopgap(tab, object))
    .sort((a, b) => rank(a) - rank(b));
}

/** An action of the user's on one object. `act` gets `{ world, tab, object, kind }` and the step's choices. */
export const onObject = (weight, act, { kind, needs } = {}) => ({
  weight,
  needs,
  run: (world, tab, step) =>
    world.inTab(tab, () => {
      const object = choose(objectsIn(tab, kind), step.which);
      if (!object) return;
      say(world, () => `${step.action} ${nameOf(tab, object)}${step.flag ? ' (flag)' : ''}`);
      act({ ...step, world, tab, object, kind: tab.held.get(object) });
    }),
});

/** An action of the user's that needs no object. */
export const inTab = (weight, act, { needs } = {}) => ({
  weight,
  needs,
  run: (world, tab, step) =>
    world.inTab(tab, () => {
      say(world, () => `${step.action} in ${tab.name}${step.flag ? ' (flag)' : ''}`);
      act({ ...step, world, tab, kind: step.field === 3 ? 'authors' : 'books' });
    }),
});
