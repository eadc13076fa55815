import { holds, read, topOf } from '../records.js';
import { check, codeOf, nameOf } from './check.js';

/**
 * No edit is lost. What was typed stays on its object until the server has it, or the user replaces it. And a save
 * that resolves has sent or stored all that was typed before it.
 */
export class Edits {
  /** `{ tab, object, field, value }`, with `hasLanded` once the server has it and `isWaived` once the user lets go. */
  #edits = [];
  /** The edits that an object showed when the user began to change it. */
  #touched = [];
  /** Old values that were typed again during the save that replaces them: edits with the `request` of that save. */
  #returns = [];
  /** The edits whose save has resolved by storing them. */
  #owed = [];
  /** Those that the store held when it was deleted. The tabs know of them, and can store them again. */
  #inMemory = [];
  #wasRefused = false;

  constructor(world) {
    this.world = world;
  }

  typed(tab, { object, field, value }) {
    // An author's id is no new value: it may be the one that the server has, or is about to have.
    if (field !== 'authorId') this.#edits.push({ tab, object, field, value, code: codeOf(tab, object) });
  }

  typedBack(tab, edit) {
    const replaced = this.#edits.at(-1);
    const request = tab.openRequests.find(({ body }) => body && holds(body, replaced));
    if (request) this.#returns.push({ ...edit, tab, request });
  }

  /** Wherever an edit shows, be it in a draft or in another tab, the user may replace it there. */
  editing(_tab, object) {
    this.#touched = [...this.#edits, ...this.#returns].filter((edit) => holds(object, edit));
  }

  edited(_tab, object) {
    for (const edit of this.#touched) if (!holds(object, edit)) edit.isWaived = true;
  }

  discarding(tab, call) {
    this.discarded(tab, call);
  }

  discarded(_tab, { entry }) {
    for (const edit of [...this.#edits, ...this.#returns]) {
      if (entry.type === 'create' || topOf(edit.field) in entry.data) edit.isWaived = true;
    }
  }

  deleting(tab, object) {
    for (const edit of this.#edits) if (edit.code === codeOf(tab, object)) edit.isMoot = true;
  }

  cleared(tab) {
    for (const edit of [...this.#edits, ...this.#returns]) if (edit.tab === tab) edit.isOutOfSight = true;
  }

  failed({ isWrite }, status) {
    this.#wasRefused ||= isWrite && status > 0;
  }

  storeDeleted() {
    const entries = this.world.tabs.flatMap((tab) => tab.app.outbox);
    const isKnown = (edit) => edit.tab.page.isOpen || entries.some(({ data }) => holds(data, edit));
    for (const edit of this.#edits) if (!isKnown(edit)) edit.isMoot = true;
    this.#inMemory = [...this.#edits];
  }

  closed() {
    for (const edit of this.#inMemory) edit.isMoot = true;
  }

  changed({ old, record }) {
    for (const edit of this.#edits) {
      if (!record) edit.isMoot ||= edit.code === old.code;
      else if (holds(record, edit)) edit.hasLanded = true;
    }
  }

  saving(_tab, call) {
    call.edits = this.#edits.filter((edit) => edit.object === call.object && !edit.isOutOfSight);
  }

  saved(tab, { object, edits }) {
    const shared = tab.sharedOf(object);
    this.#checkSettled(tab, object, edits);
    for (const edit of edits.filter((each) => !each.hasLanded && !each.isWaived)) {
      // From here on the edit is the queue's, where a later save from a draft or another tab may replace it.
      edit.isOutOfSight = object !== shared || this.world.tabs.length > 1;
      const describe = () =>
        `The save of ${nameOf(tab, object)} resolved without ${edit.field} = ${edit.value}.`;
      check(shared.$queued || edit.isMoot, 'a save sends or stores', describe);
      this.#owed.push(edit);
    }
  }

  shown(tab) {
    for (const edit of this.#edits)
      if (!edit.hasLanded && !this.#isReplacedInQueue(edit)) checkShown(tab, edit);
    for (const edit of this.#returns) if (edit.request.isOpen) checkShown(tab, edit);
  }

  /** A save that waits its turn also stores what is typed meanwhile, and another tab's later save may replace that. */
  #isReplacedInQueue(edit) {
    const { settings, browser } = this.world;
    if (!settings.offline || settings.tabs < 2 || holds(edit.object, edit)) return false;
    const stored = JSON.stringify(browser.storage.valuesIn('entity-pool', 'outbox'));
    edit.isOutOfSight ||= stored.includes(`"${edit.value}"`);
    return edit.isOutOfSight;
  }

  /** What a save has taken to the server is no edit any more. */
  #checkSettled(tab, object, edits) {
    if (this.world.settings.offline || object.$deleted) return;

    const changes = object.$changes();
    const isSaved = (edit) => !edit.isWaived && holds(object, edit) && edit.hasLanded;
    const edit = edits.find((each) => each.field !== 'rows' && each.field in changes && isSaved(each));
    check(!edit, 'a saved edit is clean', () => `${nameOf(tab, object)}.${edit.field} is still an edit.`);
  }

  rested() {
    const { outbox } = this.world.tabs[0].app;
    for (const edit of this.#owed) {
      // Of two tabs that save one field, the later may replace a write that the server has refused.
      const alike = this.#edits.filter(({ code, field }) => code === edit.code && field === edit.field);
      const stored = alike.some(({ tab }) => tab !== edit.tab) ? alike : [edit];
      const hasLanded = (this.#wasRefused ? stored : [edit]).some((each) => each.hasLanded);
      const isKept = hasLanded || outbox.some(({ data }) => stored.some((each) => holds(data, each)));
      const describe = () =>
        `${edit.field} = ${edit.value} was stored, and is neither sent nor in the outbox.`;
      check(isKept || edit.isMoot || edit.isWaived, 'stored writes land', describe);
    }
  }
}

function checkShown(tab, edit) {
  if (edit.tab !== tab || edit.isWaived || edit.isOutOfSight) return;
  const { object, field, value } = edit;
  const describe = () => `${nameOf(tab, object)}.${field} = ${value} became ${read(object, field)}.`;
  check(holds(object, edit), 'no edit is lost', describe);
}
