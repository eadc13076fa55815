import { createPlugin } from 'angularjs-entity-pool';
import { createApp, ids, manager, watch, withAngularJs } from '../support/app.js';

describe('the options of one call', () => {
  it('add params and headers to a save, a create and a delete', () => {
    const { books, next, sent } = createApp();
    const book = books.set({ id: 1, name: 'Emma' });
    book.$save({ params: { notify: 'a&b' }, headers: { 'X-Reason': 'typo' } });
    books.create({ name: 'New' }, { params: { draft: true } });
    books.delete(2, { params: { force: true }, headers: { 'X-Reason': 'spam' } });

    expect(sent()).toEqual([
      'PUT /books/1?notify=a%26b',
      'POST /books?draft=true',
      'DELETE /books/2?force=true',
    ]);
    expect(next('PUT /books/1?notify=a%26b').headers['X-Reason']).toBe('typo');
    expect(next('DELETE /books/2?force=true').headers['X-Reason']).toBe('spam');
  });

  it("fill the :params of the manager's URL", () => {
    const { books, next } = createApp({ books: manager({ url: '/shops/:shopId/books' }) });
    const created = watch(books.create({ name: 'New' }, { params: { shopId: 4 } }));
    next('POST /shops/4/books').ok({ id: 1, name: 'New', stores: [] });
    expect(created.value.shopId).toBe(4);
  });

  it('are not lost to another save that waits for its turn, nor to a PATCH without changes', () => {
    const { books, next, sent } = createApp({ books: manager({ patch: true }) });
    const book = books.set({ id: 1, name: 'a' });
    book.setData({ name: 'b' }).$save();
    book.$save();
    book.$save({ params: { publish: 1 } });
    next().ok({ id: 1, name: 'b' });
    expect(sent()).toEqual(['PATCH /books/1', 'PATCH /books/1?publish=1']);
  });

  it('keep a write from the plugin that stores writes, and from overtaking what that has queued', () => {
    const handled = [];
    const queue = createPlugin((hooks) =>
      hooks.handleWrites((write) => {
        handled.push(write.id);
        hooks.restore(write);
        return { then: (resolve) => resolve() };
      }),
    );
    const { books, next, sent } = createApp({ books: manager({ plugins: [queue] }) });
    const [direct, queued] = [books.set({ id: 1, name: 'a' }), books.set({ id: 2, name: 'a' })];
    const failed = watch(direct.setData({ name: 'b' }).$save({ headers: { Authorization: 'secret' } }));
    next().drop();
    queued.setData({ name: 'b' }).$save();
    const behind = watch(queued.setData({ name: 'c' }).$save({ params: { x: 1 } }));

    expect(sent()).toEqual(['PUT /books/1']);
    expect(handled).toEqual([2]);
    expect([failed.error.code, behind.error.code]).toEqual(['network', 'network']);
    expect([direct.name, direct.$dirty, direct.$queued, queued.name]).toEqual(['b', true, false, 'c']);
  });

  it('refuse a callback, and config that the library decides', () => {
    const { books, sent } = createApp();
    const results = [
      books.create({ name: 'a' }, () => {}),
      books.create({ name: 'a' }, { http: { url: '/elsewhere' } }),
      books.get(1, { http: { cache: true } }),
      books.query({}, { http: 'blob' }),
      books.request({ http: { timeout: 5 } }),
    ].map(watch);
    expect(sent()).toEqual([]);
    expect(results.map(({ error }) => error.code)).toEqual(Array(5).fill('config'));
    expect(results[0].error.message).toContain('create takes no callback');
  });

  withAngularJs.it('hand http to the interceptors, also for later pages', () => {
    const seen = [];
    const spy = ($httpProvider) =>
      void $httpProvider.interceptors.push(() => ({
        request: (config) => (seen.push(config.quiet), config),
      }));
    const { books, next } = createApp(undefined, { modules: [['$httpProvider', spy]] });
    const http = { quiet: true };
    const list = watch(books.query({}, { http }));
    next().ok({ data: [{ id: 1 }], next: '/books?page=2' });
    list.value.$more();
    books.get(2, { http });
    books.peek(1).$save({ http });
    books.delete(3, { http });
    books.request({ path: 'count', http });
    books.get(4);
    next();
    expect(seen.sort()).toEqual([...Array(6).fill(true), undefined]);
  });

  it('as: response gives the status and the headers', () => {
    const { books, next } = createApp();
    const result = watch(books.request({ method: 'POST', path: 'export', as: 'response' }));
    next().respond(202, { job: 7 }, { Location: '/jobs/7' });
    const { status, data, headers } = result.value;
    expect([status, data, headers('location')]).toEqual([202, { job: 7 }, '/jobs/7']);
  });
});

describe('a list at a path', () => {
  it('is a live list of its own, with pages and escaped params', () => {
    const { books, next, sent } = createApp();
    const all = books.list();
    const feed = books.list({ tag: 'a/b', size: 1 }, { path: 'tags/:tag/feed' });
    next('GET /books').ok([{ id: 1 }]);
    next().ok({ data: [{ id: 1 }], next: '?page=2' });
    feed.$more();
    next().ok({ data: [{ id: 2 }] });

    expect(sent().slice(1)).toEqual([
      'GET /books/tags/a%2Fb/feed?size=1',
      'GET /books/tags/a%2Fb/feed?page=2',
    ]);
    expect([ids(feed), ids(all), feed[0] === all[0]]).toEqual([[1, 2], [1], true]);
  });

  it('gains a record only from the server, and loses a deleted one at once', () => {
    const { books, next } = createApp({ books: manager({ matches: () => true }) });
    const feed = books.list({}, { path: 'feed' });
    next().ok([{ id: 1 }, { id: 2 }]);
    books.create({ name: 'New' });
    next().ok({ id: 3, name: 'New', stores: [] });
    books.push({ type: 'delete', id: 1 });
    expect(ids(feed)).toEqual([2]);

    expect(books.list({}, { path: 'feed' })).toBe(feed);
    next('GET /books/feed').ok([{ id: 3 }, { id: 2 }]);
    expect(ids(feed)).toEqual([3, 2]);
  });
});

describe("a list's envelope", () => {
  it('is that of the last page, without its rows, until clear', () => {
    const { books, next } = createApp();
    const list = books.list();
    expect([list.$meta, list.$headers('X-Sum')]).toEqual([undefined, null]);

    next().ok({ data: { items: [{ id: 1 }], sum: 5 }, next: '?page=2' }, { 'X-Sum': '5' });
    expect([list.$meta, list.$headers('x-sum')]).toEqual([{ data: { sum: 5 }, next: '?page=2' }, '5']);
    list.$more();
    next().ok({ facets: [{ a: 1 }], data: [{ id: 2 }], meta: { sum: 12 } });
    expect([list.$meta, list.$headers('X-Sum')]).toEqual([{ facets: [{ a: 1 }], meta: { sum: 12 } }, null]);
    books.clear();
    expect(list.$meta).toBeUndefined();
  });

  it("gives way to an app's own members of those names", () => {
    const { books } = createApp();
    const list = Object.assign(books.list(), { $meta: 'ours', $headers: 'ours' });
    const book = Object.assign(books.set({ id: 1 }), { $progress: 40 });
    expect([list.$meta, list.$headers, book.$progress, book.$dirty]).toEqual(['ours', 'ours', 40, false]);
  });
});

describe('a login page in answer to a save', () => {
  const saveWith = (body) => {
    const { books, next } = createApp();
    const book = books.set({ id: 1, name: 'a' }).setData({ name: 'b' });
    const saved = watch(book.$save());
    next().ok(body, { 'Content-Type': 'text/html' });
    return [saved.error?.code, book.$dirty];
  };

  it('is refused also after a line of text', () => {
    expect(saveWith('Your session has ended.\n<form action="/login">')).toEqual(['bad-reply', true]);
    expect(saveWith('Notice: x\n<!DOCTYPE html><title>Log in</title>')).toEqual(['bad-reply', true]);
  });

  it('is told from a receipt', () => {
    for (const receipt of ['OK', 'Saved <b>1</b> row', 'Sent to <a@example.test>']) {
      expect(saveWith(receipt)).toEqual([undefined, false]);
    }
  });
});

withAngularJs.describe("the browser's cache", () => {
  const lastAsks = ({ open }) => open().pop().headers['Cache-Control'];

  it('may answer a first look, and nothing that must be fresh', () => {
    const app = createApp();
    const { books, next } = app;
    books.get(1);
    expect(lastAsks(app)).toBeUndefined();
    next().ok({ id: 1 });
    books.peek(1).$reload();
    expect(lastAsks(app)).toBe('no-cache');
    const list = books.list();
    expect(lastAsks(app)).toBeUndefined();
    next('GET /books').ok([]);
    list.$reload();
    expect(lastAsks(app)).toBe('no-cache');

    books.delete(9);
    books.query({ first: 'time' });
    expect(lastAsks(app)).toBe('no-cache');
  });

  it('is left alone at another origin, even one that an interceptor picks', () => {
    const request = (config) => ({ ...config, url: `https://api.example.test${config.url}` });
    const move = ($httpProvider) => void $httpProvider.interceptors.push(() => ({ request }));
    const app = createApp(undefined, { modules: [['$httpProvider', move]] });
    app.books.get(1, { reload: true, params: { a: 1 } });
    expect([app.sent(), lastAsks(app)]).toEqual([['GET https://api.example.test/books/1?a=1'], undefined]);
    app.books.get(1, { headers: { 'Cache-Control': 'max-age=0' } });
    expect(lastAsks(app)).toBe('max-age=0');
  });
});
