import { KINDS } from '../records.js';
import { check, isSaved, nameOf } from './check.js';

/** A listener hears of every record that comes and every revision that arrives, so it could keep a copy of the pool. */
export class Events {
  /** By object, its revision at the last event. */
  #heard = new Map();

  opened(tab) {
    const listen = (object) => this.#heard.set(object, object.rev);
    for (const kind of KINDS) for (const event of ['add', 'change']) tab.managers[kind].on(event, listen);
  }

  shown(tab) {
    for (const [object, kind] of tab.held) {
      if (tab.drafts.has(object) || !isSaved(object) || tab.managers[kind].peek(object.id) !== object)
        continue;
      const wasTold = this.#heard.has(object) && this.#heard.get(object) === object.rev;
      check(
        wasTold,
        'listeners hear of changes',
        () => `No event told of ${nameOf(tab, object)}, rev ${object.rev}.`,
      );
    }
  }
}
