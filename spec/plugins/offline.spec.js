import { crossTab, Entity, field, offline } from 'angularjs-entity-pool';
import { openDB } from 'idb';
import { manager, watch, withAngularJs } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';
import formatOne from './offline-format-1.json';

class Author extends Entity {
  static fields = { books: field.many('books', { inverse: 'author' }) };
}
class Book extends Entity {
  static fields = { author: field.one('authors') };
}
const EMMA = { id: 1, name: 'Emma', year: 1815 };
const names = (list) => list.map(({ name }) => name);

describe('offline', () => {
  const browser = useOfflineTabs();
  const { until, request, ended, reconnect, stored, whileDown, delivery, editDown } = browser;
  let user;
  beforeEach(() => (user = 'reader'));

  function open(settings, ...others) {
    const plugins = [offline({ user: () => user, database: browser.name, keepFor: 1e13 }), ...others];
    const managers = {
      books: manager({ model: Book, ...settings }),
      authors: manager({ model: Author, url: '/authors' }),
    };
    return browser.open(managers, { defaults: { patch: true, plugins } });
  }

  it('sends an ordinary write at once, with an idempotency key', async () => {
    const { books, entityPool } = open();
    const call = ended(books.set(EMMA).setData({ year: 1 }).$save());
    const sent = await request('PATCH /books/1');
    sent.respond(422, { year: ['no'] });
    expect(sent.headers['Idempotency-Key']).toMatch(/^[\da-f]{32}$/);
    expect([(await call).error.code, entityPool.outbox]).toEqual(['invalid', []]);
  });

  it('reads records, lists and relations from the store when the server is out of reach', async () => {
    const first = open();
    first.books.list();
    first.next().ok([
      { ...EMMA, author: { id: 5, name: 'Jane Austen' } },
      { id: 2, name: 'Gone' },
    ]);
    first.books.push({ type: 'delete', id: 2 });
    await until(
      async () => (await stored('records')).length === 2 && (await stored('lists'))[0]?.ids.length === 1,
    );
    browser.close(first);

    const tab = open();
    const { value: list } = await whileDown(tab, tab.books.query());
    await until(() => list[0].author.$loaded);
    expect([names(list), list[0].author.name]).toEqual([['Emma'], 'Jane Austen']);
    expect((await whileDown(tab, tab.books.get(1))).value).toBe(list[0]);
    expect((await whileDown(tab, tab.books.get(2))).error.code).toBe('network');
    expect((await whileDown(tab, tab.books.query({ q: 'x' }))).error.code).toBe('network');
  });

  it('stores a write before save resolves, keeps it over a stale read, and repeats its key', async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    expect((await editDown(tab, book, { name: 'Edited' })).value).toBe(book);
    expect([book.$queued, (await stored('outbox')).length]).toEqual([true, 1]);
    expect(tab.entityPool.outbox).toEqual([
      jasmine.objectContaining({ type: 'update', id: 1, data: { name: 'Edited' } }),
    ]);

    book.$reload();
    tab.next('GET /books/1').ok(EMMA);
    expect(book.name).toBe('Edited');
    const again = await delivery('PATCH /books/1');
    expect(again.headers['Idempotency-Key']).toBe(tab.requests[0].headers['Idempotency-Key']);
    again.respond(204);
    await until(() => !book.$queued);
    expect([book.name, book.$dirty, tab.entityPool.outbox, tab.logged]).toEqual(['Edited', false, [], []]);
  });

  it('sends a value that was typed back after the first was queued', async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    await editDown(tab, book, { name: 'Edited' });
    await editDown(tab, book, { name: 'Emma' });
    for (const name of ['Edited', 'Emma']) {
      const sent = await delivery();
      expect([sent.body, book.name]).toEqual([{ name }, 'Emma']);
      sent.respond(204);
    }
    await until(() => !book.$queued);
    expect(book.$dirty).toBeFalse();
  });

  it('delivers each write once from two tabs, after the tab that made it has closed', async () => {
    const first = open();
    await whileDown(first, first.books.create({ name: 'New' }));
    await editDown(first, first.books.set(EMMA), { year: 1 });
    browser.close(first);

    const tabs = [open(), open()];
    await until(() => tabs.every(({ books }) => books.peekAll().length === 2));
    const shown = tabs.map(({ books }) => books.peekAll().find((book) => book.$new));
    const post = await request('POST /books');
    expect(post.headers['Idempotency-Key']).toBe(first.requests[0].headers['Idempotency-Key']);
    post.respond(201, { id: 7 });
    (await request('PATCH /books/1')).respond(204);
    await until(() => tabs.every(({ entityPool }) => !entityPool.outbox.length));
    expect(tabs.flatMap((tab) => tab.sent()).sort()).toEqual(['PATCH /books/1', 'POST /books']);
    tabs.forEach(({ books, logged }, index) => {
      expect(books.peek(7)).toBe(shown[index]);
      expect([books.peek(7).name, books.peek(1).year, books.peek(1).$dirty, logged]).toEqual([
        'New',
        1,
        false,
        [],
      ]);
    });
  });

  withAngularJs.it(
    'sends an author before their book, with the real id, and keeps the rows on screen',
    async () => {
      const tab = open({ patch: false });
      const list = tab.books.list();
      tab.next().ok([]);
      const { element } = tab.render(
        '<b ng-repeat="book in list">{{book.name}} by {{book.author.name}}</b>',
        {
          list,
        },
      );
      const { value: author } = await whileDown(tab, tab.authors.create({ name: 'Jane Austen' }));
      const { value: book } = await whileDown(tab, tab.books.create({ name: 'Emma', author }));
      await editDown(tab, book, { year: 1815 });
      const row = element.querySelector('b');
      expect([row.textContent, names(author.books)]).toEqual(['Emma by Jane Austen', ['Emma']]);

      (await delivery('POST /authors')).respond(201, { id: 5 });
      const post = await request('POST /books');
      expect(post.body).toEqual({ name: 'Emma', authorId: 5 });
      post.respond(201, { id: 7, name: 'Emma', authorId: 5, owner: 3 });
      const put = await request('PUT /books/7');
      expect(put.body).toEqual({ id: 7, name: 'Emma', authorId: 5, owner: 3, year: 1815 });
      put.respond(204);
      await until(() => !book.$queued);
      expect(element.querySelector('b')).toBe(row);
      expect([book.authorId, book.$dirty, names(author.books), tab.logged]).toEqual([5, false, ['Emma'], []]);
    },
  );

  it('loads a record before a queued PUT, when its create answered with the id alone', async () => {
    const tab = open({ patch: false });
    const { value: book } = await whileDown(tab, tab.books.create({ name: 'New' }));
    await editDown(tab, book, { name: 'Edited' });
    (await delivery('POST /books')).respond(201, { id: 7 });
    (await request('GET /books/7')).ok({ id: 7, name: 'New', owner: 3 });
    expect((await request('PUT /books/7')).body).toEqual({ id: 7, name: 'Edited', owner: 3 });
  });

  describe('when the server refuses a write', () => {
    async function refused() {
      const tab = open();
      const { value: author } = await whileDown(tab, tab.authors.create({ name: '' }));
      await whileDown(tab, tab.books.create({ name: 'Dependent', author }));
      await editDown(tab, tab.books.set(EMMA), { year: 1 });
      (await delivery('POST /authors')).respond(422, { name: ['is empty'] });
      (await request('PATCH /books/1')).respond(204);
      await until(() => tab.entityPool.outbox.length === 2);
      return { tab, author, outbox: tab.entityPool.outbox };
    }

    it("shows its errors on a draft, until the draft's field is edited", async () => {
      const { author } = await refused();
      const draft = author.$draft();
      expect(draft.$errors).toEqual({ name: ['is empty'] });
      draft.name = 'Jane Austen';
      expect([draft.$errors, author.$errors]).toEqual([{}, { name: ['is empty'] }]);
    });

    it('shows it, holds up only what depends on it, and takes a correction', async () => {
      const { tab, author, outbox } = await refused();
      expect(outbox.map(({ error, data }) => [error?.code, data.name])).toEqual([
        ['invalid', ''],
        [undefined, 'Dependent'],
      ]);
      expect([author.$errors, tab.open()]).toEqual([{ name: ['is empty'] }, []]);

      author.name = 'Jane Austen';
      const retry = ended(outbox[0].retry());
      const post = await request('POST /authors');
      expect(post.body).toEqual({ name: 'Jane Austen' });
      post.respond(201, { id: 5 });
      (await request('POST /books')).respond(201, { id: 7 });
      await retry;
      expect([outbox, author.id, author.$error, tab.books.peek(7).author]).toEqual([
        [],
        5,
        undefined,
        author,
      ]);
    });

    it('never sends a token after a discard', async () => {
      const { tab, author, outbox } = await refused();
      await ended(outbox[0].discard());
      expect([author.$deleted, outbox.map(({ error }) => error.code), tab.open()]).toEqual([
        true,
        ['bad-id'],
        [],
      ]);
    });

    it('brings back a record whose delete was refused, and undoes a discarded edit', async () => {
      const tab = open();
      const [book, other] = [tab.books.set(EMMA), tab.books.set({ id: 2, name: 'Dracula' })];
      await whileDown(tab, book.$delete());
      await editDown(tab, other, { name: 'Edited' });
      expect(book.$deleted).toBeTrue();
      (await delivery('DELETE /books/1')).respond(403);
      (await request('PATCH /books/2')).respond(404);
      await until(() => other.$error);
      await ended(tab.entityPool.outbox[1].discard());
      expect([book.$deleted, book.$error.status, other.name, other.$queued]).toEqual([
        false,
        403,
        'Dracula',
        false,
      ]);
    });

    async function outdated(theirs) {
      const tab = open({ conditional: true, patch: false });
      const book = tab.books.one(1);
      tab.next().ok(EMMA, { ETag: '"1"' });
      await editDown(tab, book, { name: 'Edited' });
      book.pages = 'not saved';
      (await delivery()).respond(412);
      (await request('GET /books/1')).ok({ ...EMMA, ...theirs }, { ETag: '"2"' });
      return book;
    }

    it('merges after a 412 and goes on, when the changes do not overlap', async () => {
      const book = await outdated({ year: 2 });
      const again = await request('PUT /books/1');
      expect([again.headers['If-Match'], again.body]).toEqual(['"2"', { id: 1, name: 'Edited', year: 2 }]);
      again.respond(204);
      await until(() => !book.$queued);
      expect(book.$changes()).toEqual({ pages: 'not saved' });
    });

    it('waits for the conflict to be resolved when they do', async () => {
      const book = await outdated({ name: 'Theirs' });
      await until(() => book.$error);
      expect([book.$error.code, book.$conflicts.name.theirs]).toEqual(['conflict', 'Theirs']);
      book.$resolve('name', 'mine').$save();
      const again = await request('PUT /books/1');
      expect([again.headers['If-Match'], again.body.name]).toEqual(['"2"', 'Edited']);
    });
  });

  withAngularJs.it(
    "neither shows nor sends one user's data for another, and keeps unsent writes over a logout",
    async () => {
      const tab = open();
      await editDown(tab, tab.books.set(EMMA), { name: 'Private' });
      tab.entityPool.clear();
      const before = tab.sent().length;
      user = 'other';
      tab.digest();
      reconnect();
      expect((await whileDown(tab, tab.books.get(1))).error.code).toBe('network');
      expect([tab.entityPool.outbox, tab.books.peekAll(), await stored('records')]).toEqual([[], [], []]);
      expect(new Set(tab.sent().slice(before))).toEqual(new Set(['GET /books/1']));

      user = 'reader';
      expect((await request('PATCH /books/1')).body).toEqual({ name: 'Private' });
      user = 'other';
      tab.digest();
      expect(tab.books.peekAll()).toEqual([]);
    },
  );

  withAngularJs.it('logs the whole app out when the user changes, also by way of nobody', async () => {
    const tab = open({ plugins: [] });
    tab.authors.set({ id: 5 });
    await until(async () => (await stored('records')).length);
    for (user of [null, 'other']) {
      tab.books.set(EMMA);
      tab.digest();
      expect(tab.books.peekAll()).toEqual([]);
    }
    expect(await stored('records')).toEqual([]);
  });

  it('notices another user in a read that comes before any digest', () => {
    const tab = open();
    tab.books.set(EMMA);
    user = 'other';
    const call = watch(tab.books.get(1));
    expect([tab.sent(), call.done]).toEqual([['GET /books/1'], false]);
  });

  withAngularJs.it('refuses an object as the user, since all objects have one name', () => {
    const tab = open();
    tab.books.peekAll();
    user = { id: 1 };
    tab.digest();
    expect(tab.logged[0].message).toContain("Give the user's id");
    user = null;
  });

  it('reloads what it answered from the store once the network is back', async () => {
    const tab = open();
    const list = tab.books.list();
    tab.next().ok([EMMA]);
    await until(async () => (await stored('lists')).length);
    await whileDown(tab, list.$reload());
    (await delivery('GET /books')).ok([EMMA, { id: 2, name: 'Dracula' }]);
    expect(names(list)).toEqual(['Emma', 'Dracula']);
  });

  it('keeps an earlier queued value in later PUTs when one in between is discarded', async () => {
    const tab = open({ patch: false });
    const book = tab.books.set(EMMA);
    for (const data of [{ name: 'B' }, { name: 'C' }, { year: 2 }]) await editDown(tab, book, data);
    await whileDown(tab, tab.entityPool.outbox[1].discard());
    expect((await stored('outbox')).map(({ write }) => write.record.name)).toEqual(['B', 'B']);
    expect(book.name).toBe('B');
  });

  it('makes no second record of a queued one that is saved again after clear', async () => {
    const tab = open();
    const { value: book } = await whileDown(tab, tab.books.create({ name: 'New' }));
    tab.books.clear();
    await until(() => tab.books.peekAll().length);
    await editDown(tab, book, { year: 1 });
    expect(tab.entityPool.outbox.map(({ type, data }) => [type, data])).toEqual([
      ['create', { name: 'New' }],
      ['update', { year: 1 }],
    ]);
  });

  it('announces a delivered write from the tab that sent it alone', async () => {
    const openTab = () => open({}, crossTab({ channel: browser.name }));
    const tabs = [openTab()];
    await editDown(tabs[0], tabs[0].books.set(EMMA), { year: 1 });
    tabs.push(openTab());
    await until(() => tabs[1].entityPool.outbox.length);
    const posts = spyOn(BroadcastChannel.prototype, 'postMessage').and.callThrough();
    (await delivery()).respond(204);
    await until(() => tabs.every(({ entityPool }) => !entityPool.outbox.length));
    expect(posts.calls.allArgs().filter(([{ change }]) => change).length).toBe(1);
  });

  it('never says "saved" when the store is full, and still saves online', async () => {
    const tab = open();
    const book = tab.books.set(EMMA);
    spyOn(IDBObjectStore.prototype, 'put').and.throwError(new DOMException('full', 'QuotaExceededError'));
    const { error } = await editDown(tab, book, { year: 1 });
    expect([error.code, book.$queued, book.$dirty]).toEqual(['storage', false, true]);
    expect(error.message).toContain('QuotaExceededError');

    const call = ended(book.$save());
    (await request()).respond(204);
    expect((await call).value).toBe(book);
  });

  it('gives a storage error on a page with no IndexedDB', async () => {
    spyOn(indexedDB, 'open').and.throwError(new DOMException('denied', 'SecurityError'));
    const tab = open();
    expect((await editDown(tab, tab.books.set(EMMA), { year: 1 })).error.code).toBe('storage');
  });

  it('delivers on a page with no Web Locks', async () => {
    const first = open();
    await editDown(first, first.books.set(EMMA), { year: 1 });
    browser.close(first);
    spyOnProperty(Navigator.prototype, 'locks').and.returnValue(undefined);
    open();
    expect((await request('PATCH /books/1')).body).toEqual({ year: 1 });
  });

  describe('the stored format', () => {
    async function install(version) {
      const upgrade = (database) => {
        for (const name of ['records', 'lists']) database.createObjectStore(name).createIndex('at', 'at');
        database.createObjectStore('ids', { keyPath: 'token' }).createIndex('at', 'at');
        database
          .createObjectStore('outbox', { keyPath: 'seq', autoIncrement: true })
          .createIndex('user', 'user');
      };
      const database = await openDB(browser.name, version, { upgrade });
      for (const name of ['records', 'lists'])
        for (const [key, value] of formatOne[name]) await database.put(name, value, key);
      for (const name of ['ids', 'outbox'])
        for (const value of formatOne[name]) await database.put(name, value);
      database.close();
    }

    it('opens a sample of version 1 whole', async () => {
      await install(1);
      const tab = open();
      const post = await request('POST /books');
      expect([post.body, post.headers['Idempotency-Key']]).toEqual([{ name: 'New', authorId: 5 }, 'key-2']);
      const { value: list } = await whileDown(tab, tab.books.query());
      expect([names(list), list[0].year, list[0].$errors]).toEqual([
        ['Emma', 'New'],
        -1,
        { year: ['is too early'] },
      ]);
      expect(tab.books.peek(2).authorId).toBe(6);
    });

    it('refuses a newer version and leaves it untouched', async () => {
      await install(2);
      const tab = open();
      const { error } = await editDown(tab, tab.books.set(EMMA), { year: 1 });
      expect([error.code, await stored('outbox')]).toEqual(['storage', formatOne.outbox]);
      expect(error.message).toContain('newer release');
    });
  });
});
