import { ids } from '../support/app.js';
import { createShop } from '../support/bookshop.js';

describe('a record inside the reply to a slow write', () => {
  const writes = {
    save: ({ books }) => books.peek(1).$save(),
    'custom request': ({ books }) => books.request({ method: 'POST', id: 1, path: 'lend', as: 'entity' }),
  };

  for (const [kind, write] of Object.entries(writes)) {
    describe(`(a ${kind})`, () => {
      function start(reviews = []) {
        const shop = createShop();
        shop.authors.set({ id: 5, name: 'Old', loans: 0 });
        const book = shop.books.set({ id: 1, author: 5, reviews });
        write(shop);
        return { ...shop, book, slow: shop.next() };
      }

      it('does not undo what has arrived meanwhile, and the server is asked', () => {
        const { authors, book, slow, next } = start();
        authors.push({ type: 'set', data: { id: 5, name: 'New' } });
        slow.ok({ id: 1, author: { id: 5, name: 'Old', loans: 1 } });
        expect([book.author.name, book.author.loans]).toEqual(['New', 1]);
        next('GET /authors/5').ok({ id: 5, name: 'Newest', loans: 1 });
        expect(book.author.name).toBe('Newest');
      });

      it('outranks a read that is still in flight', () => {
        const { book, slow, next, open } = start();
        book.author.$reload();
        slow.ok({ id: 1, author: { id: 5, loans: 1 } });
        next().ok({ id: 5, name: 'Old', loans: 0 });
        expect([book.author.loans, open()]).toEqual([1, []]);
      });

      it('needs no request where it agrees with what has arrived', () => {
        const { authors, book, slow, open } = start();
        authors.push({ type: 'set', data: { id: 5, name: 'New' } });
        slow.ok({ id: 1, author: { id: 5, name: 'New', loans: 1 } });
        expect([book.author.loans, open()]).toEqual([1, []]);
      });

      it('joins no list of its own manager', () => {
        const { authors, slow, next } = start();
        const all = authors.list();
        next('GET /authors').ok([{ id: 4 }]);
        slow.ok({ id: 1, author: { id: 6, name: 'Archived' } });
        expect(ids(all)).toEqual([4]);
      });

      it('drops a child that it leaves out, though that was read meanwhile', () => {
        const { reviews, book, slow, next } = start([{ id: 2, bookId: 1 }]);
        reviews.query();
        next('GET /reviews').ok([{ id: 2, bookId: 1 }]);
        slow.ok({ id: 1, reviews: [] });
        expect(ids(book.reviews)).toEqual([]);
      });

      it('does not come back from a delete', () => {
        const { reviews, book, slow } = start();
        reviews.push({ type: 'delete', id: 3 });
        slow.ok({ id: 1, reviews: [{ id: 3 }] });
        expect([reviews.peek(3), ids(book.reviews)]).toEqual([undefined, []]);
      });

      it('does not push out a child that was created meanwhile', () => {
        const { reviews, book, slow, next } = start();
        reviews.create({ book });
        next('POST /reviews').ok({ id: 3, bookId: 1 });
        slow.ok({ id: 1, reviews: [{ id: 2 }] });
        expect(ids(book.reviews)).toEqual([2, 3]);
      });
    });
  }
});

describe('a record inside the replies to writes side by side', () => {
  it('is asked for after the last of them', () => {
    const { books, authors, open } = createShop();
    const author = authors.set({ id: 5, loans: 0 });
    for (const id of [1, 2, 3]) books.set({ id }).$save();
    open().forEach((request, at) => request.ok({ id: at + 1, author: { id: 5, loans: at + 1 } }));
    open().forEach((request, at) => request.ok({ id: 5, loans: at + 2 }));
    expect(author.loans).toBe(3);
  });
});

describe('a record that a custom request makes under a nested URL', () => {
  it("joins its parent's list, though the reply has no key", () => {
    const { books, reviews, next } = createShop({ reviews: { url: '/books/:bookId/reviews' } });
    const book = books.set({ id: 1, reviews: [{ id: 1 }] });
    reviews.request({ method: 'POST', params: { bookId: 1 }, data: new FormData(), as: 'entity' });
    next('POST /books/1/reviews').ok({ id: 2 });
    expect(ids(book.reviews)).toEqual([1, 2]);
  });
});
