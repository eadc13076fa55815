// The rows of docs/migrating.md that are put together from several parts.
import { rest } from 'angularjs-entity-pool';
import { createApp, manager, watch } from '../support/app.js';

const withDialect = (options) => createApp({ books: manager({ dialect: rest(options) }) });

describe('A habit of ngResource or Restangular', () => {
  it('adds .json to every URL, except to a link from the server', () => {
    const request = (r, { linked }) => (linked ? r : { ...r, url: r.url + '.json' });
    const { books, next } = withDialect({ request });
    const list = books.list({ q: 'a' });
    next('GET /books.json?q=a').ok({ data: [{ id: 1 }], next: '/books.json?page=2' });
    list.$more();
    expect(next().url).toMatch(/\/books\.json\?page=2$/);
    list[0].$save();
    expect(next('PUT /books/1.json').body.id).toBe(1);
  });

  it('updates by POST', () => {
    const request = (r, { action }) => (action === 'update' ? { ...r, method: 'POST' } : r);
    const { books, next } = withDialect({ request });
    const book = books.set({ id: 1, name: 'Emma' }).setData({ name: 'Mine' });
    book.$save();
    next('POST /books/1').ok({ id: 1, name: 'Mine' });
    expect(book.$dirty).toBeFalse();
  });

  it('puts a whole list to the collection', () => {
    const { books, next } = createApp();
    const rows = [1, 2].map((id) => books.set({ id, name: '' }).setData({ name: 'Mine' }));
    books.saveAll(rows, { path: '', method: 'PUT' });
    expect(next('PUT /books').body).toEqual([1, 2].map((id) => ({ id, name: 'Mine' })));
  });

  it('reads a header with HEAD', () => {
    const { books, next } = createApp();
    const call = watch(books.request({ method: 'HEAD', as: 'response' }));
    next('HEAD /books').ok('', { 'X-Total-Count': '9' });
    expect(call.value.headers('X-Total-Count')).toBe('9');
  });
});
