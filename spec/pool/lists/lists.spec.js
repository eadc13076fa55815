import { createApp, ids, manager, watch } from '../../support/app.js';

describe('live lists', () => {
  it('are one real array for equal params, from one request', () => {
    const { books, next, sent } = createApp();
    const list = books.list({ a: 1, b: 2 });
    const calls = [
      books.query({ b: 2, a: '1' }),
      books.loadAll({ a: 1, b: 2, c: undefined }),
      list.$promise,
    ].map(watch);
    expect(list.$loading).toBeTrue();
    next().ok([{ id: 1 }]);
    expect(sent().length).toBe(1);
    for (const call of calls) expect(call.value).toBe(list);
    expect([Object.getPrototypeOf(list), Object.keys(list), list.$loading]).toEqual([
      Array.prototype,
      ['0'],
      false,
    ]);
    expect(list[0]).toBe(books.peek(1));
  });

  it('show once a new record that the app put in, and drop a deleted one that it replaced with a copy', () => {
    const { books, next } = createApp();
    const list = books.list();
    next().ok([{ id: 1 }]);
    list.unshift(books.build());
    list[0].$save();
    next().ok({ id: 2 });
    expect(ids(list)).toEqual([2, 1]);
    list[1] = list[1].$draft();
    list[1].$delete();
    next().respond(204);
    expect(ids(list)).toEqual([2]);
  });

  it('take params from the options too', () => {
    const { books, sent } = createApp();
    books.query({ a: 1 }, { params: { b: 2 } });
    expect(sent()).toEqual(['GET /books?a=1&b=2']);
  });

  it("end the error of a record's failed load by bringing it, but not that of its save", () => {
    const { books, next } = createApp();
    const [loaded, saved] = [books.one(1), books.set({ id: 2 })];
    watch(saved.$save());
    for (const status of [500, 500]) next().respond(status);
    books.list();
    next().ok([{ id: 1 }, { id: 2 }]);
    expect([loaded.$error, saved.$error.code]).toEqual([undefined, 'http']);
  });

  it('drop a row that a reload lacks, without deleting it elsewhere', () => {
    const { books, next } = createApp();
    const [list, other] = [books.list(), books.list({ q: 'x' })];
    next().ok([{ id: 1 }, { id: 2 }, { id: 3 }]);
    next().ok([{ id: 2 }]);
    list.$reload();
    next().ok([{ id: 1 }, { id: 3 }]);
    expect([ids(list), ids(other), books.peek(2).$deleted]).toEqual([[1, 3], [2], false]);
  });

  it('ask anew after a write, and keep the new record when the old reply comes', () => {
    const { books, next, open } = createApp();
    const list = books.list();
    books.create();
    next('POST /books').respond(201, { id: 7 });
    books.query();
    const [before, after] = open();
    before.ok([{ id: 1 }]);
    expect([ids(list), list.$loading]).toEqual([[1, 7], true]);
    after.ok([{ id: 7 }, { id: 1 }]);
    expect([ids(list), list.$loading]).toEqual([[7, 1], false]);
  });

  it('keep a new record against an old reply after a newer load has failed', () => {
    const { books, next, open } = createApp();
    const list = books.list();
    books.invalidate();
    books.list();
    open()[1].drop();
    books.create();
    next('POST /books').respond(201, { id: 7 });
    next().ok([{ id: 1 }]);
    expect(ids(list)).toEqual([1, 7]);
  });

  it('ignore the older of two replies', () => {
    const { books, open } = createApp();
    const list = books.list();
    books.invalidate();
    books.list();
    const [older, newer] = open();
    newer.ok([{ id: 2 }]);
    older.ok([{ id: 1 }]);
    expect(ids(list)).toEqual([2]);
  });

  it('follow matches, and go stale where it cannot tell', () => {
    const matches = (book, { genre }) => genre && book.genre === genre;
    const { books, next, open } = createApp({ books: manager({ matches }) });
    const [poems, plays, search] = [{ genre: 'poem' }, { genre: 'play' }, { q: 'x' }].map((params) =>
      books.list(params),
    );
    for (const request of open()) request.ok([]);
    const call = watch(books.create({ genre: 'poem' }));
    next().respond(201, { id: 1 });
    expect([ids(poems), ids(plays), ids(search), open()]).toEqual([[1], [], [], []]);

    books.list({ genre: 'play' });
    books.list({ q: 'x' });
    expect(open().map(({ line }) => line)).toEqual(['GET /books?q=x']);
    call.value.genre = 'play';
    call.value.$save({ patch: true });
    next('PATCH /books/1').respond(204);
    expect([ids(poems), ids(plays)]).toEqual([[], [1]]);
  });

  it('go stale rather than guess their total when news is about a page that is not loaded', () => {
    const { books, next } = createApp();
    const page = (total) => (
      books.list(),
      next().ok({ count: total, next: '/books?page=2', results: [{ id: 1 }] })
    );
    page(60);
    books.push({ type: 'set', data: { id: 40 } });
    page(60);
    expect([ids(books.list()), books.list().$total]).toEqual([[1], 60]);
    books.push({ type: 'delete', id: 41 });
    page(59);
    expect(books.list().$total).toBe(59);
    books.delete(1, { optimistic: true });
    expect(books.list().$total).toBe(58);
  });

  it('leave the pool unchanged when one row is bad', () => {
    const { books, next } = createApp();
    const book = books.set({ id: 1, name: 'Emma' });
    const call = watch(books.query());
    next().ok([{ id: 1, name: 'changed' }, { id: 2 }, { name: 'no id' }]);
    expect([call.error.code, book.name, ids(books.peekAll())]).toEqual(['bad-reply', 'Emma', [1]]);
  });

  it('are not affected by later changes to their params', () => {
    const { books, sent } = createApp();
    const params = { tags: ['a'] };
    books.query(params);
    params.tags.push('b');
    expect(sent()).toEqual(['GET /books?tags=a']);
  });
});
