import { rest } from 'angularjs-entity-pool';
import { createApp, ids, manager } from '../../support/app.js';

/** A server with `count` novels, two to a page. */
function start(count, settings) {
  const dialect = rest({ paging: { page: 'page' } });
  const app = createApp({ books: manager({ dialect, ...settings }) });
  const stock = Array.from({ length: count }, (_, index) => index + 1);
  function servePages() {
    for (let request; (request = app.open().find(({ method }) => method === 'GET'));) {
      const page = Number(/page=(\d+)/.exec(request.url)?.[1] ?? 1);
      const data = stock.slice(page * 2 - 2, page * 2).map((id) => ({ id, genre: 'novel' }));
      request.ok({ data, total: stock.length, totalPages: Math.ceil(stock.length / 2) });
    }
  }
  const show = (params) => [app.books.list(params), servePages()][0];
  const pages = (...numbers) => numbers.map((page) => ids(show({ genre: 'novel', page })));
  return { ...app, stock, servePages, show, pages };
}

describe('pages that the app asks for by number', () => {
  const matches = (book, { genre }) => book.genre === genre;

  it('show a saved or created record on its own page alone', () => {
    const { books, next, stock, pages } = start(3, { matches });
    pages(1, 2);
    books.peek(1).$save();
    next().respond(204);
    expect(pages(1, 2)).toEqual([[1, 2], [3]]);
    books.create({ genre: 'novel' });
    next().ok({ id: stock.push(4), genre: 'novel' });
    expect(pages(1, 2).join(' ')).toBe('1,2 3,4');
  });

  it('all follow a delete, the last one too', () => {
    const { books, next, stock, pages } = start(4);
    pages(1, 2);
    books.delete(stock.shift());
    next().respond(204);
    expect(pages(1, 2)).toEqual([[2, 3], [4]]);
  });

  it('all follow a record that leaves the filter', () => {
    const { books, next, stock, pages } = start(4, { matches });
    pages(1, 2);
    books.peek(stock.shift()).setData({ genre: 'drama' }).$save();
    next().respond(204);
    expect(pages(1, 2)).toEqual([[2, 3], [4]]);
  });

  it('know the last one from the total', () => {
    const { books, next } = start(0);
    const lists = [2, 3].map((page) => books.list({ page }));
    for (const id of [3, 5]) next().ok([{ id }, { id: id + 1 }], { 'X-Total-Count': '6' });
    expect(lists.map((list) => list.$hasMore)).toEqual([true, false]);
  });
});

describe('$more skips no row', () => {
  it('when its reply comes before that of a delete', () => {
    const { next, stock, servePages, show } = start(4);
    const list = show();
    list[0].$delete();
    stock.shift();
    list.$more();
    servePages();
    next().respond(204);
    servePages();
    expect([ids(list), list.$total]).toEqual([[2, 3, 4], 3]);
  });

  it('when a row of the first page is deleted while that is on its way', () => {
    const { books, next, open, stock, servePages } = start(4);
    const list = books.list();
    const firstPage = next();
    books.delete(stock.shift());
    open().at(-1).respond(204);
    firstPage.ok({ data: [{ id: 1 }, { id: 2 }], total: 4, totalPages: 2 });
    expect([ids(list), list.$total]).toEqual([[2], 3]);
    list.$more();
    servePages();
    expect(ids(list)).toEqual([2, 3, 4]);
  });

  it('when a delete between two pages is announced after both', () => {
    const { books, stock, servePages, show } = start(4);
    const list = show();
    const id = stock.shift();
    list.$more();
    servePages();
    books.push({ type: 'delete', id });
    servePages();
    expect(ids(list)).toEqual([2, 3, 4]);
  });

  it('after a delete that is kept in lists', () => {
    const { next, stock, servePages, show } = start(4);
    const list = show();
    list[0].$delete({ keepInLists: true });
    stock.shift();
    next().respond(204);
    list.$more();
    servePages();
    expect(ids(list)).toEqual([2, 3, 4]);
  });

  it('after a write to a custom endpoint', () => {
    const { books, next, stock, servePages, show } = start(4);
    const list = show();
    books.request({ method: 'POST', id: stock.shift(), path: 'archive' });
    next().respond(204);
    list.$more();
    servePages();
    expect(ids(list)).toEqual([2, 3, 4]);
  });
});

describe('loadAll', () => {
  it('loads again but once for a run of pushed deletes', () => {
    const { books, open, stock, servePages, show } = start(6);
    const list = show();
    stock.shift();
    list.$more();
    servePages();
    for (const id of [1, 2, 4]) books.push({ type: 'delete', id });
    expect(open().length).toBe(1);
  });

  it('loads again where a delete has fallen between two of its pages', () => {
    const { books, next, open, stock, servePages } = start(4);
    const list = books.list();
    books.loadAll();
    const firstPage = next();
    books.delete(stock.shift());
    open().at(-1).respond(204);
    firstPage.ok({ data: [{ id: 1 }, { id: 2 }], total: 4, totalPages: 2 });
    servePages();
    expect(ids(list)).toEqual([2, 3, 4]);
  });
});
