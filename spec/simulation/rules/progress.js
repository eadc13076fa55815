import { FOLLOWED, read, topOf } from '../records.js';
import { check, isSaved, nameOf } from './check.js';

const FIELDS = { ...FOLLOWED, books: [...FOLLOWED.books, 'note'] };

/** Every value that a record shows as saved is one that the server has had, and none gives way to an older one. */
export class Progress {
  /** By object and field: `{ value, rev }`, the last saved value shown and the earliest revision that it can be from. */
  #shown = new Map();
  /** By list, the rows that it had at the last look. */
  #rows = new Map();

  constructor({ settings, server }) {
    const { version, replies, inOrder, pushes, crossTab, offline } = settings;
    this.server = server;
    this.followsLists = inOrder && !settings.paged && !pushes && !crossTab && !offline;
    // Without a version, a reply is as old as its request and news is as new as its arrival. That is not always so.
    this.knowsOrder = version ? replies !== 'empty' : inOrder && !pushes && !crossTab && !offline;
    this.knowsRevisions = version || this.knowsOrder;
  }

  shown(tab) {
    if (this.followsLists) for (const list of tab.lists) if (!list.params) this.#checkList(tab, list.rows);
    for (const [object, kind] of tab.held) {
      if (tab.drafts.has(object) || !isSaved(object)) continue;
      if (!this.#shown.has(object)) this.#shown.set(object, {});
      const shown = this.#shown.get(object);
      this.#checkRevision(tab, object, shown);

      let changes;
      for (const field of FIELDS[kind]) {
        const value = read(object, field);
        if (value === shown[field]?.value) continue;
        changes ??= object.$changes();
        if (!(topOf(field) in changes)) shown[field] = this.#follow(tab, object, field, shown[field]);
      }
    }
  }

  cleared() {
    this.#rows.clear();
  }

  #checkList(tab, rows) {
    const isMissed = (object) =>
      isSaved(object) && this.server.find(object.id) && !rows.some(({ id }) => id === object.id);
    const lost = this.#rows.get(rows)?.find(isMissed);
    check(!lost, 'nothing moves backwards', () => `A list has lost ${nameOf(tab, lost)}.`);
    this.#rows.set(rows, [...rows]);
  }

  #checkRevision(tab, object, shown) {
    const { rev } = object;
    const describe = () => `${nameOf(tab, object)} went from rev ${shown.rev} to ${rev}.`;
    check(!this.knowsRevisions || !(rev < shown.rev), 'nothing moves backwards', describe);
    shown.rev = rev ?? shown.rev;
  }

  #follow(tab, object, field, last) {
    const value = read(object, field);
    // With an empty reply, the ids of new rows are unknown until the record is loaded again.
    if (field === 'rows' && object.rows?.some(({ id }) => !id)) return last;
    const describe = () => `${nameOf(tab, object)}.${field} went from ${last?.value} to ${value}.`;
    const sources = this.server.pasts.get(object.id).revisions.filter((each) => read(each, field) === value);
    check(sources.length, 'saved values are real', describe);
    const source = sources.find(({ rev }) => !this.knowsOrder || !(rev < last?.rev));
    check(source, 'nothing moves backwards', describe);
    return { value, rev: source.rev };
  }
}
