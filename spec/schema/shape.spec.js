import { Entity, field, Model } from 'angularjs-entity-pool';
import fc from 'fast-check';
import { createApp, ids, manager, withAngularJs } from '../support/app.js';
import { Book, createShop, Money } from '../support/bookshop.js';
import { expectFailure } from '../support/errors.js';

const overTheWire = (value) => JSON.parse(globalThis.angular?.toJson(value) ?? JSON.stringify(value));

describe('class fields', () => {
  const fields = {
    author: field.one('authors'),
    tags: field.many('tags'),
    reviews: field.many('reviews', { inverse: 'book' }),
  };
  // What TypeScript makes of `title!: string; labels = []; author = null` and so on.
  const variants = {
    'useDefineForClassFields on': class extends Entity {
      static fields = fields;
      title;
      labels = [];
      author = null;
      tags = [];
      reviews = [];
    },
    'useDefineForClassFields on, and relations with no initialiser': class extends Entity {
      static fields = fields;
      labels = [];
      author;
      tags;
      reviews;
    },
    'useDefineForClassFields off': class extends Entity {
      static fields = fields;

      constructor() {
        super();
        this.labels = [];
        this.author = null;
        this.tags = [];
        this.reviews = [];
      }
    },
    declare: class extends Entity {
      static fields = fields;
      labels = [];
    },
  };

  for (const [variant, model] of Object.entries(variants)) {
    it(`give way to the server's values with ${variant}`, () => {
      const { books, authors } = createShop({ books: { model } });
      const data = { id: 1, title: 'Emma', labels: ['old'], authorId: 5, tagIds: [1] };
      const book = books.set({ ...data, reviews: [{ id: 9 }] });
      expect({ ...book }).toEqual(data);
      expect([book.author.id, ids(book.tags), ids(book.reviews), book.$dirty]).toEqual([5, [1], [9], false]);
      book.author = authors.set({ id: 6 });
      expect(ids(book.author.books)).toEqual([1]);
      expect(book.$draft().$changes()).toEqual({ authorId: 6 });
    });

    it(`are not sent for a loaded record with ${variant}`, () => {
      const book = createShop({ books: { model } }).books.set({ id: 1 });
      expect([book.author, book.tags.length, book.labels, book.$dirty]).toEqual([null, 0, [], false]);
      expect(book.toJSON()).toEqual({ id: 1 });
    });

    it(`let a manager adopt an object made by new with ${variant}`, () => {
      const { books, authors, next } = createShop({ books: { model } });
      const book = Object.assign(new model(), { title: 'Emma', author: authors.set({ id: 5 }) });
      books.save(book);
      expect(next().body).toEqual(jasmine.objectContaining({ title: 'Emma', labels: [], authorId: 5 }));
      next().ok({ id: 1 });
      expect(books.peek(1).author.books[0]).toBe(book);
    });
  }
});

describe('a default', () => {
  it('goes out for a new record, and else only once it is edited', () => {
    const { books } = createApp();
    expect(books.build().toJSON()).toEqual({ name: '', stores: [] });
    const book = books.set({ id: 1 });
    expect(book.toJSON()).toEqual({ id: 1 });
    book.stores.push({ quantity: 1 });
    expect(book.toJSON()).toEqual({ id: 1, stores: [{ quantity: 1 }] });
    expect(book.$revert().stores).toEqual([]);
  });

  withAngularJs.it('of a nested model is not sent either', () => {
    const book = createShop().books.set({ id: 1, editions: [{ isbn: 'a' }] });
    expect([book.editions[0].copies, book.$dirty, angular.copy(book).$dirty]).toEqual([0, false, false]);
    expect(book.toJSON().editions).toEqual([{ isbn: 'a' }]);
  });

  withAngularJs.it('stays on an unloaded instance, whose other fields suit a one-time binding', () => {
    const { books, next, render } = createApp();
    const { element } = render('[{{book.name}}|{{::book.year}}]', { book: books.one(1) });
    expect(element.textContent).toBe('[|]');
    next().ok({ id: 1, name: 'Emma', year: 1815 });
    expect(element.textContent).toBe('[Emma|1815]');
  });
});

describe('the keys of a record', () => {
  it('may be those of other libraries, or of its own methods', () => {
    const { books, next } = createShop();
    const data = {
      id: 1,
      options: 1,
      route: 2,
      save: 3,
      errors: 4,
      draft: 5,
      validate: 6,
      shout: 7,
      $dirty: 8,
    };
    const book = books.set(data);
    expect([book.options, book.route, book.save, book.errors, book.draft]).toEqual([1, 2, 3, 4, 5]);
    expect([book.shout, book.$dirty, book.$valid]).toEqual(['', false, true]);
    book.$save();
    expect(next().body).toEqual(data);
  });

  it('may be called fields or keys, but a declaration that lacks static is refused', () => {
    class Form extends Entity {
      fields = { email: { label: 'Address' } };
      keys = ['a'];
    }
    class Dated extends Entity {
      fields = { on: field.day() };
    }
    class Snake extends Entity {
      keys = 'snake';
    }
    class Survey extends Entity {
      get fields() {
        return this.pages.flat();
      }
    }
    expect(Survey.from({ pages: [['name']] }).fields).toEqual(['name']);
    expect(Form.from({ keys: ['b'] }).keys).toEqual(['b']);
    expectFailure(() => Dated.from({ id: 1 }), 'config', 'static fields');
    expectFailure(() => Snake.from({ id: 1 }), 'config', 'static keys');
  });

  it('do not reach a local field, and an edit of that or a read-only one is no change', () => {
    class Row extends Entity {
      static fields = { open: field.plain({ local: true }), total: field.number({ readOnly: true }) };
      open = false;
    }
    const { books } = createApp({ books: manager({ model: Row }) });
    const row = books.set({ id: 1, open: 'theirs', total: '1' });
    expect([row.open, row.total]).toEqual([false, 1]);
    Object.assign(row, { open: true, total: 2 });
    expect(row.$dirty).toBeFalse();
    books.set({ id: 1, total: '3' });
    expect([row.open, row.total]).toEqual([true, 3]);
    expect(row.toJSON()).toEqual({ id: 1, open: 'theirs' });
  });
});

describe('build and setData', () => {
  it('take the values of properties, and wire values under a wire name', () => {
    class Priced extends Entity {
      static fields = { price: field.custom({ read: (n) => n / 100, write: (n) => n * 100, wire: 'cents' }) };
    }
    const { books } = createApp({ books: manager({ model: Priced }) });
    expect(books.build({ price: 2 }).toJSON()).toEqual({ cents: 200 });
    const book = books.set({ id: 1, cents: 100 });
    expect(book.setData({ price: 2 }).price).toBe(2);
    expect(book.setData({ cents: 300 }).price).toBe(3);
    expect(book.$dirty).toBeTrue();
  });

  it('share no nested model between two records', () => {
    const { books } = createShop();
    const first = books.set({ id: 1, price: { amount: '1.00' }, editions: [{ isbn: 'a' }, { isbn: 'b' }] });
    const second = books.build({ price: first.price, editions: first.editions });
    books.set({ id: 1, price: { amount: '2.00' }, editions: [{ isbn: 'c' }, { isbn: 'd' }] });
    expect(second.toJSON()).toEqual({
      name: '',
      price: { amount: '1.00' },
      editions: [{ isbn: 'a' }, { isbn: 'b' }],
    });

    const kept = first.editions[1];
    expect(first.setData({ editions: [kept] }).editions[0]).toBe(kept);
  });

  it("keep the server's spelling in a nested model, even one that is replaced", () => {
    const book = createShop().books.set({ id: 1, price: { amount: '1.50' } });
    expect(book.setData({ price: { amount: '1.5' } }).$dirty).toBeFalse();
    book.price = Money.from({ amount: 2 });
    expect(book.toJSON().price).toEqual({ amount: '2.00' });
  });
});

describe('any JSON record, loaded and serialised, is what came in', () => {
  const awkward =
    `__proto__ constructor toString toJSON setData validate hasOwnProperty length then $save $x name Name
    NAME page_count pageCount PageCount Page_Count page__count _page line_1 line1 ID Id URL 0 1 a.b é`.split(
      /\s+/,
    );
  const key = fc
    .oneof(fc.constantFrom(...awkward), fc.string({ maxLength: 4 }))
    .filter((it) => !/^\$\$/.test(it));
  const objectOf = (value) => fc.array(fc.tuple(key, value), { maxLength: 6 }).map(Object.fromEntries);
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.constant(null), fc.boolean(), fc.string(), fc.double({ min: -1e9, max: 1e9, noNaN: true })),
      fc.array(tie('json'), { maxLength: 3 }),
      objectOf(tie('json')),
    ),
  }));
  const iso = fc
    .date({ min: new Date(-4e12), max: new Date(4e12), noInvalidDate: true })
    .map((it) => it.toISOString());
  const instant = fc.oneof(
    fc.constantFrom('', null),
    fc.integer(),
    fc.integer().map((time) => `/Date(${time}+0200)/`),
    fc
      .tuple(iso, fc.constantFrom('T', ' '), fc.constantFrom(10, 19, 23), fc.constantFrom('', 'Z', '-06:00'))
      .map(
        ([text, gap, length, zone]) => text.replace('T', gap).slice(0, length) + (length > 10 ? zone : ''),
      ),
    iso.map((text) => text.replace('Z', '456Z')),
  );
  const amount = fc.oneof(
    fc.integer(),
    fc.tuple(fc.integer(), fc.nat(4)).map(([n, digits]) => (n / 7).toFixed(digits)),
  );

  for (const [keys, spell] of Object.entries({
    camel: (first, second) => first + second[0].toUpperCase() + second.slice(1),
    snake: (first, second) => `${first}_${second}`,
    pascal: (...words) => words.map((word) => word[0].toUpperCase() + word.slice(1)).join(''),
  })) {
    class Part extends Model {
      static fields = { unitCost: field.number() };
      name = 'default';
    }
    class Thing extends Entity {
      static keys = keys;
      static fields = {
        madeAt: field.date(),
        seenAt: field.date({ zone: 'local' }),
        soldOn: field.day(),
        mainPart: field.model(Part),
        spareParts: field.list(Part),
        madeBy: field.one('books', { key: 'makerRef' }),
      };
      name = 'default';
      pageCount = 0;
    }
    const withAnyKeys = (known) =>
      fc
        .tuple(objectOf(json), fc.record(known, { requiredKeys: [] }))
        .map(([any, declared]) => ({ ...any, ...declared }));
    const part = fc.option(withAnyKeys({ [spell('unit', 'cost')]: amount }));
    const record = withAnyKeys({
      [spell('made', 'at')]: instant,
      [spell('seen', 'at')]: instant,
      [spell('sold', 'on')]: instant,
      [spell('main', 'part')]: part,
      [spell('spare', 'parts')]: fc.array(part, { maxLength: 3 }),
      [spell('maker', 'ref')]: fc.constantFrom(null, 1, '1', 'x'),
    }).map((data) => JSON.parse(JSON.stringify({ ...data, [spell('own', 'key')]: 1 })));
    const start = () => createApp({ books: manager({ model: Thing, key: 'ownKey' }) });
    const text = (value) =>
      JSON.stringify(value, (_, item) =>
        item && typeof item === 'object' && !Array.isArray(item)
          ? Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))
          : item,
      );

    it(`with ${keys} keys, for the record and its draft`, () => {
      const { books } = start();
      const property = fc.property(record, (data) => {
        books.clear();
        const thing = books.set(data);
        return [thing, thing.$draft()].every(
          (each) => !each.$dirty && text(overTheWire(each)) === text(data),
        );
      });
      expect(() => fc.assert(property, { seed: 3, numRuns: 400 })).not.toThrow();
    });

    it(`with ${keys} keys, when it comes on top of another`, () => {
      const { books, next } = start();
      const property = fc.property(record, record, (first, second) => {
        books.clear();
        const thing = books.set(first);
        thing.$reload();
        next().ok(second);
        return !thing.$dirty && text(overTheWire(thing)) === text({ ...first, ...second });
      });
      expect(() => fc.assert(property, { seed: 3, numRuns: 400 })).not.toThrow();
    });
  }

  it('in the body of a PUT', () => {
    const { books, next } = createShop({ books: { model: Book } });
    const data = {
      id: '1',
      publishedOn: '1815-12-23T00:00:00',
      price: { amount: '1.50', tax: null },
      other: [{}],
    };
    books.set(data).$save();
    expect(next().text).toBe(JSON.stringify(data));
  });
});
