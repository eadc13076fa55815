import { check, isSaved, nameOf } from './check.js';

const RULE = 'an absent field is gone';

/**
 * A field is gone when `get` lacks it, if `get` had given it (a book's note) or if only our own write supplied it (a
 * password). No other field goes, and a password is never among the stored records.
 */
export class AbsentFields {
  /** By tab, the ids of the books whose note `get` has given, and of those that the final refresh gets. */
  #gotNote = new Map();
  #gotAtLast = new Map();
  /** By tab, the passwords that it has heard to be accepted. */
  #accepted = new Map();
  #hasRested = false;

  constructor(world) {
    this.world = world;
  }

  opened(tab) {
    for (const byTab of [this.#gotNote, this.#gotAtLast, this.#accepted]) byTab.set(tab, new Set());
  }

  cleared(tab) {
    this.opened(tab);
  }

  heard({ tab, kind, id, isWrite, rows, answer: [, body] }, status) {
    if (status >= 300 || kind !== 'books') return;
    if (isWrite && rows.length === 1 && !Array.isArray(body)) this.#accepted.get(tab).add(rows[0].password);
    if (isWrite || !id) return;
    if (body.note) this.#gotNote.get(tab).add(id);
    if (this.#hasRested) this.#gotAtLast.get(tab).add(id);
  }

  changed({ old, record, request }) {
    if (!request || !old?.note || !record || record.note) return;
    const wasCleared = this.world.server.pasts
      .get(old.id)
      .revisions.slice(0, -1)
      .some(({ note }) => !note);
    check(wasCleared, 'a save destroys nothing', () => `${request} removed the note.`);
  }

  shown() {
    if (!this.world.settings.offline) return;
    const isStored = this.world.browser.storage
      .valuesIn('entity-pool', 'records')
      .some(({ data }) => data?.password);
    check(!isStored, 'no secret is stored', () => 'A stored record has a password.');
  }

  rested() {
    this.#hasRested = true;
  }

  refreshed() {
    for (const tab of this.world.tabs) {
      for (const id of this.#gotAtLast.get(tab)) {
        const book = tab.managers.books.peek(id);
        if (book && isSaved(book) && !book.$queued) this.#checkBook(tab, book);
      }
    }
  }

  #checkBook(tab, book) {
    const { note } = this.world.server.find(book.id);
    const mayStay = !note && !this.#gotNote.get(tab).has(book.id);
    check(
      mayStay || book.note === note,
      RULE,
      () => `${nameOf(tab, book)}.note is ${book.note}, not ${note}.`,
    );

    const isSpent = book.password && this.#accepted.get(tab).has(book.password);
    check(
      !isSpent || this.world.settings.offline || book.$dirty,
      RULE,
      () => `${nameOf(tab, book)} keeps its password.`,
    );
  }
}
