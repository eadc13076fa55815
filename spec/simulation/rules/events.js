import { KINDS } from '../records.js';
import { check, isSaved, nameOf } from './check.js';

const RULE = 'listeners hear of changes';

/** A listener hears of every record that comes and every revision that arrives, so it could keep a copy of the pool. */
export class Events {
  /** By object, its revision at the last event. */
  #heard = new Map();

  /** The ids of the records that a user has asked to delete. They may be merely hidden, and so still change. */
  #hiding = new Set();

  constructor(world) {
    this.world = world;
  }

  opened(tab) {
    const removed = new Set();
    const listen = (object) => {
      this.#heard.set(object, object.rev);
      const isGhost =
        removed.has(object) &&
        object.$deleted &&
        !this.world.server.find(object.id) &&
        !this.#hiding.has(object.id) &&
        !tab.born.has(object);
      this.world.guard(() =>
        check(!isGhost, RULE, () => `An event told of ${nameOf(tab, object)}, which is deleted.`),
      );
    };
    for (const kind of KINDS) tab.managers[kind].on('remove', (object) => removed.add(object));
    for (const kind of KINDS) for (const event of ['add', 'change']) tab.managers[kind].on(event, listen);
  }

  deleting(_tab, object) {
    this.#hiding.add(object.id);
  }

  shown(tab) {
    for (const [object, kind] of tab.held) {
      if (tab.drafts.has(object) || !isSaved(object) || tab.managers[kind].peek(object.id) !== object)
        continue;
      const wasTold = this.#heard.has(object) && this.#heard.get(object) === object.rev;
      check(wasTold, RULE, () => `No event told of ${nameOf(tab, object)}, rev ${object.rev}.`);
    }
  }
}
