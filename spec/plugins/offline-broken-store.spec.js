import { offline } from 'angularjs-entity-pool';
import { deleteDB, openDB } from 'idb';
import { manager, watch } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

const EMMA = { id: 1, name: 'Emma', year: 1815 };

describe('offline, with a store that', () => {
  const browser = useOfflineTabs({ holdsClock: true });
  const { until, request, ended, stored, whileDown, delivery, editDown, wait, reconnect } = browser;

  function open() {
    const plugins = [offline({ user: 'reader', database: browser.name })];
    return browser.open({ books: manager({ patch: true, plugins }) });
  }

  /** Returns a function that mends the store. */
  function breakStore(owner, method, name) {
    const spy = spyOn(owner.prototype, method).and.throwError(new DOMException('broken', name));
    return () => spy.and.callThrough();
  }
  const fill = () => breakStore(IDBObjectStore, 'put', 'QuotaExceededError');

  async function expectOnlineSave(tab, passTime) {
    const call = watch(tab.books.set(EMMA).setData({ year: 1 }).$save());
    await until(async () => (await passTime?.(), tab.open().length));
    tab.next('PATCH /books/1').respond(204);
    await until(() => call.done);
    expect([call.error, call.value.$dirty]).toEqual([undefined, false]);
  }

  describe('is full,', () => {
    it('sends a queued create once, in this visit and the next, and goes on saving online', async () => {
      const tab = open();
      const { value: book } = await whileDown(tab, tab.books.create({ name: 'New' }));
      const post = await delivery('POST /books');
      const mend = fill();
      post.respond(201, { id: 7 });
      await until(() => book.id === 7);
      reconnect();
      await wait(20);
      await expectOnlineSave(tab);
      expect(tab.sent().slice(tab.requests.indexOf(post))).toEqual(['POST /books', 'PATCH /books/1']);

      browser.close(tab);
      mend();
      expect(await stored('outbox')).toEqual([]);
    });

    it('delivers what was queued before, with real ids', async () => {
      const tab = open();
      const { value: book } = await whileDown(tab, tab.books.create({ name: 'New' }));
      await editDown(tab, book, { year: 1 });
      fill();
      reconnect();
      await until(async () => {
        await wait(1);
        for (const each of tab.open()) each.ok({ id: 7 });
        return !book.$queued;
      });
      expect(tab.sent().slice(-2)).toEqual(['POST /books', 'PATCH /books/7']);
    });

    it('rejects a save that would overtake a queued one, and keeps its edits', async () => {
      const tab = open();
      const book = tab.books.set(EMMA);
      await editDown(tab, book, { year: 1 });
      fill();
      const { error } = await ended(book.setData({ year: 2 }).$save());
      expect([error.code, book.year, tab.entityPool.outbox.length]).toEqual(['storage', 2, 1]);
    });

    it('says so in outbox.$error, until it works again', async () => {
      const tab = open();
      const mend = fill();
      await expectOnlineSave(tab);
      expect(tab.entityPool.outbox.$error.message).toContain('QuotaExceededError');
      mend();
      await editDown(tab, tab.books.peek(1), { year: 2 });
      expect(tab.entityPool.outbox.$error).toBeUndefined();
    });
  });

  it('fails altogether, repeats an accepted write from neither tab, and catches up later', async () => {
    const tab = open();
    await whileDown(tab, tab.books.create({ name: 'New' }));
    const post = await delivery('POST /books');
    const other = open();
    await until(() => other.entityPool.outbox.length);
    const mend = breakStore(IDBDatabase, 'transaction', 'UnknownError');
    post.respond(201, { id: 7 });
    await until(() => other.books.peek(7));
    await browser.pass(20);
    mend();
    await until(async () => (await wait(5), !(await stored('outbox')).length));
    expect([tab.open(), other.sent()]).toEqual([[], []]);
  });

  describe('is deleted under an open tab,', () => {
    it('stores the queued writes again, once, for two tabs', async () => {
      const [tab, other] = [open(), open()];
      await whileDown(tab, tab.books.create({ name: 'New' }));
      await until(() => other.entityPool.outbox.length);
      await deleteDB(browser.name);
      const post = await request('POST /books');
      await wait(3);
      expect((await stored('outbox')).length).toBe(1);
      post.respond(201, { id: 7 });
      await until(() => tab.books.peek(7) && other.books.peek(7));
      expect([tab.open(), other.open()]).toEqual([[], []]);
    });

    it('sends a save behind the queued write that went with it', async () => {
      const tab = open();
      const book = tab.books.set(EMMA);
      await editDown(tab, book, { year: 1 });
      await deleteDB(browser.name);
      await ended(book.setData({ year: 2 }).$save());
      for (const year of [1, 2]) {
        const sent = await request();
        expect(sent.body).toEqual({ year });
        sent.respond(204);
      }
    });
  });

  describe('waits for a blocked deletion,', () => {
    let tab, blocker, deleted;
    beforeEach(async () => {
      tab = open();
      tab.books.set(EMMA);
      await until(async () => (await indexedDB.databases()).some(({ name }) => name === browser.name));
      blocker = await openDB(browser.name);
      await new Promise((blocked) => (deleted = deleteDB(browser.name, { blocked })));
    });
    afterEach(() => blocker.close());

    it('sends a save all the same, and the next one without delay', async () => {
      await expectOnlineSave(tab, () => browser.pass(1));
      watch(tab.books.create({ name: 'New' }));
      await request('POST /books');
      expect(tab.entityPool.outbox.$error.message).toContain('Close the other tabs');
    });

    it('rejects a save that cannot be sent, and queues it once the deletion is through', async () => {
      const book = tab.books.peek(1).setData({ year: 1 });
      const call = watch(book.$save());
      await until(async () => (await browser.pass(1), tab.open().forEach((each) => each.drop()), call.done));
      expect([call.error.code, book.$dirty]).toEqual(['storage', true]);

      blocker.close();
      await deleted;
      await until(async () => (await whileDown(tab, book.$save())).value);
      expect(book.$queued).toBeTrue();
    });
  });
});
