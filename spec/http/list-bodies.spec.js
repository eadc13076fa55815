import { rest } from 'angularjs-entity-pool';
import { createApp, ids, manager, watch } from '../support/app.js';

const rows = [{ id: 1 }, { id: 2 }];

function query(body, headers, options, params) {
  const app = createApp({ books: manager({ dialect: rest(options) }) });
  const call = watch(app.books.query(params));
  app.next().ok(body, headers);
  return { ...app, list: call.value, error: call.error };
}

describe('the envelope of a list', () => {
  for (const body of [
    rows,
    { data: rows },
    { books: rows },
    { Items: rows, Tags: [] },
    { results: rows, facets: [{ id: 9 }] },
    { data: rows, included: [{ id: 9 }], links: [] },
    { success: true, error: null, data: { items: rows } },
    { result: { books: rows } },
    { _embedded: { books: rows }, _links: {} },
  ]) {
    it(`may be ${JSON.stringify(body)}`, () => {
      const { list } = query(body);
      expect([ids(list), list.$total, list.$hasMore]).toEqual([[1, 2], 2, false]);
    });
  }

  for (const body of [
    { books: rows, authors: rows },
    { id: 1, stores: rows },
    { data: { id: 1, stores: rows } },
    { errors: [{ id: 'e1' }] },
    { success: false, data: [] },
    { error: 'Not signed in', data: [] },
    { 1: { id: 1 } },
    {},
  ]) {
    it(`is not guessed from ${JSON.stringify(body)}`, () => {
      const { error, books } = query(body);
      expect(error.code).toBe('bad-reply');
      expect(error.message).toContain('{ rows }');
      expect(books.peekAll()).toEqual([]);
    });
  }

  for (const body of [
    { 'hydra:member': rows, 'hydra:totalItems': 5, 'hydra:view': { 'hydra:next': '/books?page=2' } },
    { member: rows, totalItems: 5, view: { next: '/books?page=2' } },
    { data: rows, pagy: { count: 5, page: 1, next: 2, pages: 3, last: 3 } },
  ]) {
    it(`shows that there is more in ${Object.keys(body)}`, () => {
      const { list } = query(body);
      expect([list.$total, list.$hasMore]).toEqual([5, true]);
    });
  }

  it('can be named', () => {
    const body = { payload: { books: rows, authors: [], total: 7 } };
    const { list } = query(body, {}, { rows: 'payload.books' });
    expect([ids(list), list.$total]).toEqual([[1, 2], 7]);
  });

  it('may leave out an empty array, given a total of 0', () => {
    expect(query({ items: null, total: 0 }).list).toEqual([]);
    expect(query({ items: null, total: 3 }).error.code).toBe('bad-reply');
  });

  it('may be a 204', () => {
    const { books, next } = createApp();
    const call = watch(books.query());
    next().respond(204);
    expect(call.value).toEqual([]);
  });
});

describe('the total of a list', () => {
  for (const [facts, headers] of [
    [{ total: 7 }],
    [{ total: '7' }],
    [{ count: 7 }],
    [{ count: 2, total_count: 7 }],
    [{ TotalItems: 7 }],
    [{ booksCount: 7 }],
    [{ '@odata.count': 7 }],
    [{ meta: { 'record-count': 7 } }],
    [{ meta: { pagination: { total: 7 } } }],
    [{ page: { totalElements: 7 } }],
    [{}, { 'X-Total-Count': 7 }],
    [{}, { Total: 7 }],
    [{}, { 'Content-Range': 'books 0-1/7' }],
  ]) {
    it(`is read from ${JSON.stringify(headers ?? facts)}`, () => {
      const { list } = query({ books: rows, ...facts }, headers);
      expect([list.$total, list.$hasMore]).toEqual([7, true]);
    });
  }

  it("is not a count that is the page's length", () => {
    const { list } = query({ books: rows, count: 2, has_more: true });
    expect([list.$total, list.$hasMore]).toEqual([undefined, true]);
  });

  for (const [facts, headers] of [
    [{ next: null }],
    [{ hasMore: false }],
    [{ last: true }],
    [{ page: 4, totalPages: 4 }],
    [{ links: { prev: '/books?page=3' } }],
    [{}, { Link: '</books?page=3>; rel="prev"' }],
  ]) {
    it(`promises no more on a last page with ${JSON.stringify(headers ?? facts)}`, () => {
      const { list } = query({ books: rows, total: 8, ...facts }, headers, {}, { page: 4 });
      expect([list.$total, list.$hasMore]).toEqual([8, false]);
    });
  }
});

describe('the next page', () => {
  const url = '/books?page=2&sort=a,b';
  for (const [facts, headers] of [
    [{ next: url }],
    [{ next: '?page=2&sort=a,b' }],
    [{ nextLink: url }],
    [{ next_page_url: url }],
    [{ '@odata.nextLink': url }],
    [{ paging: { next: url } }],
    [{ links: { next: { href: url } } }],
    [{ _links: { next: { href: `${url}{&size,projection}` } } }],
    [{ links: [{ rel: 'next', href: url }] }],
    [{}, { Link: `</books?a=1,2>; rel="first", <${url}>; rel="next", </books?page=9>; rel="last"` }],
    [{}, { Link: `<${url}>; title="More, please"; REL=next` }],
    [{}, { Link: `<books?page=2&sort=a,b>; rel="last next"` }],
    [{ next: url }, { Link: '</other>; rel="next-archive", </style.css>; rel=preload' }],
  ]) {
    it(`is found at the link in ${JSON.stringify(headers ?? facts)}`, () => {
      const { list, next } = query({ books: rows, ...facts }, headers);
      list.$more();
      expect(next().url).toBe(url);
    });
  }

  for (const [paging, facts, wanted] of [
    [{ offset: 'skip' }, { total: 5 }, 'q=a&skip=2'],
    [{ page: 'p' }, { total: 5 }, 'p=2&q=a'],
    [{ page: 'p' }, { count: 2 }, 'p=2&q=a'],
    [{ page: 'p', first: 0 }, { totalPages: 2 }, 'p=1&q=a'],
    [{ cursor: 'after' }, { meta: { next_cursor: 'x/y=' } }, 'after=x%2Fy%3D&q=a'],
    [{ cursor: 'pageToken' }, { nextPageToken: 'abc' }, 'pageToken=abc&q=a'],
  ]) {
    it(`is asked for with ${JSON.stringify(paging)} after ${JSON.stringify(facts)}`, () => {
      const { list, next } = query({ books: rows, ...facts }, {}, { paging }, { q: 'a' });
      list.$more();
      expect(next().url).toBe(`/books?${wanted}`);
    });
  }

  for (const [paging, facts] of [
    [{ offset: 'skip' }, { total: 2 }],
    [{ page: 'p' }, { total: 2 }],
    [{ page: 'p', first: 0 }, { totalPages: 1 }],
    [{ page: 'p' }, { has_next: false }],
    [{ cursor: 'after' }, { next_cursor: '' }],
    [{ cursor: 'after' }, {}],
  ]) {
    it(`is not asked for with ${JSON.stringify(paging)} after ${JSON.stringify(facts)}`, () => {
      expect(query({ books: rows, ...facts }, {}, { paging }).list.$hasMore).toBeFalse();
    });
  }
});
