import { offline } from 'angularjs-entity-pool';
import { openDB } from 'idb';
import { manager, watch } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

const EMMA = { id: 1, name: 'Emma', shelf: { room: 'Attic', row: 4 }, stores: [] };

describe('offline, with nested values in writes that follow each other,', () => {
  const browser = useOfflineTabs();
  const { until, request, ended, stored, whileDown, reconnect } = browser;
  let tabs, record, rowsCreated, reads;

  beforeEach(() => {
    tabs = [];
    record = EMMA;
    rowsCreated = [];
    reads = 0;
  });

  function open(settings, migrations) {
    const plugins = [offline({ user: 'reader', database: browser.name, migrations })];
    const tab = browser.open({ books: manager({ plugins, ...settings }) });
    tabs.push(tab);
    return tab;
  }

  /** Answers as a server that gives each new row its name for an id. */
  function serve({ line, body, ok }) {
    if (line.startsWith('GET')) reads++;
    record = line === 'POST /books' ? { ...body, id: 2 } : { ...record, ...body };
    const stores = record.stores.map((row) => ({ id: row.name, ...row }));
    rowsCreated.push(...record.stores.filter((row) => !row.id).map((row) => row.name));
    record = { ...record, stores };
    ok(record, { ETag: `"${rowsCreated.length}"` });
  }

  async function serveAll() {
    await until(async () => {
      for (const tab of tabs) tab.open().forEach(serve);
      return !(await stored('outbox')).length;
    });
  }

  function addStore(book, name) {
    book.stores.push({ name });
    return book.$save();
  }

  const namesIn = ({ stores }) => stores.map(({ name }) => name).sort();
  const silenceTabs = () => spyOn(BroadcastChannel.prototype, 'postMessage');

  for (const patch of [false, true]) {
    describe(`in a ${patch ? 'PATCH' : 'PUT'} of a tab that has missed an answer,`, () => {
      /** Lets one of two tabs deliver a write that both show, and gives the record as the other has it. */
      async function missAnswerTo(write) {
        silenceTabs();
        const sender = open({ patch });
        await whileDown(sender, write(sender));
        const tab = open({ patch });
        tab.books.set(EMMA);
        const queuedBooks = () => tabs.flatMap(({ books }) => books.peekAll()).filter((book) => book.$queued);
        await until(() => queuedBooks().length === 2);
        sender.entityPool.outbox[0].retry();
        await serveAll();
        await until(() => queuedBooks().length === 1);
        return queuedBooks()[0];
      }

      it("builds on what the record's create has got", async () => {
        const book = await missAnswerTo(({ books }) =>
          books.create({ shelf: EMMA.shelf, stores: [{ name: 'North' }] }),
        );
        record = { ...record, shelf: { ...record.shelf, wing: 'East' } };
        delete book.shelf.row;
        watch(addStore(book, 'South'));
        await until(() => !book.$saving);
        await serveAll();
        expect([record.shelf, rowsCreated]).toEqual([{ room: 'Attic', wing: 'East' }, ['North', 'South']]);
      });

      for (const [what, edit] of Object.entries({
        'its rows': (book) => book.stores.push({ name: 'South' }),
        'another field': (book) => (book.name = 'Persuasion'),
      })) {
        it(`creates no row again after an edit of ${what}`, async () => {
          const book = await missAnswerTo(({ books }) => addStore(books.set(EMMA), 'North'));
          edit(book);
          const call = watch(book.$save());
          await until(async () => (await serveAll(), call.done));
          await serveAll();
          expect(call.error).toBeUndefined();
          expect(rowsCreated.filter((name) => name === 'North')).toEqual(['North']);
          expect(namesIn(record)).toEqual(namesIn(book));
        });
      }
    });
  }

  it('keeps in a nested object what the write ahead has learnt of it', async () => {
    silenceTabs();
    record = { ...EMMA, shelf: { room: 'Hall', row: 4 } };
    const [fresh, stale] = [record, EMMA].map((data) => open().books.set(data));
    watch(fresh.setData({ name: 'Persuasion' }).$save());
    const slow = await request();
    stale.shelf.row = 5;
    await ended(stale.$save());
    serve(slow);
    await until(() => !fresh.$saving);
    reconnect();
    await serveAll();
    expect(record.shelf).toEqual({ room: 'Hall', row: 5 });
  });

  describe('where two tabs add rows at once,', () => {
    /** The first tab's request is out, and the second tab's save waits behind it. */
    async function saveInBoth() {
      const [first, second] = [open(), open()].map(({ books }) => books.set(EMMA));
      watch(addStore(first, 'North'));
      const slow = await request();
      await ended(addStore(second, 'South'));
      await browser.heard();
      return { first, second, slow };
    }

    it('creates each once, and leaves both tabs with the rows and no edits', async () => {
      const { first, second, slow } = await saveInBoth();
      serve(slow);
      await until(() => first.$queued);
      await serveAll();
      await until(() => !first.$queued && !second.$queued && !first.$saving);
      expect(rowsCreated).toEqual(['North', 'South']);
      for (const book of [first, second]) expect([book.toJSON(), book.$dirty]).toEqual([record, false]);
    });

    it('keeps a row that is added while the first request is out, if that is lost', async () => {
      const { first, slow } = await saveInBoth();
      const call = watch(addStore(first, 'West'));
      slow.drop();
      await until(() => call.done);
      reconnect();
      await serveAll();
      expect(rowsCreated).toEqual(['North', 'South', 'West']);
      expect(namesIn(record)).toEqual(rowsCreated);
    });

    it('sends only the second row if the first is refused, which stays an edit', async () => {
      const { first, slow } = await saveInBoth();
      slow.respond(422);
      await until(() => first.$queued);
      reconnect();
      await serveAll();
      await until(() => !first.$queued);
      expect([rowsCreated, namesIn(first), first.$dirty]).toEqual([['South'], ['North', 'South'], true]);
    });
  });

  it('takes the rows of discarded saves out of the later ones', async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    for (const name of ['North', 'South', 'West']) await whileDown(tab, addStore(book, name));
    for (const entry of tab.entityPool.outbox.slice(0, 2)) await whileDown(tab, entry.discard());
    reconnect();
    await serveAll();
    await until(() => !book.$queued);
    expect([rowsCreated, namesIn(book), book.$dirty, reads]).toEqual([['West'], ['West'], false, 0]);
  });

  it('needs no read where the server changes the rows in its answer to another field', async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    await whileDown(tab, addStore(book, 'North'));
    await whileDown(tab, book.setData({ name: 'Persuasion' }).$save());
    await whileDown(tab, addStore(book, 'South'));
    reconnect();
    for (const savedAt of [1, 2]) {
      const { body, ok } = await request('PUT /books/1');
      ok({ ...body, stores: [{ id: 'North', name: 'North', savedAt }] });
    }
    const last = await request();
    expect(last.body?.stores).toEqual([{ id: 'North', name: 'North', savedAt: 2 }, { name: 'South' }]);
  });

  it('gives no id twice to a write that a tab of release 1.0 has carried over', async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    for (const name of ['North', 'South']) await whileDown(tab, addStore(book, name));
    browser.close(tabs.pop());
    const [first, second] = await stored('outbox');
    record = { ...EMMA, stores: [{ id: 'North', name: 'North' }] };
    const changes = { stores: [...record.stores, { name: 'South' }] };
    const write = { ...second.write, base: record, changes, record: { ...record, ...changes } };
    const database = await openDB(browser.name);
    await database.delete('outbox', first.seq);
    await database.put('outbox', { ...second, write });
    database.close();

    open().books.peekAll();
    await serveAll();
    expect(record.stores.map(({ id }) => id)).toEqual(['North', 'South']);
  });

  it("shows another tab's correction in place of the refused row", async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    await whileDown(tab, addStore(book, 'Nrth'));
    (await browser.delivery('PUT /books/1')).respond(422);
    await until(async () => (await stored('outbox'))[0].refusal);
    const other = open();
    const shown = other.books.set(EMMA);
    await until(() => shown.$error);
    book.stores[0].name = 'North';
    await ended(book.$save());
    await until(() => !shown.$error && shown.$queued);
    await serveAll();
    await until(() => !shown.$queued);
    expect([shown.toJSON().stores, shown.$dirty]).toEqual([[{ id: 'North', name: 'North' }], false]);
  });

  it('creates each row once after a migration has renamed their field', async () => {
    const old = open();
    const book = old.books.set({ id: 1, shops: [] });
    for (const name of ['North', 'South']) {
      book.shops.push({ name });
      await whileDown(old, book.$save());
    }
    browser.close(tabs.pop());
    const convert = ({ shops, ...rest }) => ({ ...rest, stores: shops });
    open({}, [{ url: '/books', convert }]).books.peekAll();
    await serveAll();
    expect([rowsCreated, namesIn(record)]).toEqual(Array(2).fill(['North', 'South']));
  });

  it("shows another tab's conflicting write without the old values around its edit", async () => {
    const load = async (tab, data, ETag) => {
      const loading = tab.books.get(1);
      (await request('GET /books/1')).ok(data, { ETag });
      return (await ended(loading)).value;
    };
    const theirs = { ...EMMA, shelf: { room: 'Hall', row: 5 } };
    silenceTabs();
    const [stale, fresh] = [0, 1].map(() => open({ conditional: true }));
    const [mine, other] = [await load(stale, EMMA, '"1"'), await load(fresh, theirs, '"2"')];
    mine.shelf.room = 'Cellar';
    await whileDown(stale, mine.$save());
    stale.entityPool.outbox[0].retry();
    (await request('PUT /books/1')).respond(412);
    (await request('GET /books/1')).ok(theirs, { ETag: '"2"' });
    await until(async () => (await stored('outbox'))[0].refusal);

    reconnect();
    await until(() => other.$error);
    expect([other.shelf, Object.keys(other.$conflicts)]).toEqual([
      { room: 'Cellar', row: 5 },
      ['shelf.room'],
    ]);
  });
});
