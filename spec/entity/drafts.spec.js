import { Entity, field, Model } from 'angularjs-entity-pool';
import { createApp, ids, manager, watch, hasAngularJs, looksEqual, withAngularJs } from '../support/app.js';
import { Book, createShop, Edition } from '../support/bookshop.js';

function start(settings = { patch: true }) {
  const shop = createShop({ books: settings });
  const book = shop.books.set({
    id: 1,
    name: 'Emma',
    year: 1815,
    price: { amount: '1.50', currency: { id: 'EUR', rate: 2 } },
    editions: [{ id: 1, printedOn: '1816-01-01' }],
    author: { id: 5 },
    tags: [1],
    reviews: [{ id: 9 }],
  });
  return { ...shop, book };
}

const copiers = {
  'a draft': (entity) => entity.$draft(),
  ...(hasAngularJs && { 'an angular.copy': (entity) => angular.copy(entity) }),
};

for (const [kind, copyOf] of Object.entries(copiers)) {
  describe(kind, () => {
    it('has the class, the nested behaviour and the pooled relations', () => {
      const { book } = start();
      book.editions[0].open = true;
      const copy = copyOf(book);
      expect([copy.constructor, copy.editions[0].constructor]).toEqual([Book, Edition]);
      expect([copy.price.inDollars(), copy.editions[0].open, copy.$new]).toEqual([3, true, false]);
      expect(copy.author).toBe(book.author);
      expect([ids(copy.tags), ids(copy.reviews)]).toEqual([[1], [9]]);
      expect(looksEqual(copy, book)).toBeTrue();
    });

    it('reaches the shared object only when its save succeeds', () => {
      const { book, next } = start();
      const [edition] = book.editions;
      const copy = copyOf(book);
      copy.editions[0].printedOn.setDate(2);
      watch(copy.$save());
      next().respond(500);
      expect([edition.printedOn.getDate(), book.$error, copy.$error.code]).toEqual([1, undefined, 'http']);

      const saved = watch(copy.$save());
      expect(next('PATCH /books/1').body).toEqual({ editions: [{ id: 1, printedOn: '1816-01-02' }] });
      expect(edition.printedOn.getDate()).toBe(1);
      next().respond(204);
      expect(saved.value).toBe(book);
      expect([edition.printedOn.getDate(), book.$dirty, copy.$dirty]).toEqual([2, false, false]);
      copy.editions[0].printedOn.setDate(3);
      expect(book.$dirty).toBeFalse();
    });

    it('undoes nothing that arrived after it was made', () => {
      const { book, books, next } = start({});
      const copy = copyOf(book).setData({ name: 'Mine' });
      books.set({ id: 1, year: 1816 });
      expect(copy.year).toBe(1815);
      copy.$save();
      expect(next('PUT /books/1').body).toEqual(jasmine.objectContaining({ name: 'Mine', year: 1816 }));
    });

    it('has a conflict of its own where that touches its edit', () => {
      const { book, books, open, next } = start();
      const copy = copyOf(book).setData({ name: 'Mine' });
      books.set({ id: 1, name: 'Theirs' });
      const refused = watch(copy.$save());
      expect(open()).toEqual([]);
      expect([refused.error.code, Object.keys(copy.$conflicts), book.$conflicts]).toEqual([
        'conflict',
        ['name'],
        {},
      ]);
      copy.$resolve('name', 'mine').$save();
      next().respond(204);
      expect(book.name).toBe('Mine');
    });

    it('settles the edits that it took over, and leaves later ones', () => {
      const { book, next } = start();
      book.name = 'Begun';
      const copy = copyOf(book).setData({ name: 'Finished' });
      book.year = 1900;
      copy.$save();
      expect(next().body).toEqual({ name: 'Finished' });
      next().respond(204);
      expect([book.name, book.$changes(), book.$conflicts]).toEqual(['Finished', { year: 1900 }, {}]);
    });

    it('shows on the shared object, whose edit was reverted meanwhile', () => {
      const { book, next } = start();
      const copy = copyOf(book.setData({ name: 'Begun' }));
      book.$revert();
      copy.$save();
      next().respond(204);
      expect([book.name, book.$dirty]).toEqual(['Begun', false]);
    });

    it('of a draft saves to the shared object', () => {
      const { book, next } = start();
      copyOf(book.$draft().setData({ name: 'Mine' })).$save();
      next().respond(204);
      expect([book.name, book.$dirty]).toEqual(['Mine', false]);
    });

    withAngularJs.it('of an older draft or copy undoes nothing either', () => {
      for (const older of [(book) => book.$draft(), (book) => angular.copy({ book }).book]) {
        const { book, books, next } = start();
        const master = older(book);
        books.set({ id: 1, year: 1816 });
        copyOf(master).setData({ name: 'Mine' }).$save();
        expect(next().body).toEqual({ name: 'Mine' });
        next().respond(204);
        expect([book.name, book.year, book.$dirty]).toEqual(['Mine', 1816, false]);
      }
    });

    it('of a form settles the edits of that form', () => {
      const { book, next } = start();
      const form = copyOf(book);
      for (const name of ['Mine', 'Mine again', 'Emma']) {
        copyOf(copyOf(form.setData({ name }))).$save();
        expect(next().body).toEqual({ name });
        next().respond(204);
        expect([book.name, form.name, form.$dirty]).toEqual([name, name, false]);
      }
    });

    it('of a form has no conflict with what that form has saved since', () => {
      const { book, next } = start();
      const form = copyOf(book).setData({ name: 'Saved' });
      const master = copyOf(form);
      form.$save();
      next().respond(204);
      copyOf(master).setData({ name: 'Later' }).$save();
      expect(next().body).toEqual({ name: 'Later' });
    });

    it('is new without its id, where the rest of the key came from the URL', () => {
      const { books, next } = createApp({
        books: manager({ key: ['shelfId', 'id'], url: '/shelves/:shelfId/books' }),
      });
      const list = books.list({ shelfId: 1 });
      next().ok([{ id: 5 }]);
      Object.assign(copyOf(list[0]), { id: undefined }).$save();
      expect(next().line).toBe('POST /shelves/1/books');
    });

    it('is new without its slug, but not while the input for that is empty', () => {
      const { books, sent } = createApp({ books: manager({ key: 'slug' }) });
      const copy = copyOf(books.set({ slug: 'emma' }));
      for (const slug of [undefined, '']) {
        const refused = watch(Object.assign(copy, { slug }).$save());
        expect([sent(), refused.error.code, copy.$new]).toEqual([[], 'bad-id', false]);
      }
      delete copy.slug;
      copy.$save();
      expect(sent()).toEqual(['POST /books']);
    });

    it('stays with its record when the key has been edited to that of another', () => {
      const { books, next } = createApp({ books: manager({ key: 'slug', patch: true }) });
      const [emma] = ['emma', 'ivanhoe'].map((slug) => books.set({ slug, name: slug }));
      copyOf(emma.setData({ slug: 'ivanhoe' })).$save();
      expect([next().line, next().body]).toEqual(['PATCH /books/emma', { slug: 'ivanhoe' }]);
    });

    it('of a new record with a chosen id is created', () => {
      const { books, sent } = createShop();
      copyOf(books.build({ id: 'chosen' })).$save();
      expect(sent()).toEqual(['POST /books']);
    });

    it('of a record with no manager is as clean as that', () => {
      expect(copyOf(Book.from({ id: 1, name: 'Emma' })).$dirty).toBeFalse();
    });

    it('becomes a new record when its id is taken away', () => {
      const { book, books, next } = start();
      const copy = copyOf(book);
      delete copy.id;
      copy.$save();
      const { body } = next('POST /books');
      expect(body).toEqual(jasmine.objectContaining({ name: 'Emma', author: 5 }));
      next().ok({ ...body, id: 2 });
      expect(books.peek(2)).toBe(copy);
      expect([book.id, ids(book.reviews), ids(copy.reviews)]).toEqual([1, [9], []]);
    });

    it('reloads and deletes the shared record', () => {
      const { book, next } = start();
      const copy = copyOf(book).setData({ name: 'Mine' });
      copy.$reload();
      next().ok({ id: 1, year: 1816 });
      expect([copy.name, copy.year, book.name, book.year]).toEqual(['Mine', 1816, 'Emma', 1816]);
      copy.$delete();
      next('DELETE /books/1').respond(204);
      expect([book.$deleted, copy.$deleted]).toEqual([true, true]);
    });

    it('gets the read-only fields of a nested model from the reply', () => {
      class Line extends Model {
        static fields = { total: field.number({ readOnly: true }) };
      }
      class Order extends Entity {
        static fields = { line: field.model(Line) };
      }
      const { books, next } = createApp({ books: manager({ model: Order }) });
      const copy = copyOf(books.set({ id: 1, line: { count: 1, total: 5 } }));
      copy.setData({ line: { count: 2 } }).$save();
      expect(next().body).toEqual({ id: 1, line: { count: 2 } });
      next().ok({ id: 1, line: { count: 2, total: 10 } });
      expect([copy.line.total, books.peek(1).line.total, copy.$dirty]).toEqual([10, 10, false]);
    });
  });
}

describe('a draft', () => {
  let made = 0;
  class Note extends Model {
    serial = ++made;
  }
  class Form extends Entity {
    static fields = { notes: field.list(Note), view: field.plain({ local: true }) };
    #secret = 'kept';
    stamp = { serial: ++made };
    loose = Note.from();
    view = { tab: 1 };
    secret = () => `${this.#secret} by ${this.name}`;
  }

  withAngularJs.it('has the very defaults of its record, and shares none', () => {
    const { books } = createApp({ books: manager({ model: Form }) });
    const form = books.set({ id: 1, notes: [{}] });
    const draft = form.$draft();
    expect(angular.equals(draft, form)).toBeTrue();
    expect([draft.$dirty, draft.loose.constructor]).toEqual([false, Note]);
    for (const name of ['stamp', 'loose', 'view', 'notes']) expect(draft[name]).not.toBe(form[name]);
  });

  it('has private fields and arrow functions of its own', () => {
    const { books } = createApp({ books: manager({ model: Form }) });
    expect(books.build({ name: 'one' }).$draft().setData({ name: 'two' }).secret()).toBe('kept by two');
  });

  it('of a new record creates that record', () => {
    const { books, next } = createShop();
    const book = books.build({ name: 'Begun', editions: [{}] });
    const saved = watch(book.$draft().setData({ name: 'Finished' }).$save());
    expect(next().body).toEqual({ name: 'Finished', editions: [{ copies: 0 }] });
    next().ok({ id: 7 });
    expect(saved.value).toBe(book);
    expect([book.id, book.name, book.$dirty]).toEqual([7, 'Finished', false]);
  });

  it('takes over open conflicts', () => {
    const { book, books } = start();
    book.name = 'Mine';
    books.set({ id: 1, name: 'Theirs' });
    const draft = book.$draft();
    expect(Object.keys(draft.$conflicts)).toEqual(['name']);
    draft.$resolve('name', 'theirs');
    expect(Object.keys(book.$conflicts)).toEqual(['name']);
  });
});

describe('a spread', () => {
  it('makes a duplicate under a chosen id, which shares no nested model', () => {
    const { book, books, next } = start();
    books.create({ ...book, id: 2 });
    const { body } = next('POST /books');
    expect([body.id, body.name, body.editions, body.author]).toEqual([2, 'Emma', book.toJSON().editions, 5]);
    next().ok(body);
    expect(books.peek(2).price).not.toBe(book.price);
  });
});

withAngularJs.describe('angular.copy', () => {
  it('restores a record from a backup', () => {
    const { book, books } = start();
    const backup = angular.copy(book);
    book.setData({ name: 'Other', price: { amount: 9 }, author: 6 });
    angular.copy(backup, book);
    expect([book.$dirty, book.author.id, book.price.inDollars()]).toEqual([false, 5, 3]);
    expect(books.peek(1)).toBe(book);
  });

  it('of a new record is another new record', () => {
    const { books, next } = createShop();
    const book = books.build({ name: 'Template' });
    angular.copy(book).$save();
    next('POST /books').ok({ id: 7 });
    expect([book.$new, books.peek(7).name]).toEqual([true, 'Template']);
  });
});

describe('a draft that has taken over a new row', () => {
  it("gives that row's id to no other, though it has caught up twice", () => {
    const { books, next } = createApp();
    const book = books.set({ id: 1, stores: [] });
    book.stores.push({ name: 'Bath' });
    book.$save();
    const draft = book.$draft();
    const saved = { id: 1, stores: [{ id: 7, name: 'Bath' }] };
    next().ok(saved);
    draft.$reload();
    next().ok(saved);

    draft.stores.push({ name: 'York' });
    draft.$save();
    expect(next().body.stores).toEqual([{ id: 7, name: 'Bath' }, { name: 'York' }]);
  });
});
