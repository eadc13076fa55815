import { FOLLOWED, read, topOf } from '../records.js';
import { check, isSaved, nameOf } from './check.js';

const sorted = (records) =>
  records
    .map(({ id }) => id)
    .sort()
    .join();

/**
 * At rest nothing is busy, and after a refresh every tab agrees with the server. A tab that was told of every change,
 * by the replies to its own writes or by pushes, agrees with it even before.
 */
export class Agreement {
  /** The tabs that have missed something. */
  #uninformed = new Set();
  /** The objects that the refresh loads. Others may come inside them, and in part. */
  #refreshed = new Set();
  /** By id, the request that changed the record last, if one did. */
  #lastWrites = new Map();
  #answered = new Set();
  #hasCreated = false;

  constructor(world) {
    this.world = world;
  }

  heard(request) {
    const { tab, params } = request;
    this.#answered.add(request);
    // A delete between two pages shows in their totals, unless a new record makes up for it.
    const isDeleteUntold = tab.pushes.some(({ type }) => type === 'delete');
    if (params.page && isDeleteUntold && this.#hasCreated) this.#uninformed.add(tab);
  }

  changed({ old, record, request }) {
    const { tabs, settings } = this.world;
    this.#lastWrites.set((record ?? old).id, request);
    this.#hasCreated ||= !old;
    if (settings.pushes) return;
    const isToldAll = settings.replies === 'whole' && settings.inOrder;
    for (const tab of tabs) if (request?.tab !== tab || !isToldAll) this.#uninformed.add(tab);
  }

  failed({ tab, id, isWrite }) {
    // This read may have been the one to tell which of two crossing replies is the later.
    const lastWrite = this.#lastWrites.get(id);
    if (!isWrite && lastWrite?.tab === tab && this.#answered.has(lastWrite)) this.#lastWrites.delete(id);
    this.#uninformed.add(tab);
  }

  missedNews(tab) {
    this.#uninformed.add(tab);
  }

  cleared(tab) {
    for (const request of tab.requests) this.#answered.delete(request);
    this.#uninformed.add(tab);
  }

  rested() {
    const { tabs, settings } = this.world;
    for (const tab of tabs) {
      check(!tab.pending, 'coming to rest', () => `A call in ${tab.name} never ended.`);
      for (const object of tab.held.keys()) {
        this.#refreshed.add(object);
        check(
          !object.$loading && !object.$saving,
          'coming to rest',
          () => `${nameOf(tab, object)} is still busy.`,
        );
      }
      check(!tab.lists.some(({ rows }) => rows.$loading), 'coming to rest', () => 'A list is still loading.');
      if (settings.offline || settings.crossTab) continue;
      if (!this.#uninformed.has(tab)) this.#compare(tab, false);
      if (settings.replies === 'whole' && !settings.pushes) this.#checkLastWrites(tab);
    }
  }

  refreshed() {
    for (const tab of this.world.tabs) this.#compare(tab, true);
  }

  /** Whatever else came meanwhile, a tab knows the record that its own write has left. */
  #checkLastWrites(tab) {
    for (const [id, request] of this.#lastWrites) {
      const record = request?.tab === tab && this.#answered.has(request) && this.world.server.find(id);
      const object = record && tab.managers[request.kind].peek(id);
      if (!object) continue;
      const changes = object.$changes();
      for (const field of FOLLOWED[request.kind].filter((each) => !(topOf(each) in changes))) {
        const describe = () =>
          `${nameOf(tab, object)}.${field} is ${read(object, field)}, not ${read(record, field)}.`;
        check(read(object, field) === read(record, field), 'the last writer agrees', describe);
      }
    }
  }

  #compare(tab, isRefreshed) {
    const { server } = this.world;
    const rule = isRefreshed ? 'a refresh brings agreement' : 'an informed tab agrees';
    // A write that waits behind a refused one shows in the lists, though the server does not have it.
    const isSettled = ({ id }) => !tab.app.outbox.some((entry) => entry.id === id);

    for (const { kind, params, rows } of tab.lists) {
      const expected = server.all(kind).filter((record) => !params || record.authorId === params.authorId);
      const shown = sorted(rows.filter((object) => !object.$new && isSettled(object)));
      const isRight = rows.$hasMore || shown === sorted(expected.filter(isSettled));
      check(
        isRight,
        `${rule} on lists`,
        () => `${tab.name}'s ${kind} are [${shown}], not [${sorted(expected)}].`,
      );
    }
    for (const [object, kind] of tab.held) {
      const record =
        !tab.drafts.has(object) &&
        isSaved(object) &&
        tab.managers[kind].peek(object.id) === object &&
        server.find(object.id);
      if (!record) continue;
      const changes = object.$changes();
      for (const field of ['rev', ...FOLLOWED[kind]]) {
        const value = read(object, field);
        if (topOf(field) in changes || (value === undefined && !(isRefreshed && this.#refreshed.has(object))))
          continue;
        if (!isRefreshed && field === 'rows' && value?.includes('undefined')) continue;
        const describe = () => `${nameOf(tab, object)}.${field} is ${value}, not ${read(record, field)}.`;
        check(value === read(record, field), `${rule} on fields`, describe);
      }
    }
  }
}
