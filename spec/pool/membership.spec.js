import { createShop } from '../model/support/bookshop.js';
import { createApp, ids, manager } from '../support/app.js';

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

  const changes = {
    save: ({ book, next }, data) => (book.setData(data).$save(), next().respond(204)),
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
