import { offline } from 'angularjs-entity-pool';
import { manager, watch } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

const EMMA = { id: 1, name: 'Emma', shelf: { room: 'Attic', row: 4 }, stores: [] };

describe('offline, with nested values in writes that follow each other,', () => {
  const browser = useOfflineTabs();
  const { until, request, ended, stored, whileDown, reconnect } = browser;
  let tabs, record, rowsCreated;

  beforeEach(() => {
    tabs = [];
    record = EMMA;
    rowsCreated = [];
  });

  function open(settings, migrations) {
    const plugins = [offline({ user: 'reader', database: browser.name, migrations })];
    const tab = browser.open({ books: manager({ plugins, ...settings }) });
    tabs.push(tab);
    return tab;
  }

  /** Answers as a server that gives each new row its name for an id. */
  function serve({ line, body, ok }) {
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
      /** Has another tab deliver a write that this one shows, and gives the record as this one has it. */
      async function missAnswerTo(write) {
        silenceTabs();
        const sender = open({ patch });
        await whileDown(sender, write(sender));
        const tab = open({ patch });
        tab.books.set(EMMA);
        const book = await until(() => tab.books.peekAll().find((each) => each.$queued));
        sender.entityPool.outbox[0].retry();
        await serveAll();
        return book;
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
      const { first, second } = await saveInBoth();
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
      reconnect();
      await serveAll();
      await until(() => !first.$queued);
      expect([rowsCreated, namesIn(first), first.$dirty]).toEqual([['South'], ['North', 'South'], true]);
    });
  });

  it('takes the row of a discarded save out of the next one', async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    for (const name of ['North', 'South']) await whileDown(tab, addStore(book, name));
    await ended(tab.entityPool.outbox[0].discard());
    await serveAll();
    await until(() => !book.$queued);
    expect([rowsCreated, namesIn(book), book.$dirty]).toEqual([['South'], ['South'], false]);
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
