import { Entity } from 'angularjs-entity-pool';
import { createShop } from '../../support/bookshop.js';
import { createApp, ids, manager, withAngularJs } from '../../support/app.js';

describe('a filtered list', () => {
  function start(settings) {
    const app = createApp({ books: manager(settings) });
    const [lent, shelved] = ['lent', 'shelved'].map((place) => app.books.list({ place }));
    app.next().ok([{ id: 1, place: 'lent' }]);
    app.next().ok([]);
    return { ...app, book: lent[0], shown: () => [ids(lent), ids(shelved)] };
  }

  it('goes by what is saved, and not by an edit', () => {
    const { books, book, shown, next } = start({ matches: (book, { place }) => book.place === place });
    book.place = 'shelved';
    books.push({ type: 'set', data: { id: 1, name: 'Emma' } });
    expect(shown()).toEqual([[1], []]);
    book.$save();
    book.place = 'lost';
    next().respond(204);
    expect(shown()).toEqual([[], [1]]);
  });

  it('keeps a row of its reply of which a push has meanwhile told without the field that it filters by', () => {
    const matches = (book, { place }) => book.place === place;
    const { books, next } = createApp({ books: manager({ model: class extends Entity {}, matches }) });
    const lent = books.list({ place: 'lent' });
    const reply = next();
    books.push({ type: 'set', data: { id: 1, price: 99 } });
    reply.ok([{ id: 1, place: 'lent', price: 99 }]);
    expect(ids(lent)).toEqual([1]);
  });

  const changes = {
    save: ({ book, next }, data) => (book.setData(data).$save(), next().respond(204)),
    reload: ({ book, next }, data) => (book.$reload(), next().ok({ id: 1, place: 'lent', ...data })),
    push: ({ books }, data) => books.push({ type: 'set', data: { id: 1, ...data } }),
    'custom request': ({ books, next }, data) => {
      books.request({ method: 'POST', id: 1, path: 'move', as: 'entity' });
      next().ok({ id: 1, place: 'lent', ...data });
    },
  };

  for (const [kind, change] of Object.entries(changes)) {
    it(`with no matches goes stale when a ${kind} changes a field that it names, and no other`, () => {
      const app = start();
      const reloads = () => (app.books.list({ place: 'shelved' }), app.open().map(({ line }) => line));
      change(app, { name: 'Emma' });
      expect(reloads()).toEqual([]);
      change(app, { place: 'shelved' });
      expect(reloads()).toEqual(['GET /books?place=shelved']);
    });
  }

  it('follows a write though a read has seen its effect first', () => {
    const saving = start();
    saving.book.setData({ place: 'shelved' }).$save();
    const calling = start({ matches: (book, { place }) => book.place === place });
    calling.books.request({ method: 'POST', id: 1, path: 'return', as: 'entity' });
    for (const { books, next } of [saving, calling]) {
      books.query();
      next('GET /books').ok([{ id: 1, place: 'shelved' }]);
      next().ok({ id: 1, place: 'shelved' });
      books.list({ place: 'lent' });
    }
    expect([saving.next().line, calling.shown()]).toEqual(['GET /books?place=lent', [[], [1]]]);
  });

  it('knows a relation by its own name', () => {
    const { books, next } = createShop();
    books.list({ author: 5 });
    next().ok([{ id: 1, authorId: 5 }]);
    books.push({ type: 'set', data: { id: 1, authorId: 6 } });
    books.list({ author: 5 });
    expect(next().line).toBe('GET /books?author=5');
  });

  for (const [params, isStale] of [
    [{ place__in: 'a,b' }, true],
    [{ 'filter[place]': 'a' }, true],
    [{ filter: { place: 'a' } }, true],
    [{ 'q[place_eq]': 'a' }, true],
    [{ notPlace: 'a' }, true],
    [{ marketplace: 'a' }, false],
    [{ q: 'place' }, false],
  ]) {
    it(`${isStale ? 'names' : 'does not name'} place with ${JSON.stringify(params)}`, () => {
      const { books, next, open } = createApp();
      books.list(params);
      next().ok([{ id: 1, place: 'a' }]);
      books.push({ type: 'set', data: { id: 1, place: 'c' } });
      books.list(params);
      expect(open().length).toBe(+isStale);
    });
  }
});

describe('a push of a part of a record that is not pooled', () => {
  class Loan extends Entity {
    place = 'lent';
  }
  const start = () =>
    createApp({ books: manager({ model: Loan, matches: (book, { place }) => book.place === place }) });
  const SEVEN = { id: 7, name: 'Emma', place: 'shelved' };

  it('is loaded before a complete list judges it, so no row is blank or goes by a default', () => {
    const { books, next, sent } = start();
    const lists = ['lent', 'shelved'].map((place) => books.list({ place }));
    next().ok([]);
    next().ok([{ id: 1, name: 'Mathilda', place: 'shelved' }]);
    for (const year of [1, 2]) books.push({ type: 'set', data: { id: 7, year } });
    expect(lists.map(ids)).toEqual([[], [1]]);
    next('GET /books/7').ok(SEVEN);
    expect([lists.map(ids), sent().length]).toEqual([[[], [1, 7]], 3]);
  });

  it('takes no row from a list that is loading', () => {
    const { books, next } = start();
    const list = books.list({ place: 'shelved' });
    books.push({ type: 'set', data: { id: 7, year: 1 } });
    next().ok([SEVEN]);
    expect(ids(list)).toEqual([7]);
  });

  it('joins at once if it has all that the rows have', () => {
    const { books, next, open } = start();
    const list = books.list({ place: 'shelved' });
    next().ok([{ ...SEVEN, id: 1 }]);
    books.push({ type: 'set', data: SEVEN });
    expect([ids(list), open()]).toEqual([[1, 7], []]);
  });
});

describe('summaries', () => {
  it('move between lists with no request, however they came', () => {
    const matches = (book, { place }) => book.place === place;
    const { books, next, open } = createApp({ books: manager({ summaries: true, matches }) });
    const lists = ['lent', 'shelved'].map((place) => books.list({ place }));
    next().ok([{ id: 1, place: 'lent', name: 'Emma' }]);
    next().ok([]);
    books.set({ id: 2, place: 'lent' });
    books.request({ method: 'POST', path: 'search', as: 'list' });
    next().ok([{ id: 3, place: 'lent' }]);
    books.push({ type: 'set', data: { id: 1, place: 'shelved' } });
    expect([lists.map(ids), open()]).toEqual([[[2, 3], [1]], []]);
  });
});

describe('a page', () => {
  it('makes up for a reload that had to wait, unless it is cleared', () => {
    for (const isCleared of [false, true]) {
      const { books, open } = createApp();
      for (let turn = 0; turn < 4; turn++) {
        books.invalidate();
        books.list({ page: 1 });
      }
      if (isCleared) books.clear();
      for (const request of open()) request.ok([]);
      expect(open().length).toBe(isCleared ? 0 : 1);
    }
  });

  it('goes stale when a record on another page leaves its filter', () => {
    const { books, next } = createApp({
      books: manager({ matches: (book, { place }) => book.place === place }),
    });
    books.list({ page: 2, place: 'lent' });
    next().ok([{ id: 4, place: 'lent' }]);
    books.set({ id: 1, place: 'lent' });
    books.list({ page: 2, place: 'lent' });
    next().ok([{ id: 4, place: 'lent' }]);
    books.push({ type: 'set', data: { id: 1, place: 'shelved' } });
    books.list({ page: 2, place: 'lent' });
    expect(next().line).toBe('GET /books?page=2&place=lent');
  });

  withAngularJs.it('has at most two reloads in flight during a bulk delete', () => {
    const { books, next, open, render, sent } = createApp();
    const { element } = render('{{books.list({ page: 1 })[0].id}}', { books });
    const doomed = [1, 2, 3, 4, 5, 6];
    next().ok(doomed.map((id) => ({ id })));
    for (const id of doomed) books.delete(id);
    for (const request of open()) request.respond(204);
    expect(open().length).toBe(2);
    for (const id of [2, 3, 7]) next().ok([{ id }]);
    expect([element.textContent, sent().filter((line) => line.startsWith('GET')).length]).toEqual(['7', 4]);
  });

  it('is all that query loads after clear, though loadAll came before', () => {
    const { books, next, open } = createApp();
    books.loadAll();
    next().ok([{ id: 1 }]);
    books.clear();
    books.query();
    next().ok({ data: [{ id: 1 }], next: '/books?page=2' });
    expect(open()).toEqual([]);
  });
});

describe('a list that was asked for with include', () => {
  it('loads the relations of its new rows when it has gone stale', () => {
    const { books, authors, next } = createShop();
    authors.set({ id: 5 });
    books.query({}, { include: 'author' });
    next().ok([{ id: 1, authorId: 5 }]);
    books.invalidate();
    const list = books.list();
    next('GET /books').ok([{ id: 2, authorId: 6 }]);
    next('GET /authors/6').ok({ id: 6, name: 'Mary Shelley' });
    expect(list[0].author.name).toBe('Mary Shelley');
  });
});
