import { check, nameOf } from './check.js';

const RULE = 'deleted records stay deleted';

/** Once a tab has seen a record go that the server has deleted, nothing brings it back. */
export class Deletions {
  /** By tab, the kind of each id that it knows to be deleted. */
  #known = new Map();
  /** By tab, the objects that it has asked to delete. Until that is confirmed, they may only be hidden. */
  #asked = new Map();
  /** The ids that may show again until the server has been asked. */
  #inDoubt = new Set();

  constructor(world) {
    this.world = world;
  }

  opened(tab) {
    this.#known.set(tab, new Map());
    this.#asked.set(tab, new Set());
  }

  cleared(tab) {
    this.opened(tab);
  }

  deleting(tab, object) {
    // A stored delete hides its record in every tab.
    for (const each of this.world.settings.offline ? this.world.tabs : [tab])
      this.#asked.get(each).add(object.id);
    this.#asked.get(tab).add(object);
  }

  sent(request) {
    const { tab, id, body } = request;
    const isRevival = body && !this.world.settings.offline && this.#known.get(tab).has(id);
    check(!isRevival, RULE, () => `${request} saves a deleted record.`);
  }

  deleteEnded(tab, object, succeeded) {
    if (!succeeded || object.$queued || object.$new) return;
    check(object.$deleted, RULE, () => `${nameOf(tab, object)} is still there after its delete.`);
    check(!this.world.server.find(object.id), RULE, () => `The delete of #${object.id} was never sent.`);
    this.#known.get(tab).set(object.id, tab.held.get(object));
  }

  /** A stored create may be answered long after its record has gone, and servers reuse ids. Only a read can tell. */
  heard({ answer: [status, , headers] }) {
    if (status !== 201 || !this.world.settings.offline) return;
    const id = Number(headers.location.split('/').at(-1));
    if (!this.world.server.find(id)) this.#inDoubt.add(id);
  }

  pushed(tab, { type, kind, id }) {
    // News of an unknown id waits while a create is unanswered.
    const mayWait = [...tab.born].some((object) => object.$new) || this.world.settings.offline;
    if (type === 'delete' && !mayWait) this.#known.get(tab).set(id, kind);
  }

  shown(tab) {
    const known = this.#known.get(tab);
    const asked = this.#asked.get(tab);
    for (const [object, kind] of tab.held) {
      if (!object.$deleted || object.$new || object.$queued || tab.drafts.has(object)) continue;
      if ([...asked].some((each) => each === object.id || each?.id === object.id)) continue;
      check(!this.world.server.find(object.id), RULE, () => `${nameOf(tab, object)} was never deleted.`);
      known.set(object.id, kind);
    }
    for (const [id, kind] of known) {
      if (!this.#inDoubt.has(id)) checkGone(tab, kind, id);
    }
  }

  refreshed() {
    for (const tab of this.world.tabs) {
      const isAnswered = !tab.requests.some(({ isWrite, answer }) => !isWrite && !answer);
      if (isAnswered) for (const [id, kind] of this.#known.get(tab)) checkGone(tab, kind, id);
    }
  }
}

const checkGone = (tab, kind, id) =>
  check(!tab.managers[kind].peek(id), RULE, () => `#${id} came back in ${tab.name}.`);
