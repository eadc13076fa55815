import { offline } from 'angularjs-entity-pool';
import { manager } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

describe('offline, with ten times the writes,', () => {
  const browser = useOfflineTabs();
  const { until, ended, reconnect } = browser;
  let rows;

  beforeEach(() => {
    rows = 0;
    for (const owner of [IDBObjectStore, IDBIndex]) {
      for (const method of ['get', 'getAll', 'put'].filter((name) => name in owner.prototype)) {
        const original = owner.prototype[method];
        spyOn(owner.prototype, method).and.callFake(function (...args) {
          const request = original.apply(this, args);
          request.addEventListener(
            'success',
            () => (rows += method === 'getAll' ? request.result.length : 1),
          );
          return request;
        });
      }
    }
  });

  /** The rows that are read or written in queueing so many writes, and in replaying them. */
  async function rowsFor(count, write) {
    const plugins = [offline({ user: String(count), database: browser.name })];
    const tab = browser.open({ books: manager({ patch: true, plugins }) });
    const { outbox } = tab.entityPool;
    let id = 0;
    const answerAll = (answer) => tab.open().forEach(answer);

    rows = 0;
    const first = ended(write(tab.books, 0));
    (await browser.request()).drop();
    await first;
    for (let index = 1; index < count; index++) await ended(write(tab.books, index));
    const queueing = rows;
    expect(outbox.length).toBe(count);

    reconnect();
    for (let left = count - 1; left >= 0; left--) {
      await until(() => {
        answerAll(({ method, ok }) => ok({ id: method === 'POST' ? ++id : 1, rev: left }));
        return outbox.length <= left;
      });
    }
    browser.close(tab);
    return [queueing, rows - queueing];
  }

  const kinds = {
    'new records': (books, index) => books.create({ name: `Book ${index}` }),
    'saves of one record': (books, year) => (books.peek(1) ?? books.set({ id: 1 })).setData({ year }).$save(),
  };
  for (const [kind, write] of Object.entries(kinds)) {
    it(`touches about ten times the rows, for ${kind}`, async () => {
      const [few, many] = [await rowsFor(10, write), await rowsFor(100, write)];
      expect(many[0] / few[0])
        .withContext('queueing')
        .toBeLessThan(15);
      expect(many[1] / few[1])
        .withContext('replaying')
        .toBeLessThan(15);
    }, 120_000);
  }
});
