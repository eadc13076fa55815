import { odata, rest } from 'angularjs-entity-pool';
import { ids } from '../../support/app.js';
import { createShop } from '../../support/bookshop.js';

describe('An embedded list that is cut short', () => {
  const dialect = odata({ keys: 'camel' });

  /** `receive` loads record 1 with some of the records of one relation. */
  function setUp() {
    const shop = createShop({ books: { dialect }, tags: { dialect } });
    function receive(manager, relation, some) {
      manager.get(1, { reload: true });
      shop
        .next()
        .ok({ id: 1, [relation]: some.map((id) => ({ id })), [`${relation}@odata.nextLink`]: 'more' });
      return manager.peek(1);
    }
    return { ...shop, receive };
  }

  it('adds to a list of keys, and takes nothing away', () => {
    const { books, receive } = setUp();
    books.set({ id: 1, tags: [{ id: 1 }, { id: 2 }] });
    const book = receive(books, 'tags', [2, 3]);
    expect([ids(book.tags), book.$dirty]).toEqual([[1, 2, 3], false]);
  });

  it('adds to an inverse list, which is still to be loaded', () => {
    const { books, reviews, next, receive } = setUp();
    reviews.set({ id: 1, bookId: 1 });
    const book = receive(books, 'reviews', [2]);
    expect(ids(book.reviews).sort()).toEqual([1, 2]);
    books.get(1, { include: 'reviews' });
    next('GET /reviews?bookId=1').ok([{ id: 2 }, { id: 3 }]);
    expect(ids(book.reviews)).toEqual([2, 3]);
  });

  it('shows the records whose own ids are not loaded', () => {
    const { tags, receive } = setUp();
    receive(tags, 'books', [1]);
    expect(ids(receive(tags, 'books', [2]).books)).toEqual([1, 2]);
  });
});

describe('$pivot', () => {
  const dialect = { ...rest(), pivot: 'pivot' };
  const weighted = (id, weight) => [{ id, pivot: { weight } }];

  it('gives what came for that one pair, to a draft too, and on the inverse side', () => {
    const { books, tags } = createShop({ books: { dialect }, tags: { dialect } });
    const [light, heavy] = [1, 7].map((id) => books.set({ id, tags: weighted(9, id) }));
    const [tag] = light.tags;
    expect([light.tags.$pivot(tag), heavy.tags.$pivot('9')]).toEqual([{ weight: 1 }, { weight: 7 }]);
    expect(light.$draft().tags.$pivot(tag)).toBe(light.tags.$pivot(tag));
    expect([light.tags.$pivot(8), light.tags.$pivot(undefined)]).toEqual([undefined, undefined]);
    expect(tags.set({ id: 9, books: weighted(1, 3) }).books.$pivot(light)).toEqual({ weight: 3 });
  });

  it('follows the newest reply that has one', () => {
    const { books, next } = createShop({ books: { dialect } });
    books.get(1);
    const late = next();
    const book = books.set({ id: 1, tags: weighted(9, 2) });
    late.ok({ id: 1, tags: weighted(9, 1) });
    books.set({ id: 1, tags: [9] });
    expect(book.tags.$pivot(9)).toEqual({ weight: 2 });
  });
});
