import { Entity, EntityError, EntityManager } from 'angularjs-entity-pool';
import { Book, createApp, ids, manager, reportsRejections, watch, withAngularJs } from '../../support/app.js';

describe('reading a record', () => {
  it('gives a hundred callers one object from one request', () => {
    const { books, next, sent } = createApp();
    const calls = Array.from({ length: 100 }, (_, index) => watch(books.get(index % 2 ? 1 : '1')));
    next('GET /books/1').ok({ id: 1, name: 'Emma', stores: [{ quantity: 2 }] });

    expect(sent().length).toBe(1);
    expect(new Set(calls.map((call) => call.value)).size).toBe(1);
    expect(calls[0].value).toBeInstanceOf(Book);
    expect(calls[0].value.isAvailable()).toBeTrue();
    expect(calls[0].value.id).toBe(1);
  });

  withAngularJs.it("works with ngMock's $httpBackend", () => {
    const { books, injector } = createApp(undefined, { httpBackend: true });
    const backend = injector.get('$httpBackend');
    backend.expectGET('/books/1').respond({ id: 1, name: 'Emma' });
    const book = books.one(1);
    backend.flush();
    book.name = 'Persuasion';
    backend.expectPUT('/books/1', { id: 1, name: 'Persuasion' }).respond(204);
    book.$save();
    backend.flush();
    backend.verifyNoOutstandingExpectation();
    backend.verifyNoOutstandingRequest();
    expect(book.$dirty).toBeFalse();
  });

  it('serves the pool until the record is invalidated or reloaded', () => {
    const { books, next, sent } = createApp();
    const book = books.set({ id: 1, name: 'Emma' });
    const cached = watch(books.get(1));
    expect(sent()).toEqual([]);
    expect(cached.value).toBe(book);

    books.invalidate(1);
    books.get(1);
    next().ok({ id: 1, name: 'Second' });
    books.get(1, { reload: true });
    next().ok({ id: 1, name: 'Third' });
    expect(book.name).toBe('Third');
  });

  it('can ask again after a failure', () => {
    const { books, next } = createApp();
    const first = watch(books.get(1));
    next().respond(500);
    expect(first.error).toBeInstanceOf(EntityError);
    expect([first.error.code, first.error.status]).toEqual(['http', 500]);

    const second = watch(books.get(1));
    next().ok({ id: 1 });
    expect(second.value.$error).toBeUndefined();
  });

  it('reports a rejection once for each caller that ignores it, and to no other', () => {
    const { books, next, logged } = createApp();
    watch(books.get(1));
    next().respond(500);
    expect(logged).toEqual([]);

    watch(books.get(1));
    books.get(1);
    books.get(1);
    next().respond(500);
    expect(logged.length).toBe(reportsRejections ? 2 : 0);
  });

  it('keeps credentials out of errors', () => {
    const { books, next } = createApp();
    const call = watch(books.get(1, { params: { token: 'secret' }, headers: { Authorization: 'secret' } }));
    next().respond(403, { note: 'no' });
    expect(JSON.stringify(call.error) + call.error.message).not.toContain('secret');
    expect(call.error.response.data).toEqual({ note: 'no' });
  });

  withAngularJs.it('treats other params, headers or app-wide headers as another question', () => {
    const { books, sent, injector } = createApp();
    books.get(1);
    books.get(1, { params: { a: 1, b: 2 } });
    books.get(1, { params: { b: '2', a: 1 } });
    books.get(1, { headers: { 'Accept-Language': 'fr' } });
    injector.get('$http').defaults.headers.common.Authorization = 'other';
    books.get(1);
    expect(sent()).toEqual(['GET /books/1', 'GET /books/1?a=1&b=2', 'GET /books/1', 'GET /books/1']);
  });

  it('does not share a request that began before an invalidation, nor trust its reply', () => {
    const { books, open, next } = createApp();
    books.get(1);
    books.invalidate();
    next().ok({ id: 1 });
    books.get(1);
    books.invalidate(1);
    books.get(1);
    expect(open().length).toBe(2);
  });

  it('goes on sharing a request across a write to another record', () => {
    const { books, next, sent } = createApp();
    books.get(1);
    books.set({ id: 2 }).$save();
    next('PUT /books/2').ok({ id: 2 });
    books.get(1);
    expect(sent()).toEqual(['GET /books/1', 'PUT /books/2']);
  });

  it('ignores the older of two replies', () => {
    const { books, open } = createApp();
    const book = books.one(1);
    books.invalidate();
    books.get(1);
    const [older, newer] = open();
    newer.ok({ id: 1, name: 'new' });
    older.ok({ id: 1, name: 'old', year: 1815 });
    expect([book.name, book.year]).toEqual(['new', 1815]);
  });

  it('gives many records in the order asked', () => {
    const { books, next } = createApp();
    books.set({ id: 2 });
    const call = watch(books.getMany([3, 2, 1, 3]));
    next('GET /books/1').ok({ id: 1 });
    next('GET /books/3').ok({ id: 3 });
    expect(ids(call.value)).toEqual([3, 2, 1, 3]);
  });

  it('serves data past maxAge at once, and refreshes it behind', () => {
    const now = spyOn(Date, 'now').and.returnValue(0);
    const { books, next, sent } = createApp({ books: manager({ maxAge: 5000 }) });
    const book = books.set({ id: 1, name: 'old' });
    now.and.returnValue(4999);
    books.get(1);
    expect(sent()).toEqual([]);

    now.and.returnValue(5000);
    const call = watch(books.get(1));
    const request = next();
    expect(call.value).toBe(book);
    request.ok({ id: 1, name: 'new' });
    expect(book.name).toBe('new');
  });

  it('goes on refreshing past maxAge when the clock is set back an hour', () => {
    const wall = spyOn(Date, 'now').and.returnValue(3_600_000);
    const steady = spyOn(performance, 'now').and.returnValue(0);
    const { books, sent } = createApp({ books: manager({ maxAge: 5000 }) });
    books.set({ id: 1 });
    wall.and.returnValue(5000);
    steady.and.returnValue(5000);
    books.get(1);
    expect(sent()).toEqual(['GET /books/1']);
  });

  it('fills the object of an alias, such as /users/me', () => {
    const { books, next, sent } = createApp();
    const mine = books.one('latest');
    next('GET /books/latest').ok({ id: 7, name: 'Emma' });
    expect(books.peek(7)).toBe(mine);
    expect(books.one('latest')).toBe(mine);
    expect([mine.id, mine.$dirty, sent().length]).toEqual([7, false, 1]);
  });

  it('fills the object of an alias as a copy when its record is pooled already', () => {
    const { books, next } = createApp();
    const pooled = books.set({ id: 7, name: 'Emma' });
    const mine = books.one('latest');
    next().ok({ id: 7, name: 'Emma' });
    expect([mine.id, mine.name, mine.$loaded]).toEqual([7, 'Emma', true]);
    expect(books.one('latest')).toBe(pooled);
  });

  it('goes on refreshing past maxAge after a refused save', () => {
    const now = spyOn(Date, 'now').and.returnValue(0);
    const { books, next } = createApp({ books: manager({ maxAge: 5000 }) });
    watch(books.set({ id: 1 }).$save());
    next().respond(422);
    now.and.returnValue(6000);
    books.one(1);
    expect(next().line).toBe('GET /books/1');
  });

  it('restores the baseline on a discarding reload that gets a 304', () => {
    const { books, next } = createApp();
    const book = books.set({ id: 1, name: 'Emma', year: 1815 });
    book.name = 'edited';
    book.$reload();
    next().respond(304);
    expect(book.name).toBe('edited');

    book.$reload({ discard: true });
    book.year = 1816;
    next().respond(304);
    expect(book.$changes()).toEqual({ year: 1816 });
  });

  describe('in a template', () => {
    it('keeps showing the record of an alias while get asks for it again', () => {
      const { books, next } = createApp();
      const latest = books.one('latest');
      next().ok({ id: 3, name: 'Emma' });
      books.get('latest');
      expect(books.one('latest')).toBe(latest);
      next().ok({ id: 4, name: 'Persuasion' });
      expect(books.one('latest').name).toBe('Persuasion');
    });

    withAngularJs.it('shows the status, and fills the same object in', () => {
      const { books, next, render } = createApp();
      const { element } = render('{{books.one(1).$loading}} {{books.one(1).$loaded}} {{books.one(1).name}}', {
        books,
      });
      expect(element.textContent).toBe('true false ');
      expect(books.peek(1)).toBeUndefined();
      next().ok({ id: 1, name: 'Emma' });
      expect(element.textContent).toBe('false true Emma');
    });

    withAngularJs.it('comes to rest when every reply makes the app log out', () => {
      spyOn(Date, 'now').and.returnValue(5000);
      const { books, entityPool, open, render, sent } = createApp();
      render('{{books.list().length}} {{books.one(1).name}}', { books });
      for (let round = 0; round < 10 && open().length; round++) entityPool.clear();
      expect([sent().length, open()]).toEqual([6, []]);
    });

    withAngularJs.it('never repeats a request, failed or with maxAge 0', () => {
      spyOn(Date, 'now').and.returnValue(5000);
      const { books, next, render, sent, logged } = createApp({ books: manager({ maxAge: 0 }) });
      render('{{books.one(1).name}} {{books.one(2).name}} {{books.list().length}}', { books });
      next('GET /books/1').respond(404);
      next('GET /books/2').ok({ id: 2 });
      next('GET /books').respond(500);
      expect(sent().length).toBe(3);
      expect([books.one(1).$error.code, books.list().$error.code]).toEqual(['not-found', 'http']);
      expect(logged).toEqual([]);
    });
  });

  describe('ids', () => {
    for (const id of [undefined, null, '', NaN, {}, true, 2 ** 53, '..', '.']) {
      it(`refuses ${JSON.stringify(id) ?? id} before any request`, () => {
        const { books, sent } = createApp();
        const calls = [books.get(id), books.delete(id), books.getMany([id])].map(watch);
        expect(sent()).toEqual([]);
        expect(calls.map((call) => call.error.code)).toEqual(['bad-id', 'bad-id', 'bad-id']);
      });
    }

    it('escapes each as one segment, once', () => {
      const { books, sent } = createApp();
      for (const id of ['a#1', 'a/b', '50%', 'é ?', ':id', '$&']) books.get(id);
      const paths = ['a%231', 'a%2Fb', '50%25', '%C3%A9%20%3F', '%3Aid', '%24%26'];
      expect(sent()).toEqual(paths.map((path) => `GET /books/${path}`));
    });

    it('tells apart ids that only look alike', () => {
      const { books } = createApp();
      const all = [1, '01', '1.0', ' 1', '__proto__', 'constructor', 0, '-0'].map((id) => books.set({ id }));
      expect(new Set(all).size).toBe(all.length);
    });

    it('keeps composite keys apart, each at its own URL', () => {
      const items = manager({ url: '/shelves/:shelfId/items', key: ['shelfId', 'id'] });
      const { books, next, sent } = createApp({ books: items });
      const [a, b] = [1, 2].map((shelfId) => books.one({ shelfId, id: 5 }));
      next('GET /shelves/1/items/5').ok({ id: 5, name: 'a' });
      next('GET /shelves/2/items/5').ok({ id: 5, name: 'b' });
      expect([a.name, b.name, b.shelfId]).toEqual(['a', 'b', 2]);
      b.$save();
      expect(next('PUT /shelves/2/items/5').body).toEqual({ id: 5, name: 'b' });
      expect(books.set({ shelfId: 1, id: 23 })).not.toBe(books.set({ shelfId: 12, id: 3 }));

      const partial = watch(books.get(5));
      expect(sent().length).toBe(3);
      expect(partial.error.message).toContain('{ shelfId, id }');
    });

    it('uses urlFor, baseUrl, and a url that holds the key', () => {
      const { a, b, c, sent } = createApp(
        {
          a: manager({ urlFor: (id) => `/book?id=${id}` }),
          b: manager({ url: '/b/:id.json' }),
          c: manager({ url: '//cdn/c/' }),
        },
        { defaults: { baseUrl: '/api/' } },
      );
      a.get(1);
      b.get(1);
      b.query();
      c.get(1);
      expect(sent()).toEqual([
        'GET /api/book?id=1',
        'GET /api/b/1.json',
        'GET /api/b.json',
        'GET //cdn/c/1/',
      ]);
    });
  });

  describe('what is refused', () => {
    withAngularJs.it('names a missing or wrong setting', () => {
      const broken = (settings) => () => createApp({ books: manager(settings) }).books.list();
      expect(broken({ model: undefined })).toThrowError(EntityError, /TestManager\.model is undefined/);
      expect(broken({ model: Date })).toThrowError(/extends Entity/);
      expect(broken({ url: undefined })).toThrowError(/\.url is undefined/);
      expect(broken({ retain: '5' })).toThrowError(/\.retain is "5"/);
      expect(() => new (class Forgetful extends EntityManager {})()).toThrowError(/super\(\$injector\)/);
    });

    for (const body of [[{ id: 1 }], { name: 'no id' }, 'null', '', '"text"']) {
      it(`refuses the reply ${JSON.stringify(body)}`, () => {
        const { books, next } = createApp();
        const call = watch(books.get(1));
        next().ok(body);
        expect(call.error.code).toBe('bad-reply');
        expect(books.peekAll()).toEqual([]);
      });
    }

    it('keeps __proto__ and the names of methods as harmless data', () => {
      class Odd extends Entity {
        save() {
          return 'method';
        }
      }
      const { books, next } = createApp({ books: manager({ model: Odd }) });
      const text =
        '{"id":1,"__proto__":{"x":1},"constructor":2,"save":3,"$save":4,"errors":5,"m":{"__proto__":{"x":6}}}';
      const odd = books.one(1);
      next().ok(text);
      expect([odd.save(), odd.errors, odd.x, odd.m.x, {}.x, odd.$dirty]).toEqual([
        'method',
        5,
        undefined,
        undefined,
        undefined,
        false,
      ]);
      odd.$save();
      expect(next().text).toBe(text);
    });
  });
});
