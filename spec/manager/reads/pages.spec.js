import { rest } from 'angularjs-entity-pool';
import { createApp, ids, manager, watch, withAngularJs } from '../../support/app.js';

const rows = (...numbers) => numbers.map((id) => ({ id }));
const page = (numbers, next, total) => ({ data: rows(...numbers), next, total });

/** A list that shows the first of its pages, which has 1 and 2. */
function firstPage(settings, total = 5) {
  const app = createApp({ books: manager(settings) });
  const list = app.books.list();
  app.next().ok(page([1, 2], '?p=2', total));
  return { ...app, list };
}

describe('$more', () => {
  it('adds a page at a time to the same array, until there is none', () => {
    const { list, next, sent } = firstPage();
    expect([list.$total, list.$hasMore]).toEqual([5, true]);
    const call = watch(list.$more());
    expect(list.$loading).toBeTrue();
    next('GET /books?p=2').ok(page([3, 4], '?p=3'));
    expect(call.value).toBe(list);
    expect([ids(list), list.$total, list.$hasMore]).toEqual([[1, 2, 3, 4], 5, true]);

    list.$more();
    next('GET /books?p=3').ok(page([5], null));
    const last = watch(list.$more());
    expect([sent().length, last.done, list.length, list.$hasMore]).toEqual([3, true, 5, false]);
  });

  it('skips no row after a save that may have taken a record out of a filter', () => {
    const { books, next } = createApp();
    const list = books.list({ done: false });
    next().ok(page([1, 2], '?p=2'));
    list[0].setData({ done: true }).$save();
    next().respond(204);
    list.$more();
    next('GET /books?done=false').ok(page([2, 3], '?p=2'));
    next('GET /books?p=2').ok(page([4], null));
    expect(ids(list)).toEqual([2, 3, 4]);
  });

  it('asks once for a double click', () => {
    const { list, next, sent } = firstPage();
    list.$more();
    list.$more();
    next().ok(page([3, 4], '?p=3'));
    expect([sent().length, list.length]).toEqual([2, 4]);
  });

  it('keeps the list when it fails, and can be tried again', () => {
    const { list, next } = firstPage();
    watch(list.$more());
    next().respond(500);
    expect([ids(list), list.$error.code, list.$hasMore]).toEqual([[1, 2], 'http', true]);
    list.$more();
    next('GET /books?p=2').ok(page([3], null));
    expect([ids(list), list.$error]).toEqual([[1, 2, 3], undefined]);
  });

  withAngularJs.it('shows a row once that an insert has pushed onto the next page', () => {
    const { list, next, render, logged } = firstPage();
    const { element } = render('<p ng-repeat="book in list">{{book.id}}</p>', { list });
    list.$more();
    next().ok(page([2, 3], null));
    expect([element.textContent, logged]).toEqual(['123', []]);
  });

  it('skips no row after a delete', () => {
    const { books, list, next } = firstPage();
    books.delete(1);
    next().respond(204);
    expect(list.$total).toBe(4);
    list.$more();
    next('GET /books').ok(page([2, 3], '?p=2', 4));
    next('GET /books?p=2').ok(page([4, 5], null, 4));
    expect(ids(list)).toEqual([2, 3, 4, 5]);
  });

  it('does not count a created row twice towards the total', () => {
    const { books, next } = createApp({ books: manager({ dialect: rest({ paging: { page: 'p' } }) }) });
    const list = books.list();
    next().ok({ data: rows(1, 2), total: 4 });
    books.create({});
    next().ok({ id: 9 });
    list.$more();
    next().ok({ data: rows(9, 3), total: 5 });
    expect([ids(list), list.$hasMore]).toEqual([[1, 2, 9, 3], true]);
  });

  it('rejects when the links have come full circle', () => {
    const { list, next, sent } = firstPage();
    list.$more();
    next().ok(page([3], '?p=2'));
    const call = watch(list.$more());
    expect([sent().length, call.error.code]).toEqual([2, 'bad-reply']);
  });

  it('gives way to a reload that began later, in either order of replies', () => {
    for (const moreIsLast of [true, false]) {
      const { list, next } = firstPage();
      list.$more();
      const more = next();
      list.$reload();
      if (!moreIsLast) more.ok(page([3, 4], null));
      next('GET /books').ok(page([7, 8], '?p=two'));
      next('GET /books?p=two').ok(page([9], null));
      more.ok(page([3, 4], null));
      expect([ids(list), list.$loading]).toEqual([[7, 8, 9], false]);
    }
  });
});

describe('query', () => {
  it('refreshes as many pages as the list shows, in one step', () => {
    const { books, list, next, open } = firstPage();
    list.$more();
    next().ok(page([3, 4], '?p=3'));
    books.query();
    next('GET /books').ok(page([0, 1], '?p=2'));
    expect(ids(list)).toEqual([1, 2, 3, 4]);
    next('GET /books?p=2').ok(page([2, 3], '?p=3'));
    expect([ids(list), open()]).toEqual([[0, 1, 2, 3], []]);
  });

  it('gives the same page twice, and asks for it anew after a delete', () => {
    const { books, next, sent } = createApp();
    const ten = (first) => Array.from({ length: 10 }, (_, index) => first - index);
    const list = books.list({ offset: 10, limit: 10 });
    expect(books.list({ limit: '10', offset: 10 })).toBe(list);
    next().ok(rows(...ten(30)));
    expect([ids(books.list({ offset: 10, limit: 10 })), sent().length]).toEqual([ten(30), 1]);

    books.delete(30);
    next().respond(204);
    books.list({ offset: 10, limit: 10 });
    next('GET /books?limit=10&offset=10').ok(rows(...ten(29)));
    expect(ids(list)).toEqual(ten(29));
  });

  it('does not turn an empty array of ids into every record', () => {
    const { books, sent } = createApp();
    const call = watch(books.query({ id: [] }));
    expect([sent(), call.value]).toEqual([[], []]);
  });

  it('takes a 304 for a list that it has, and for no other', () => {
    const { books, list, next } = firstPage();
    books.query();
    next().respond(304);
    expect([ids(list), list.$error]).toEqual([[1, 2], undefined]);
    const call = watch(books.query({ q: 'a' }));
    next().respond(304);
    expect(call.error.code).toBe('bad-reply');
  });
});

describe('loadAll', () => {
  it('follows every link, across an empty page, and reloads as far', () => {
    const { books, next } = createApp();
    const call = watch(books.loadAll());
    next().ok(page([1], '?p=2'));
    next().ok(page([], '?p=3'));
    next().ok(page([2], null));
    expect([ids(call.value), call.value.$total, call.value.$hasMore]).toEqual([[1, 2], 2, false]);

    call.value.$reload();
    for (const id of [1, 2, 3, 4]) next().ok(page([id], id < 4 ? `?p=${id + 1}` : null));
    expect(ids(call.value)).toEqual([1, 2, 3, 4]);
  });

  it('goes on from a query that is in flight', () => {
    const { books, next, sent } = createApp();
    books.query();
    next();
    const call = watch(books.loadAll());
    next().ok(page([1], '?p=2'));
    next().ok(page([2], null));
    expect([ids(call.value), sent().length]).toEqual([[1, 2], 2]);
  });

  it('pages by a param until a page is empty, where there is no total', () => {
    const { books, next } = createApp({ books: manager({ dialect: rest({ paging: { offset: 'from' } }) }) });
    const call = watch(books.loadAll());
    next('GET /books').ok(rows(1, 2));
    next('GET /books?from=2').ok(rows(3));
    next('GET /books?from=3').ok([]);
    expect(ids(call.value)).toEqual([1, 2, 3]);
  });

  for (const facts of [
    { total: 3 },
    { has_more: true },
    { next_cursor: 'abc' },
    { next: 2 },
    { totalPages: 2 },
  ]) {
    it(`rejects when ${JSON.stringify(facts)} tells of more but not how to ask`, () => {
      const { books, next } = createApp();
      const call = watch(books.loadAll());
      next().ok({ data: rows(1, 2), ...facts });
      expect(call.error.code).toBe('bad-reply');
      expect(call.error.message).toContain('paging');
    });
  }

  const loops = {
    'a link to the same page': [{}, () => page([1], '?p=1')],
    'links in a circle': [{}, (count) => page([count], `?p=${count % 3}`)],
    'ever new links to the same rows': [{}, (count) => page([1], `?p=${count}`)],
    'a server that ignores the param': [
      { paging: { page: 'p' } },
      () => ({ data: rows(1, 2), totalPages: 2 }),
    ],
  };
  for (const [name, [options, reply]] of Object.entries(loops)) {
    it(`ends on ${name}`, () => {
      const { books, next } = createApp({ books: manager({ dialect: rest(options) }) });
      const call = watch(books.loadAll());
      for (let count = 0; !call.done && count < 50; count++) next().ok(reply(count));
      expect(call.error.code).toBe('bad-reply');
      expect(call.error.message).toContain('loop');
      expect(books.peekAll()).toEqual([]);
    });
  }

  it('pools nothing when a later page fails, and leaves query at one page', () => {
    const { books, next } = createApp();
    const call = watch(books.loadAll());
    next().ok(page([1], '?p=2'));
    next().respond(500);
    expect([call.error.code, books.peekAll()]).toEqual(['http', []]);

    const first = watch(books.query());
    next().ok(page([1], '?p=2'));
    expect(ids(first.value)).toEqual([1]);
  });
});

describe('a next link', () => {
  function follow(url, link) {
    const { books, next, open } = createApp({ books: manager({ url }) });
    const call = watch(books.loadAll({}, { headers: { 'X-Key': 'k' } }));
    next().ok(page([1], link));
    return { request: open()[0], error: call.error };
  }

  for (const [url, link, wanted] of [
    ['/api/books', 'http://10.0.0.5:8000/api/books?p=2', '/api/books?p=2'],
    ['/api/books', 'http://app:8000/books/?p=2', '/api/books?p=2'],
    ['/shop/api/books/', 'http://app/v1/books/?p=2', '/shop/api/books/?p=2'],
    ['api/books', '/base/api/books?p=2', 'api/books?p=2'],
    ['https://api.example/books', 'http://api.example/books?p=%2F+2', 'https://api.example/books?p=%2F+2'],
    ['https://api.example/books', '/books/page/2', 'https://api.example/books/page/2'],
  ]) {
    it(`from ${url} to ${link} is asked at ${wanted}`, () => {
      const { request } = follow(url, link);
      expect([request.url, request.headers['X-Key']]).toEqual([wanted, 'k']);
    });
  }

  for (const link of [
    'https://other.example/x?p=2',
    '//other.example/x?p=2',
    '/\\other.example/x?p=2',
    'https://api.example//other.example/x?p=2',
    '/.//other.example?p=2',
    'x:.other.example/?p=2',
    'x:@other.example/?p=2',
    'x:\\\\other.example/?p=2',
  ]) {
    it(`to ${link} stays on the manager's origin`, () => {
      for (const url of ['/books', 'https://api.example/books']) {
        const originOf = (each) => new URL(each, 'https://page.example').origin;
        expect(originOf(follow(url, link).request.url)).toBe(originOf(url));
      }
    });
  }

  it('that is no URL is a bad reply', () => {
    expect(follow('/books', 'http://[?p=2').error.code).toBe('bad-reply');
  });
});
