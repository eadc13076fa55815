import { offline } from 'angularjs-entity-pool';
import { createShop } from '../support/bookshop.js';
import { ids } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

describe('offline', () => {
  const browser = useOfflineTabs();
  const { until, request, ended, stored, whileDown, delivery, editDown } = browser;

  function open(settings, patch = true) {
    const plugins = [offline({ user: 'reader', database: browser.name })];
    return createShop(settings, { defaults: { patch, plugins } }, browser.open);
  }

  describe('rows that a queued save creates', () => {
    const [ONE, TWO] = [1, 2].map((copies) => ({ id: copies * 10, copies }));

    for (const steps of [
      ['a', 'ab', 'b'],
      ['a', '', 'b'],
    ]) {
      it(`give no id to another row in the saves [${steps}]`, async () => {
        const tab = open();
        const book = tab.books.set({ id: 1, stores: [] });
        for (const step of steps) await editDown(tab, book, { stores: [...step].map((name) => ({ name })) });
        browser.reconnect();
        await until(() => {
          for (const { body, ok } of tab.open())
            ok({ id: 1, stores: body.stores.map((row) => ({ id: row.name, ...row })) });
          return !book.$queued;
        });
        expect([book.toJSON().stores, book.$dirty]).toEqual([[{ id: 'b', name: 'b' }], false]);
      });
    }

    for (const how of ['record', 'draft']) {
      it(`have their ids in the next queued save of the ${how}`, async () => {
        const tab = open();
        const book = tab.books.set({ id: 1, editions: [] });
        const form = how === 'draft' ? book.$draft() : book;
        for (const copies of [1, 2]) {
          form.editions.push({ copies });
          await whileDown(tab, form.$save());
        }
        (await delivery()).ok({ id: 1, editions: [ONE] });
        const second = await request();
        expect(second.body).toEqual({ editions: [ONE, { copies: 2 }] });
        second.ok({ id: 1, editions: [ONE, TWO] });
        await until(() => !book.$queued);
        expect([book.toJSON().editions, book.$dirty]).toEqual([[ONE, TWO], false]);

        form.editions[0].copies = 9;
        form.$save();
        expect((await request()).body).toEqual({ editions: [{ id: 10, copies: 9 }, TWO] });
      });
    }
  });

  for (const patch of [true, false]) {
    it(`takes into a later ${patch ? 'PATCH' : 'PUT'} neither the gaps nor the embedded records of a reply`, async () => {
      const tab = open({}, patch);
      const book = tab.books.set({ id: 1, author: 5, price: { amount: 1, currency: 'USD', tax: 0 } });
      await editDown(tab, book, { price: { amount: 2 } });
      await editDown(tab, book, { price: { amount: 3 } });
      (await delivery()).ok({ id: 1, author: { id: 5 }, price: { amount: 2, currency: { id: 'USD' } } });
      const price = { amount: 3, currency: 'USD', tax: 0 };
      expect((await request()).body).toEqual(patch ? { price } : { id: 1, author: 5, price });
    });
  }

  describe('queued saves, of which the first meets a 412', () => {
    async function deliverFirst(theirs, patch, reply) {
      const tab = open({ books: { conditional: true } }, patch);
      const book = tab.books.one(1);
      tab.next().ok({ id: 1, name: 'a', shelf: 'a', note: 'a', year: 1 }, { ETag: '"1"' });
      await editDown(tab, book, { name: 'mine' });
      await editDown(tab, book, { shelf: 'mine' });
      await editDown(tab, book, { year: 2 });
      const now = { id: 1, name: 'a', shelf: 'a', note: 'a', year: 1, ...theirs };
      (await delivery()).respond(412);
      (await request('GET /books/1')).ok(now, { ETag: '"2"' });
      (await request()).ok(reply ?? { ...now, name: 'mine' }, { ETag: '"3"' });
      return { tab, book, second: await request(), now: { ...now, name: 'mine' } };
    }

    it("end in a conflict where the second would overwrite another's change", async () => {
      const { tab, book, second, now } = await deliverFirst({ shelf: 'theirs' });
      expect(second.headers['If-Match']).toBe('"1"');
      second.respond(412);
      (await request('GET /books/1')).ok(now, { ETag: '"3"' });
      await until(() => tab.entityPool.outbox[0].error);
      expect([book.$error.code, Object.keys(book.$conflicts), tab.open()]).toEqual([
        'conflict',
        ['shelf'],
        [],
      ]);
    });

    it("keep another's change to another field, though the reply is empty", async () => {
      const { second } = await deliverFirst({ note: 'theirs' }, false, '');
      expect([second.headers['If-Match'], second.body]).toEqual([
        '"3"',
        { id: 1, name: 'mine', shelf: 'mine', note: 'theirs', year: 1 },
      ]);
    });

    it('keep the old tag for the third, if that is the one that overlaps', async () => {
      const { second } = await deliverFirst({ year: 9 });
      second.ok('', { ETag: '"4"' });
      expect([second, await request()].map(({ headers }) => headers['If-Match'])).toEqual(['"3"', '"1"']);
    });
  });

  for (const visit of ['the same', 'a later', 'a third']) {
    it(`completes a queued PUT from a fresh read on ${visit} visit, after a part with a later version`, async () => {
      const start = () => open({ books: { version: 'rev' } }, false);
      let tab = start();
      const keep = async (rev, isLast) => {
        await until(async () => (await stored('records'))[0]?.data.rev === rev);
        if (isLast) tab = (browser.close(tab), start());
      };
      tab.books.set({ id: 1, rev: 1, name: 'a', note: 'old' });
      await keep(1, visit === 'a third');
      tab.books.push({ type: 'set', data: { id: 1, rev: 3 } });
      await keep(3, visit !== 'the same');
      const { value: book } = await whileDown(tab, tab.books.get(1));
      await editDown(tab, book, { name: 'mine' });
      (await delivery('GET /books/1')).ok({ id: 1, rev: 3, name: 'a', note: 'new' });
      const put = await request();
      expect(put.body).toEqual({ id: 1, rev: 3, name: 'mine', note: 'new' });
      put.ok({ id: 1, rev: 4 });
      await until(() => !book.$queued);
      expect([book.note, book.$dirty]).toEqual(['new', false]);
    });
  }

  it('sees no conflict in what its own earlier save made the server change', async () => {
    const tab = open({ books: { conditional: true } });
    const book = tab.books.one(1);
    tab.next().ok({ id: 1, name: 'a', status: 'new' }, { ETag: '"1"' });
    await editDown(tab, book, { name: 'b' });
    await editDown(tab, book, { status: 'done' });
    (await delivery()).ok({ id: 1, name: 'b', status: 'edited' }, { ETag: '"2"' });
    expect((await request()).headers['If-Match']).toBe('"2"');
  });

  it('sends a queued value that was reverted since, and then the save of the revert', async () => {
    const tab = open();
    const book = tab.books.set({ id: 1, name: 'Emma' });
    await editDown(tab, book, { name: 'Typo' });
    await whileDown(tab, book.$revert().$save());
    for (const name of ['Typo', 'Emma']) {
      const sent = await delivery();
      expect(sent.body).toEqual({ name });
      sent.respond(204);
    }
  });

  describe('a queued move between filtered lists', () => {
    async function move() {
      const tab = open({ books: { matches: (book, { place }) => book.place === place } });
      const lists = ['lent', 'shelved'].map((place) => tab.books.list({ place }));
      const answer = () => (tab.next().ok([{ id: 1, place: 'lent' }]), tab.next().ok([]));
      answer();
      await editDown(tab, lists[0][0], { place: 'shelved' });
      return { tab, lists, answer };
    }

    it('outlasts their reload', async () => {
      const { lists, answer } = await move();
      for (const list of lists) list.$reload();
      answer();
      expect(lists.map(ids)).toEqual([[], [1]]);
    });

    it('is undone by discard', async () => {
      const { tab, lists } = await move();
      await ended(tab.entityPool.outbox[0].discard());
      expect(lists.map(ids)).toEqual([[1], []]);
    });
  });

  describe('on a later visit', () => {
    async function revisit(settings, store, count, visit) {
      const first = open(settings);
      visit(first);
      await until(async () => (await stored(store)).flatMap((each) => each.ids ?? each).length === count);
      browser.close(first);
      return open(settings);
    }

    it('knows the parent of a record that came inside it with no key', async () => {
      const tab = await revisit({}, 'records', 2, ({ books }) => books.set({ id: 1, reviews: [{ id: 7 }] }));
      const { value: book } = await whileDown(tab, tab.books.get(1));
      expect(ids(book.reviews)).toEqual([7]);
    });

    it('can save a record that came from a nested URL with no key', async () => {
      const settings = { reviews: { url: '/books/:bookId/reviews' } };
      const tab = await revisit(settings, 'lists', 1, ({ reviews, next }) => {
        reviews.query({ bookId: 1 });
        next().ok([{ id: 7 }]);
      });
      const { value: list } = await whileDown(tab, tab.reviews.query({ bookId: 1 }));
      await editDown(tab, list[0], { stars: 5 });
      expect((await delivery('PATCH /books/1/reviews/7')).body).toEqual({ stars: 5 });
    });

    it('adds a page to a stored list of several', async () => {
      const page = (id) => ({ data: [{ id }], next: `/books?page=${id + 1}` });
      const tab = await revisit({}, 'lists', 2, ({ books, next }) => {
        const list = books.list();
        next().ok(page(1));
        list.$more();
        next().ok(page(2));
      });
      const { value: list } = await whileDown(tab, tab.books.query());
      list.$more();
      for (let id = 1; tab.open().length; id++) tab.next().ok(page(id));
      expect(ids(list)).toEqual([1, 2, 3]);
    });
  });

  describe('a queued save destroys nothing', () => {
    it('where it is a PUT behind a PATCH that is answered with a bare version', async () => {
      const tab = open({ books: { version: 'rev' } });
      const book = tab.books.set({ id: 1, rev: 1, name: 'Emma', year: 1815, pages: 400 });
      await editDown(tab, book, { name: 'Mine' });
      await whileDown(tab, book.setData({ year: 1816 }).$save({ patch: false }));
      (await delivery('PATCH /books/1')).ok({ id: 1, rev: 3 });
      const isPut = ({ line }) => line === 'PUT /books/1';
      const put = await until(() => {
        const [next] = tab.open();
        if (next && !isPut(next)) next.ok({ id: 1, rev: 3, name: 'Mine', year: 1815, pages: 99 });
        return tab.open().find(isPut);
      });
      expect(put.body).toEqual({ id: 1, rev: 3, name: 'Mine', year: 1816, pages: 99 });
    });

    it("where it is a PATCH of a summary's nested object", async () => {
      const tab = open({ books: { summaries: true } });
      const book = tab.books.set({ id: 1, shelf: { room: 'Old' } });
      book.shelf.room = 'New';
      await whileDown(tab, book.$save());
      browser.reconnect();
      const patch = await until(() => {
        const [next] = tab.open();
        if (next?.line === 'GET /books/1') next.ok({ id: 1, shelf: { room: 'Old', row: 4 } });
        return tab.open().find(({ line }) => line === 'PATCH /books/1');
      });
      expect(patch.body).toEqual({ shelf: { room: 'New', row: 4 } });
    });

    for (const when of ['as it may happen', 'with no message between them']) {
      it(`where it waited behind the save of another tab that it had not seen, ${when}`, async () => {
        if (when === 'with no message between them') spyOn(BroadcastChannel.prototype, 'postMessage');
        const [a, b] = [open({}, false), open({}, false)];
        const [first, second] = [a, b].map(({ books }) =>
          books.set({ id: 1, shelf: { room: 'Old', row: 4 } }),
        );
        first.shelf.room = 'New';
        first.$save();
        const slow = await request();
        second.shelf.row = 5;
        await ended(second.$save());
        slow.ok(slow.body);
        await until(() => !first.$saving);
        expect((await delivery('PUT /books/1')).body.shelf).toEqual({ room: 'New', row: 5 });
      });
    }
  });

  it("keeps showing a queued save when a closed tab's earlier one turns up", async () => {
    const [a, b] = [open(), open()];
    const [first, second] = [a, b].map(({ books }) => books.set({ id: 1, name: 'Emma' }));
    first.setData({ name: 'Earlier' }).$save();
    await request();
    await ended(second.setData({ name: 'Later' }).$save());
    browser.close(a);
    await until(() => b.entityPool.outbox.length === 2);
    expect(second.name).toBe('Later');
  });

  it('revives no record inside the reply to a replay, which the server may have remembered', async () => {
    const first = open();
    await editDown(first, first.books.set({ id: 1, author: 5 }), { name: 'Mine' });
    browser.close(first);
    const tab = open();
    tab.authors.push({ type: 'delete', id: 5 });
    tab.books.peekAll();
    (await delivery('PATCH /books/1')).ok({ id: 1, name: 'Mine', author: { id: 5, name: 'Deleted' } });
    await until(() => !tab.entityPool.outbox.length);
    expect(tab.authors.peek(5)).toBeUndefined();
  });

  it('keeps in a correction the refused changes that its tab had not seen', async () => {
    spyOn(BroadcastChannel.prototype, 'postMessage');
    const [a, b] = [open(), open()];
    const [first, second] = [a, b].map(({ books }) => books.set({ id: 1, name: 'Emma' }));
    first.setData({ name: 'Mine' }).$save();
    (await request()).drop();
    await until(() => first.$queued);
    first.setData({ pages: 400 }).$save();
    (await request()).respond(422);
    await until(() => first.$error);

    await ended(second.setData({ year: 1815 }).$save());
    expect((await request()).body).toEqual({ name: 'Mine', pages: 400, year: 1815 });
  });

  it('asks about a replayed create whose id it has heard to be deleted', async () => {
    const first = open();
    await whileDown(first, first.books.create({ name: 'Mine' }));
    browser.close(first);
    const tab = open();
    tab.books.push({ type: 'delete', id: 5 });
    (await delivery('POST /books')).respond(201, { id: 5, name: 'Mine' });
    (await request('GET /books/5')).respond(404);
    await until(() => !tab.books.peek(5));
    expect(tab.books.peekAll()).toEqual([]);
  });

  it('gives a restored write the id of the new record that it refers to', async () => {
    const first = open();
    const author = first.authors.build({ name: 'Austen' });
    await whileDown(first, author.$save());
    await editDown(first, first.books.set({ id: 1, authorId: null }), { author });
    browser.close(first);
    const tab = open();
    for (const manager of [tab.authors, tab.books]) manager.peekAll();
    (await delivery('POST /authors')).respond(201, { id: 5, name: 'Austen' });
    (await request('PATCH /books/1')).respond(204);
    await until(() => !tab.entityPool.outbox.length);
    expect(tab.books.peek(1).authorId).toBe(5);
  });

  it('restores no password with the baseline of a later write', async () => {
    const first = open();
    const book = first.books.set({ id: 1, name: 'Emma' });
    const saving = book.setData({ password: 'secret' }).$save();
    (await request()).ok({ id: 1, name: 'Emma' });
    await ended(saving);
    await editDown(first, book, { name: 'Mine' });
    browser.close(first);
    const tab = open();
    const restored = await until(() => tab.books.peek(1));
    expect([restored.name, restored.password]).toEqual(['Mine', undefined]);
  });

  it('reads before the PUT of a tab that knew less than the write ahead of it', async () => {
    const [a, b] = [0, 1].map(() => open({ books: { version: 'rev' } }, false));
    a.books.set({ id: 1, rev: 2, name: 'Emma', pages: 99 }).setData({ name: 'Mine' }).$save();
    const slow = await request();
    await ended(b.books.set({ id: 1, rev: 1, name: 'Emma', pages: 400 }).setData({ year: 1815 }).$save());
    slow.ok({ id: 1, rev: 3 });
    const put = await until(() => {
      const requests = [...a.open(), ...b.open()];
      const reads = requests.filter(({ line }) => line === 'GET /books/1');
      for (const read of reads) read.ok({ id: 1, rev: 3, name: 'Mine', pages: 99 });
      return requests.find(({ line }) => line === 'PUT /books/1');
    });
    expect(put.body).toEqual({ id: 1, rev: 3, name: 'Mine', pages: 99, year: 1815 });
  });

  it("keeps the rest of a stored nested object when another tab stores a summary's part of it", async () => {
    const isStored = (room) => async () =>
      (await stored('records')).find(({ data }) => data.shelf.room === room);
    const [a, b] = [open(), open({ books: { summaries: true } })];
    const saving = a.books
      .set({ id: 1, shelf: { room: 'Old', row: 4 } })
      .setData({ name: 'Emma' })
      .$save();
    (await request()).respond(204);
    await ended(saving);
    await until(isStored('Old'));
    b.books.set({ id: 1, shelf: { room: 'New' } });
    expect((await until(isStored('New'))).data.shelf).toEqual({ room: 'New', row: 4 });
  });
});
