import { Entity, field } from 'angularjs-entity-pool';
import { hasAngularJs, ids, watch, withAngularJs } from '../../support/app.js';
import { createShop } from '../../support/bookshop.js';
import { expectFailure } from '../../support/errors.js';

describe('an inverse list', () => {
  function twoAuthors() {
    const shop = createShop();
    const [jane, mary] = [1, 2].map((id) => shop.authors.set({ id }));
    const [emma, other] = [1, 2].map((id) => shop.books.set({ id, authorId: 1 }));
    return { ...shop, jane, mary, emma, other, lists: () => [ids(jane.books), ids(mary.books)] };
  }

  it('is one real array, of the pooled records that point here', () => {
    const { books, jane, sent } = twoAuthors();
    const list = jane.books;
    books.set({ id: 3, authorId: '1' });
    expect(jane.books).toBe(list);
    expect(Array.isArray(list)).toBeTrue();
    expect(Object.keys(list)).toEqual(['0', '1', '2']);
    expect([ids(list), list.$total, sent()]).toEqual([[1, 2, 3], 3, []]);
  });

  const moves = {
    'the relation': ({ emma, mary }) => (emma.author = mary),
    ...(hasAngularJs && { 'the key': ({ emma }) => (emma.authorId = 2) }),
    setData: ({ emma }) => emma.setData({ authorId: '2' }),
    push: ({ emma, mary }) => mary.books.push(emma),
    assignment: ({ emma, mary }) => (mary.books = [emma]),
  };
  for (const [how, move] of Object.entries(moves)) {
    it(`hands a book over by ${how}, and takes it back on revert`, () => {
      const shop = twoAuthors();
      const { emma, jane, mary, lists } = shop;
      expect(lists()).toEqual([[1, 2], []]);
      move(shop);
      expect(lists()).toEqual([[2], [1]]);
      expect([emma.$dirty, jane.$dirty, mary.$dirty]).toEqual([true, false, false]);
      emma.$revert('author');
      expect(lists()).toEqual([[2, 1], []]);
    });
  }

  withAngularJs.it('stays live where only the array is held', () => {
    const { emma, mary, render, digest } = twoAuthors();
    const { element } = render('<i ng-repeat="book in list">{{book.id}}</i>', { list: mary.books });
    emma.authorId = 2;
    digest();
    expect(element.textContent).toBe('1');
  });

  withAngularJs.it('looks through the pool once in a digest loop, however many lists are first shown', () => {
    const { authors, books, render } = createShop();
    const all = Array.from({ length: 100 }, (_, id) => authors.set({ id }));
    let looks = 0;
    Object.defineProperty(books.set({ id: 1 }), 'authorId', { get: () => (looks++, 0) });
    const { element } = render('<i ng-repeat="author in all">{{author.books.length}}</i>', { all });
    expect(element.textContent).toBe('1'.padEnd(100, '0'));
    expect(looks).toBeLessThan(20);
  });

  it('sees one record take the place of another that had the same key', () => {
    const { books, lists } = twoAuthors();
    expect(lists()).toEqual([[1, 2], []]);
    books.forget(2);
    books.set({ id: 3, authorId: 1 });
    expect(lists()).toEqual([[1, 3], []]);
  });

  withAngularJs.it('shows an assigned relation at once, in the middle of a digest too', () => {
    const { emma, mary, lists, $rootScope, digest } = twoAuthors();
    let seen;
    lists();
    digest();
    $rootScope.$new().$watch('1', () => {
      emma.author = mary;
      seen = lists();
    });
    digest();
    expect(seen).toEqual([[2], [1]]);
  });

  it('clears the key of a record that is taken out, whether it had been read or not', () => {
    const first = twoAuthors();
    expect(first.jane.books.splice(0, 1)[0]).toBe(first.emma);
    expect([first.emma.authorId, first.other.authorId]).toEqual([null, 1]);

    const second = twoAuthors();
    second.jane.books = undefined;
    expect(second.emma.authorId).toBe(1);
    second.jane.books = [];
    expect([second.emma.authorId, second.other.authorId]).toEqual([null, null]);
  });

  it('is sorted with no edit', () => {
    const { jane, emma } = twoAuthors();
    expect(jane.books.sort((a, b) => b.id - a.id)).toBe(jane.books);
    expect([ids(jane.books), emma.$dirty, jane.$dirty]).toEqual([[2, 1], false, false]);
  });

  it('does not follow a draft until that is saved', () => {
    const { emma, mary, lists, next } = twoAuthors();
    const draft = emma.$draft();
    draft.author = mary;
    expect(lists()).toEqual([[1, 2], []]);
    draft.$save();
    next().respond(204);
    expect(lists()).toEqual([[2], [1]]);
  });

  it('takes embedded records in their order, and leaves them out of a save', () => {
    const { authors, next } = createShop();
    const jane = authors.set({ id: 1, name: 'Jane', books: [{ id: 2 }, { id: 1 }] });
    expect(ids(jane.books)).toEqual([2, 1]);
    expect(jane.books[0].author).toBe(jane);
    expect(jane.books[0].$dirty).toBeFalse();
    jane.$save();
    expect(next().body).toEqual({ id: 1, name: 'Jane' });
  });

  it('sends back an id array that the server sent', () => {
    for (const came of [{ books: [2, 1] }, { bookIds: [2, 1] }, { bookIds: [] }, { books: null }]) {
      const jane = createShop().authors.set({ id: 1, ...came });
      expect(ids(jane.books)).toEqual(Object.values(came)[0] ?? []);
      expect(jane.toJSON()).toEqual({ id: 1, ...came });
    }
  });

  it("follows the server's latest answer, but not against an edit", () => {
    const { authors, books, emma, other, lists } = twoAuthors();
    authors.set({ id: 2, books: [{ id: 1 }] });
    expect(lists()).toEqual([[2], [1]]);
    expect([emma.authorId, emma.$dirty]).toEqual([2, false]);

    other.authorId = 2;
    authors.set({ id: 2, books: [] });
    authors.set({ id: 1, books: [{ id: 2 }] });
    expect(lists()).toEqual([[], [2]]);
    books.set({ id: 1, authorId: 2 });
    expect(lists()).toEqual([[], [2, 1]]);
  });

  it('loads on demand, with its status', () => {
    const { jane, next } = twoAuthors();
    const failed = watch(jane.books.$reload());
    expect(jane.books.$loading).toBeTrue();
    next().respond(500);
    expect([failed.error.code, jane.books.$error.code, ids(jane.books)]).toEqual(['http', 'http', [1, 2]]);

    const loaded = watch(jane.books.$reload());
    next('GET /books?authorId=1').ok([{ id: 3 }, { id: 1, authorId: 1 }]);
    expect(loaded.value).toBe(jane.books);
    expect([ids(jane.books), jane.books.$loading, jane.books.$error]).toEqual([[3, 1], false, undefined]);
    jane.$save();
    expect(next('PUT /authors/1').body).toEqual({ id: 1 });
  });

  it('keeps a record that was created while it loaded', () => {
    const { books, mary, next } = twoAuthors();
    mary.books.$reload();
    books.create({ author: mary });
    next('POST /books').ok({ id: 9, name: '', authorId: 2 });
    next().ok([]);
    expect(ids(mary.books)).toEqual([9]);
  });

  it('asks nothing for a parent that is new', () => {
    const { authors, sent } = createShop();
    const { books } = authors.build();
    const calls = [books.$reload(), books.$more(), books.$promise].map(watch);
    expect(sent()).toEqual([]);
    for (const { value } of calls) expect(value).toBe(books);
  });

  it('keeps its records when the key of the parent changes', () => {
    const { authors, books, next } = createShop({ authors: { key: 'slug' } });
    const jane = authors.set({ slug: 'jane' });
    books.set({ id: 1, authorId: 'jane' });
    expect(ids(jane.books)).toEqual([1]);
    jane.$save();
    next().ok({ slug: 'austen' });
    books.set({ id: 2, authorId: 'austen' });
    expect(ids(jane.books)).toEqual([1, 2]);
  });

  it('needs a relation on the other side that holds the key', () => {
    for (const inverse of ['nothing', 'reviews']) {
      class Shelf extends Entity {
        static fields = { books: field.many('books', { inverse }) };
      }
      const { shelves } = createShop({ shelves: { model: Shelf } });
      expectFailure(() => shelves.set({ id: 1 }).books, 'config', '.books', `"${inverse}"`);
    }
  });
});

describe('a deleted record', () => {
  withAngularJs.it(
    'is back at its place in its list and its relation when an optimistic delete is refused',
    () => {
      const { books, reviews, next, render } = createShop();
      const book = books.set({ id: 1 });
      const list = reviews.list();
      next().ok([3, 1, 2].map((id) => ({ id, bookId: 1 })));
      const { element } = render('<i ng-repeat="review in book.reviews">{{review.id}}</i>', { book });

      watch(reviews.delete(1, { optimistic: true }));
      const request = next();
      expect([ids(list), element.textContent]).toEqual([[3, 2], '32']);
      request.respond(403);
      expect([ids(list), element.textContent]).toEqual([[3, 1, 2], '312']);
    },
  );

  it('keeps its place through an edit of the list meanwhile', () => {
    const { books, reviews, tags, next } = createShop();
    const book = books.set({ id: 1, tags: [{ id: 1 }, { id: 2 }], reviews: [{ id: 1 }, { id: 2 }] });
    for (const manager of [tags, reviews]) watch(manager.delete(1, { optimistic: true }));
    book.tags.push(tags.set({ id: 3 }));
    book.reviews.push(reviews.set({ id: 3 }));
    expect([ids(book.tags), ids(book.reviews)].join(' ')).toBe('2,3 2,3');
    next().respond(403);
    next().respond(403);
    expect([ids(book.tags), ids(book.reviews)].join(' ')).toBe('1,2,3 1,2,3');
  });

  it('leaves every relation for good, and edits none', () => {
    const { books, reviews, tags, next } = createShop();
    const book = books.set({ id: 1, tagIds: [1, 2], reviews: [{ id: 1 }, { id: 2 }] });
    book.reviews.$reload();
    reviews.push({ type: 'delete', id: 1 });
    tags.push({ type: 'delete', id: 1 });
    next().ok([{ id: 1 }, { id: 2 }]);
    expect([ids(book.tags), ids(book.reviews), book.$dirty]).toEqual([[2], [2], false]);
  });
});

describe('a list by an id array', () => {
  it('takes ids or records, and is saved as ids under the name that came', () => {
    for (const [name, value] of [
      ['tagIds', [2, 1]],
      ['tags', [2, 1]],
      ['tags', [{ id: 2 }, { id: 1 }]],
    ]) {
      const book = createShop().books.set({ id: 1, [name]: value });
      expect(ids(book.tags)).toEqual([2, 1]);
      expect(book.toJSON()).toEqual({ id: 1, [name]: [2, 1] });
    }
  });

  it('follows its ids, and writes its edits to them', () => {
    const { books, tags } = createShop();
    const book = books.set({ id: 1, tagIds: [1] });
    book.tagIds.push(2, 2);
    expect(ids(book.tags)).toEqual([1, 2]);
    expect(book.tags.unshift(tags.set({ id: 3 }))).toBe(3);
    book.tags.pop();
    book.tags.reverse();
    expect(book.$changes()).toEqual({ tagIds: [1, 3] });
    expect(ids(book.$revert('tags').tags)).toEqual([1]);
  });

  it('is emptied by null, skipped for undefined, and refuses other values', () => {
    const { books } = createShop();
    const book = books.set({ id: 1, tagIds: [1] });
    book.tags = undefined;
    expect(book.toJSON().tagIds).toEqual([1]);
    book.tags = null;
    expect(book.toJSON().tagIds).toEqual([]);
    expectFailure(() => (book.tags = 1), 'invalid', '.tags');
    expectFailure(() => books.set({ id: 2, tags: 'a,b' }), 'bad-reply', '.tags');
  });

  it('is many-to-many with an inverse, from either side', () => {
    const { books, tags } = createShop();
    const [first, second] = [books.set({ id: 1, tagIds: [1, 2] }), books.set({ id: 2, tagIds: [2] })];
    const tag = tags.set({ id: 1 });
    expect(ids(tag.books)).toEqual([1]);
    tag.books.push(second);
    tag.books.shift();
    expect([first.tagIds, second.tagIds, ids(tag.books)]).toEqual([[2], [2, 1], [2]]);
    // Only AngularJS looks for a plain change to a key.
    if (hasAngularJs) first.tagIds.push(1);
    else first.setData({ tagIds: [2, 1] });
    expect(ids(tag.books)).toEqual([2, 1]);
  });

  it('shows on the inverse side the records whose ids are not loaded', () => {
    const tag = createShop().tags.set({ id: 1, books: [{ id: 1 }, { id: 2, tagIds: [7] }] });
    expect(ids(tag.books)).toEqual([1]);
  });

  it('reloads each of its records', () => {
    const { books, tags, sent } = createShop();
    tags.set({ id: 1 });
    books.set({ id: 1, tagIds: [1, 2] }).tags.$reload();
    expect(sent()).toEqual(['GET /tags/1', 'GET /tags/2']);
  });

  withAngularJs.it('is replaced by angular.copy into it, and cut by its length', () => {
    const { books, tags, digest } = createShop();
    const book = books.set({ id: 1, tagIds: [1, 2] });
    angular.copy(
      [3, 4].map((id) => tags.set({ id })),
      book.tags,
    );
    expect(book.tagIds).toEqual([3, 4]);
    book.tags.length = 1;
    digest();
    expect(book.tagIds).toEqual([3]);
  });

  it('follows writes that pass by its methods, and refuses a bad one', () => {
    const { books, tags } = createShop();
    const book = books.set({ id: 1, tagIds: [1] });
    Array.prototype.push.call(book.tags, tags.set({ id: 2 }));
    book.tags[0] = tags.set({ id: 3 });
    expect([ids(book.tags), book.tagIds]).toEqual([
      [3, 2],
      [3, 2],
    ]);
    book.tags[0] = true;
    expectFailure(() => book.tags, 'bad-id');
    expect(ids(book.tags)).toEqual([3, 2]);
  });

  it('keeps a record that is moved by adding it and then removing it, as an inverse list does', () => {
    const { books, authors } = createShop();
    const book = books.set({ id: 1, tagIds: [1, 2, 3] });
    for (const list of [book.tags, authors.set({ id: 5, books: [{ id: 1 }, { id: 2 }, { id: 3 }] }).books]) {
      list.push(list[0]);
      list.shift();
      expect(ids(list)).toEqual([2, 3, 1]);
    }
    expect(book.$changes()).toEqual({ tagIds: [2, 3, 1] });
  });

  it('can hold composite keys', () => {
    class Loan extends Entity {
      static fields = { items: field.many('items') };
    }
    const { loans, items } = createShop({
      loans: { model: Loan },
      items: { model: class extends Entity {}, key: ['shelfId', 'id'] },
    });
    const loan = loans.set({ id: 1, items: [{ shelfId: 1, id: 5, name: 'First' }] });
    loan.items.push(items.set({ shelfId: 2, id: 5, name: 'Second' }));
    expect(loan.items.map(({ name }) => name)).toEqual(['First', 'Second']);
    expect(loan.toJSON().items).toEqual([1, 2].map((shelfId) => ({ shelfId, id: 5 })));
  });

  it('refuses an inverse that leads to a composite key', () => {
    const { authors } = createShop({ authors: { key: ['country', 'id'] } });
    expectFailure(() => authors.set({ country: 'uk', id: 1 }).books, 'config', '.books', 'composite');
  });

  it('names its key after the singular', () => {
    const names = ['categories', 'boxes', 'addresses', 'staff'];
    class Depot extends Entity {
      static fields = Object.fromEntries(names.map((name) => [name, field.many('tags')]));
    }
    const { depots } = createShop({ depots: { model: Depot } });
    const depot = depots.build(Object.fromEntries(names.map((name) => [name, []])));
    expect(Object.keys(depot)).toEqual(['categoryIds', 'boxIds', 'addressIds', 'staffIds']);
  });
});
