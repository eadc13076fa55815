import { Entity, field } from 'angularjs-entity-pool';
import { createApp, manager, hasAngularJs, looksEqual, withAngularJs } from '../support/app.js';
import { createShop, Edition } from '../support/bookshop.js';
import { expectFailure } from '../support/errors.js';

const EMMA = {
  id: 1,
  name: 'Emma',
  publishedOn: '1815-12-23',
  size: { width: 1, height: 2 },
  labels: ['old', 'long'],
  price: { amount: '12.50' },
  editions: [
    { id: 1, isbn: 'a' },
    { id: 2, isbn: 'b' },
  ],
  authorId: 1,
  tagIds: [1],
};

describe('an edit', () => {
  const edits = {
    'a value': ['name', (book) => (book.name = 'Other')],
    'a value set to null': ['name', (book) => (book.name = null)],
    'a value left undefined': ['name', (book) => (book.name = undefined)],
    'a deleted field': ['size', (book) => delete book.size],
    'an added field': ['extra', (book) => (book.extra = 1)],
    'a nested object': ['size', (book) => book.size.width++],
    'an added nested key': ['size', (book) => (book.size.depth = 1)],
    'a deleted nested key': ['size', (book) => delete book.size.height],
    'an array': ['labels', (book) => book.labels.pop()],
    'the order of an array': ['labels', (book) => book.labels.reverse()],
    'a date, in place': ['publishedOn', (book) => book.publishedOn.setDate(1)],
    'a nested model': ['price', (book) => book.price.amount++],
    'an item of a nested list': ['editions', (book) => (book.editions[1].copies = 3)],
    'the order of a nested list': ['editions', (book) => book.editions.reverse()],
    'a model added to a list': ['editions', (book) => book.editions.unshift(new Edition())],
    'data added to a list': ['editions', (book) => book.editions.push({ isbn: 'c' })],
    'a relation': ['authorId', (book) => (book.author = 2)],
    'a list relation': ['tagIds', (book) => book.tags.push(2)],
  };
  const subjects = {
    record: (book) => book,
    draft: (book) => book.$draft(),
    ...(hasAngularJs && { copy: (book) => angular.copy(book) }),
  };

  for (const [what, [name, edit]] of Object.entries(edits)) {
    withAngularJs.it(`of ${what} is seen and reverted, on a record, a draft and a copy`, () => {
      for (const [kind, subjectOf] of Object.entries(subjects)) {
        const shared = createShop().books.set(EMMA);
        const book = subjectOf(shared);
        const before = hasAngularJs ? angular.copy(book) : book.$draft();
        expect(book.$dirty).withContext(kind).toBeFalse();
        edit(book);
        expect([book.$dirty, shared.$dirty])
          .withContext(kind)
          .toEqual([true, book === shared]);
        expect(Object.keys(book.$changes())).toEqual([name]);
        expect(Object.keys(book.$diff(before))).toEqual([name]);

        book.$revert();
        expect([book.$dirty, book.$changes(), book.toJSON()]).withContext(kind).toEqual([false, {}, EMMA]);
        expect(looksEqual(book, before)).withContext(kind).toBeTrue();
        expect('extra' in book).toBeFalse();
      }
    });
  }

  it('is none when the values are equal, local or not data', () => {
    const book = createShop().books.set(EMMA);
    book.publishedOn = new Date(1815, 11, 23, 15);
    book.size = { height: 2, width: 1 };
    book.authorId = '1';
    book.editions[0].open = true;
    book.onClick = () => {};
    book.unset = undefined;
    book.author.name = 'Jane';
    expect([book.$dirty, book.$changes()]).toEqual([false, {}]);
  });

  it('needs no setters on the data', () => {
    const book = createShop().books.set(EMMA);
    const descriptors = Object.values(Object.getOwnPropertyDescriptors(book));
    expect(descriptors.every(({ writable, enumerable }) => writable && enumerable)).toBeTrue();
  });
});

describe('$changes and $diff', () => {
  it('give the values of properties, as copies', () => {
    const book = createShop().books.set(EMMA);
    book.publishedOn = new Date(1816, 0, 1);
    book.size.width = 5;
    const size = { width: 5, height: 2 };
    expect(book.$changes()).toEqual({ publishedOn: new Date(1816, 0, 1), size });
    expect(book.$diff()).toEqual({
      publishedOn: { mine: new Date(1816, 0, 1), theirs: new Date(1815, 11, 23) },
      size: { mine: size, theirs: EMMA.size },
    });
    book.$changes().size.width = 6;
    book.$diff().size.theirs.width = 6;
    expect([book.$changes().size, book.$revert().size]).toEqual([size, EMMA.size]);
  });

  it('compare two records by value, whatever their spelling', () => {
    const { books } = createShop();
    const other = books.set({ ...EMMA, id: 2, publishedOn: '1815-12-23T00:00:00Z', price: { amount: 12.5 } });
    expect(books.set(EMMA).$diff(other)).toEqual({ id: { mine: 1, theirs: 2 } });
  });

  it('give the same object until something changes', () => {
    const { books } = createShop();
    const [book, other] = [books.set(EMMA), books.set({ id: 2 })];
    book.price.amount = 1;
    const views = () => [book.$changes(), book.$diff(), book.$diff(other), book.$errors, book.$conflicts];
    const before = views();
    expect(views().map((view, index) => view === before[index])).toEqual([true, true, true, true, true]);
    book.price.amount = 2;
    expect(views().map((view, index) => view === before[index])).toEqual([false, false, false, true, true]);
  });

  it('follow a custom value whose contents are hidden', () => {
    class Labelled extends Entity {
      static fields = { labels: field.custom({ read: (list) => new Set(list), write: (set) => [...set] }) };
    }
    const book = createApp({ books: manager({ model: Labelled }) }).books.set({ id: 1, labels: [] });
    expect(book.$dirty).toBeFalse();
    for (const size of [1, 2]) {
      book.labels.add(size);
      expect([book.$dirty, book.$changes().labels.size, book.$diff().labels.mine.size]).toEqual([
        true,
        size,
        size,
      ]);
    }
    book.$draft().labels.add(3);
    expect(book.labels.size).toBe(2);
  });
});

describe('$revert', () => {
  it('takes one field, and names one that does not exist', () => {
    const book = createShop().books.set(EMMA).setData({ name: 'Other', author: 2, extra: 1 });
    expect(book.$revert('author').$revert('extra').$changes()).toEqual({ name: 'Other' });
    expectFailure(() => book.$revert('nmae'), 'config', '"nmae"');
  });

  it('keeps nested objects, and their local fields', () => {
    const book = createShop().books.set(EMMA);
    const [{ editions, size }, first] = [book, book.editions[0]];
    Object.assign(first, { isbn: 'x', open: true });
    editions.reverse();
    size.width = 9;
    book.$revert();
    expect([book.editions === editions, editions[0] === first, book.size === size]).toEqual([
      true,
      true,
      true,
    ]);
    expect([first.isbn, first.open]).toEqual(['a', true]);
  });

  it("goes back to the server's latest value", () => {
    const { books } = createShop();
    const book = books.set(EMMA).setData({ name: 'Mine' });
    books.set({ id: 1, name: 'Theirs' });
    expect([book.$revert().name, book.$conflicts]).toEqual(['Theirs', {}]);
  });
});

describe('incoming data', () => {
  function meet(edit, theirs) {
    const shop = createShop({ books: { patch: true } });
    const book = shop.books.set(EMMA);
    edit(book);
    const refresh = (data) => {
      book.$reload();
      shop.next().ok({ ...EMMA, ...data });
    };
    refresh(theirs);
    return { ...shop, book, refresh };
  }

  it('merges field by field, and inside objects and models', () => {
    const { book } = meet((it) => it.setData({ name: 'Mine', size: { width: 5 }, price: { amount: 1 } }), {
      labels: null,
      size: { width: 1, height: 7 },
      price: { amount: '12.50', currencyId: 'EUR' },
    });
    expect(book.toJSON()).toEqual({
      ...EMMA,
      name: 'Mine',
      labels: null,
      size: { width: 5, height: 7 },
      price: { amount: '1.00', currencyId: 'EUR' },
    });
    expect([Object.keys(book.$changes()), book.$conflicts]).toEqual([['name', 'size', 'price'], {}]);
  });

  it('removes a nested key that a whole read lacks, but not one that a part lacks', () => {
    const { book, books, refresh } = meet(() => {}, {});
    books.set({ id: 1, size: { width: 3 } });
    books.push({ type: 'set', data: { id: 1, size: { width: 4 } } });
    expect(book.size).toEqual({ width: 4, height: 2 });
    refresh({ size: { width: 5 } });
    expect([book.size, book.name]).toEqual([{ width: 5 }, 'Emma']);
  });

  it('fills nested models in place, by id, and gives added data its class', () => {
    const { book, refresh } = meet(() => {}, {});
    const [first, second] = book.editions;
    refresh({ editions: [{ id: 3 }, { id: 2, isbn: 'B', copies: 1 }, { id: 1 }] });
    expect([book.editions[1] === second, book.editions[2] === first]).toEqual([true, true]);
    expect([{ ...first }, second.isbn, book.$dirty]).toEqual([{ id: 1, copies: 0 }, 'B', false]);

    book.editions.push({ printedOn: new Date(2020, 2, 1) });
    refresh({ editions: book.toJSON().editions });
    expect(book.editions[3]).toBeInstanceOf(Edition);
  });

  it('merges the items of an array whose ids are the same, and in order', () => {
    const { book } = meet((it) => (it.editions[0].isbn = 'mine'), {
      editions: [EMMA.editions[0], { id: 2, isbn: 'theirs' }],
    });
    expect([book.editions.map(({ isbn }) => isbn), book.$conflicts]).toEqual([['mine', 'theirs'], {}]);
  });

  it('takes any other array as one value', () => {
    const { book } = meet((it) => it.labels.push('mine'), { labels: ['old'] });
    expect(book.$conflicts).toEqual({
      labels: { base: ['old', 'long'], mine: ['old', 'long', 'mine'], theirs: ['old'] },
    });
  });

  it('is no conflict where it agrees with the edit', () => {
    const { book } = meet((it) => it.setData({ name: 'Both', authorId: '2' }), { name: 'Both', authorId: 2 });
    expect([book.$dirty, book.$conflicts]).toEqual([false, {}]);
  });

  it('is no conflict where it agrees with an edited date, in another spelling', () => {
    const { book } = meet((it) => it.setData({ publishedOn: '1816-01-01', price: { amount: 3 } }), {
      publishedOn: '1816-01-01T00:00:00',
      price: { amount: '3.0' },
    });
    expect([book.$conflicts, book.$dirty]).toEqual([{}, false]);
  });

  it('is no conflict where it spells the old value another way', () => {
    const { book } = meet((it) => it.setData({ publishedOn: '1816-01-01', price: { amount: 3 } }), {
      publishedOn: '1815-12-23T00:00:00',
      price: { amount: '12.500' },
    });
    expect([book.$conflicts, book.price.amount, book.publishedOn.getFullYear()]).toEqual([{}, 3, 1816]);
  });

  describe('that changes what was edited', () => {
    const clash = () =>
      meet(
        (book) => {
          book.setData({ name: 'Mine', publishedOn: '1816-01-01', size: { width: 5, height: 5 }, author: 2 });
          book.editions[1].isbn = 'mine';
        },
        {
          name: 'Theirs',
          publishedOn: '1817-01-01',
          size: { width: 6 },
          editions: [EMMA.editions[0], { id: 2, isbn: 'theirs' }],
          authorId: 3,
        },
      );

    it('keeps mine, and lists each path with its three values', () => {
      const { book } = clash();
      expect(book.name).toBe('Mine');
      expect(book.$conflicts).toEqual({
        name: { base: 'Emma', mine: 'Mine', theirs: 'Theirs' },
        publishedOn: {
          base: new Date(1815, 11, 23),
          mine: new Date(1816, 0, 1),
          theirs: new Date(1817, 0, 1),
        },
        'size.width': { base: 1, mine: 5, theirs: 6 },
        'size.height': { base: 2, mine: 5, theirs: undefined },
        'editions.1.isbn': { base: 'b', mine: 'mine', theirs: 'theirs' },
        authorId: { base: 1, mine: 2, theirs: 3 },
      });
    });

    it('stops a save until each is resolved', () => {
      const { book, open, next } = clash();
      let refusal;
      book.$save().catch((error) => (refusal = error));
      expect(open()).toEqual([]);
      expect(refusal.code).toBe('conflict');

      book.$resolve('name', 'mine').$resolve('size.width', 'mine').$resolve('size', 'theirs');
      for (const path of ['publishedOn', 'editions.1.isbn', 'author']) book.$resolve(path, 'theirs');
      expect([book.$conflicts, book.editions[1].isbn, book.author.id]).toEqual([{}, 'theirs', 3]);
      book.$save();
      expect(next().body).toEqual({ name: 'Mine', size: { width: 5 } });
      expectFailure(() => book.$resolve('name', 'ours'), 'config', '"ours"');
      expectFailure(() => book.$resolve('nmae', 'mine'), 'config', 'no field "nmae"');
      expect(book.$resolve('name', 'theirs').name).toBe('Mine');
    });

    it('follows both sides, and ends when they agree or the server goes back', () => {
      const { book, refresh } = meet((it) => it.setData({ name: 'Mine' }), { name: 'Theirs' });
      book.name = 'Mine again';
      refresh({ name: 'Theirs again' });
      expect(book.$conflicts.name).toEqual({ base: 'Emma', mine: 'Mine again', theirs: 'Theirs again' });
      refresh({});
      expect([book.$conflicts, book.name]).toEqual([{}, 'Mine again']);
      refresh({ name: 'Last' });
      book.name = 'Last';
      expect([book.$conflicts, book.$dirty]).toEqual([{}, false]);
    });

    it('names paths by property, and a custom value whole', () => {
      const range = { read: ({ from, to }) => [from, to], write: ([from, to]) => ({ from, to }) };
      class Loan extends Entity {
        static keys = 'snake';
        static fields = { pageRange: field.custom(range) };
      }
      const { books } = createApp({ books: manager({ model: Loan }) });
      const loan = books.set({ id: 1, page_range: { from: 1, to: 2 }, by_day: { new_year: 1 } });
      loan.setData({ pageRange: [1, 3], byDay: { new_year: 2 } });
      books.set({ id: 1, page_range: { from: 1, to: 4 }, by_day: { new_year: 3 } });
      expect(loan.$conflicts).toEqual({
        pageRange: { base: [1, 2], mine: [1, 3], theirs: [1, 4] },
        'byDay.new_year': { base: 1, mine: 2, theirs: 3 },
      });
      expect(loan.$resolve('pageRange', 'theirs').pageRange).toEqual([1, 4]);
    });
  });
});
