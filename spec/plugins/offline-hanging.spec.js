import { offline } from 'angularjs-entity-pool';
import { openDB } from 'idb';
import { manager, watch } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

const EMMA = { id: 1, name: 'Emma', year: 1815 };
const { postMessage } = BroadcastChannel.prototype;
const keyOf = (request) => request.headers['Idempotency-Key'];

describe('offline, with requests that hang and tabs that die,', () => {
  const browser = useOfflineTabs({ holdsClock: true });
  const { until, request, ended, stored, whileDown, delivery, editDown, wait, reconnect } = browser;

  function open(settings) {
    const plugins = [offline({ user: 'reader', database: browser.name, timeout: 10_000 })];
    return browser.open({ books: manager({ patch: true, plugins, ...settings }) });
  }

  it('stores a write before it is sent, without showing it as queued, and removes it once it is answered', async () => {
    const [tab, other] = [open(), open()];
    const call = ended(tab.books.create({ name: 'New' }));
    const post = await request('POST /books');
    expect((await stored('outbox')).map((row) => row.idempotencyKey)).toEqual([keyOf(post)]);
    await wait(12);
    expect([tab.entityPool.outbox, other.entityPool.outbox, other.sent()]).toEqual([[], [], []]);

    post.respond(201, { id: 7 });
    expect([(await call).value.id, await stored('outbox')]).toEqual([7, []]);
  });

  it('takes over the first attempt of a tab that has crashed, with the same key', async () => {
    const first = open();
    const call = ended(first.books.create({ name: 'New' }));
    const post = await request('POST /books');
    const [leftBehind] = await stored('outbox');
    post.respond(500);
    await call;
    browser.close(first);
    const database = await openDB(browser.name);
    await database.put('outbox', leftBehind);
    database.close();

    const tab = open();
    await until(async () => (await wait(1), tab.open().length));
    expect([keyOf(tab.next('POST /books')), tab.entityPool.outbox.length]).toEqual([keyOf(post), 1]);
  });

  it('gives a new record the id that the store has, when no word comes of its create', async () => {
    const first = open();
    await whileDown(first, first.books.create({ name: 'New' }));
    const second = open();
    await until(() => second.books.peekAll().length);
    const books = [first, second].map((tab) => tab.books.peekAll()[0]);
    const posts = spyOn(BroadcastChannel.prototype, 'postMessage');
    (await delivery('POST /books')).respond(201, { id: 7, name: 'New' });
    await until(async () => !(await stored('outbox')).length);

    posts.and.callThrough();
    await until(async () => (await wait(1), books.every((book) => !book.$queued)));
    expect(books.map((book) => book.id)).toEqual([7, 7]);
  });

  describe('where another tab has taken over a create, and no word comes of it,', () => {
    async function takeOver() {
      const first = open();
      const call = watch(first.books.create({ name: 'New' }));
      const post = await request('POST /books');
      spyOn(BroadcastChannel.prototype, 'postMessage').and.callFake(function (message) {
        if (this.name.endsWith('probe')) postMessage.call(this, message);
      });
      const second = open();
      await until(async () => (await wait(1), second.open().length));
      return { call, post, second };
    }

    it('ends the call with the id that the store has, though its own request fails', async () => {
      const { call, post, second } = await takeOver();
      second.next('POST /books').respond(201, { id: 7, name: 'New' });
      await until(async () => !(await stored('outbox')).length);
      post.drop();
      await until(() => call.done);
      expect(call.value?.id).toBe(7);
    });

    it('gives that tab the id, if the first request is answered after all', async () => {
      const { post, second } = await takeOver();
      const [book] = second.books.peekAll();
      post.respond(201, { id: 7, name: 'New' });
      await until(async () => (await wait(1), !book.$queued));
      expect(book.id).toBe(7);
    });
  });

  it('gives up a replay that hangs, and tries again with the same key and more time', async () => {
    const tab = open();
    await editDown(tab, tab.books.set(EMMA), { year: 1 });
    const hung = await delivery();
    await wait(9);
    expect(hung.aborted).toBeFalse();
    await until(async () => (await wait(1), hung.aborted && tab.open().length));

    const again = tab.next();
    await wait(15);
    expect([again.aborted, keyOf(again)]).toEqual([false, keyOf(hung)]);
    again.respond(204);
    await until(() => !tab.entityPool.outbox.length);
  });

  it('gives up the read that a replay waits for, too', async () => {
    const tab = open({ patch: false });
    const { value: book } = await whileDown(tab, tab.books.create({ name: 'New' }));
    await editDown(tab, book, { name: 'Edited' });
    (await delivery('POST /books')).respond(201, { id: 7 });
    const hung = await request('GET /books/7');
    await until(async () => (await wait(1), hung.aborted && tab.open().length));
    tab.next('GET /books/7').ok({ id: 7, name: 'New', stores: [], owner: 3 });
    expect((await request('PUT /books/7')).body).toEqual({ id: 7, name: 'Edited', stores: [], owner: 3 });
  });

  it('completes no PUT from the store when its read fails', async () => {
    const tab = open({ patch: false });
    const { value: book } = await whileDown(tab, tab.books.create({ name: 'New' }));
    await editDown(tab, book, { name: 'Edited' });
    (await delivery('POST /books')).respond(201, { id: 7 });
    (await request('GET /books/7')).drop();
    expect((await delivery()).line).toBe('GET /books/7');
  });

  it('lets every tab save and discard while a replay hangs', async () => {
    const tab = open();
    await editDown(tab, tab.books.set(EMMA), { year: 1 });
    const hung = await delivery();
    const other = open();
    await until(() => other.entityPool.outbox.length);

    const { value: book } = await ended(other.books.create({ name: 'New' }));
    expect(book.$queued).toBeTrue();
    await ended(other.entityPool.outbox[0].discard());
    await request('POST /books');
    await until(() => hung.aborted);
    expect(tab.books.peek(1).year).toBe(1815);
  });

  it('makes its pauses longer, up to a minute', async () => {
    const tab = open();
    await editDown(tab, tab.books.set(EMMA), { year: 1 });
    await browser.pass(130, async () => {
      for (const each of tab.open()) each.respond(503);
      await stored('outbox');
    });
    // With pauses of 2, 4, 8, 16, 32 and 60 seconds, each cut by up to a quarter.
    expect(tab.requests.length).toBeGreaterThanOrEqual(5);
    expect(tab.requests.length).toBeLessThanOrEqual(9);
  });

  const obstacles = {
    'a login page': [200, '<!doctype html><title>Sign in</title>', { 'Content-Type': 'text/html' }],
    401: [401],
    "Laravel's 419": [419],
    'a 409 with Retry-After': [409, '', { 'Retry-After': '1' }],
  };
  for (const [name, reply] of Object.entries(obstacles)) {
    it(`keeps every write waiting when a replay meets ${name}`, async () => {
      const tab = open();
      await editDown(tab, tab.books.set(EMMA), { year: 1 });
      await whileDown(tab, tab.books.create({ name: 'New' }));
      (await delivery('PATCH /books/1')).respond(...reply);
      const again = await delivery();
      expect([again.line, tab.entityPool.outbox.map(({ error }) => error)]).toEqual([
        'PATCH /books/1',
        [undefined, undefined],
      ]);
    });
  }

  it('drops the request of a user who gives way to another, and keeps the write', async () => {
    let user = 'reader';
    const tab = open({ plugins: [offline({ user: () => user, database: browser.name })] });
    await editDown(tab, tab.books.set(EMMA), { year: 1 });
    const replay = await delivery();
    user = 'other';
    watch(tab.books.get(2));
    await until(() => replay.aborted);
    tab.next('GET /books/2').ok({ id: 2 });
    reconnect();
    await wait(10);
    expect([tab.open(), (await stored('outbox')).length]).toEqual([[], 1]);
  });

  it('shows a conflict when two tabs save one field at once', async () => {
    const tabs = [open({ conditional: true }), open({ conditional: true })];
    const books = tabs.map(
      ({ books, next }) => (books.one(1), next().ok(EMMA, { ETag: '"1"' }), books.peek(1)),
    );
    watch(books[0].setData({ name: 'First' }).$save());
    const first = await request();
    await ended(books[1].setData({ name: 'Second' }).$save());
    first.ok({ ...EMMA, name: 'First' }, { ETag: '"2"' });
    await until(() => !books[0].$saving);

    const second = await delivery('PATCH /books/1');
    expect(second.headers['If-Match']).toBe('"1"');
    second.respond(412);
    (await request('GET /books/1')).ok({ ...EMMA, name: 'First' }, { ETag: '"2"' });
    await until(() => books[1].$error?.code === 'conflict');
  });

  describe('on a page with no Web Locks', () => {
    async function queueThenOpen(count) {
      const first = open();
      await whileDown(first, first.books.create({ name: 'New' }));
      browser.close(first);
      spyOnProperty(Navigator.prototype, 'locks').and.returnValue(undefined);
      const tabs = Array.from({ length: count }, () => open());
      await until(() => tabs.every(({ entityPool }) => entityPool.outbox.length));
      return tabs;
    }

    it('sends a write from one of three tabs', async () => {
      const tabs = await queueThenOpen(3);
      const post = await request();
      reconnect();
      await wait(8);
      post.respond(201, { id: 7 });
      await until(() => tabs.every(({ books }) => books.peek(7)));
      await wait(5);
      expect(tabs.flatMap((tab) => tab.sent())).toEqual(['POST /books']);
    });

    it('hands over when the sending tab closes', async () => {
      const tabs = await queueThenOpen(2);
      const post = await request();
      browser.close(tabs.find((tab) => tab.open().length));
      await until(async () => (await wait(1), tabs.flatMap((tab) => tab.requests).length === 2));
      expect(keyOf(await request())).toBe(keyOf(post));
    });
  });
});
