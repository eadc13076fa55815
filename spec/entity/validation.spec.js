import { watch } from '../support/app.js';
import { Book, createShop } from '../support/bookshop.js';
import { expectFailure } from '../support/errors.js';

class StrictBook extends Book {
  validate() {
    return {
      name: [!this.name && 'Give a name.', /^\s/.test(this.name) && 'No leading space.'],
      authorId: this.authorId === null && 'Pick an author.',
      $record: this.from > this.to && 'The years are reversed.',
    };
  }
}

describe('validate', () => {
  const start = (model = StrictBook) => createShop({ books: { model } });

  it('fills $errors and $valid as the record is edited', () => {
    const book = start().books.set({ id: 1, name: 'Emma' });
    expect([book.$valid, book.$errors]).toEqual([true, {}]);
    book.setData({ name: '', author: null, from: 2, to: 1 });
    expect(book.$valid).toBeFalse();
    expect(book.$errors).toEqual({
      name: ['Give a name.'],
      author: ['Pick an author.'],
      $record: ['The years are reversed.'],
    });
    expect(book.$revert().$valid).toBeTrue();
  });

  it('applies the rules of nested models, also to plain data in their place', () => {
    const book = start().books.set({ id: 1, name: 'Emma', editions: [{}, { copies: -1 }] });
    book.editions.push({ copies: -2 });
    expect(book.$errors).toEqual({ 'editions.1.copies': ['Too few.'], 'editions.2.copies': ['Too few.'] });
  });

  it('stops a save before any request', () => {
    const { books, sent } = start();
    const book = books.build();
    const saved = watch(book.$save());
    expect(sent()).toEqual([]);
    expect([saved.error.code, saved.error.errors]).toEqual(['invalid', { name: ['Give a name.'] }]);
    expect(book.$saving).toBeFalse();
  });

  it('cannot pass by returning text or a promise', () => {
    for (const result of ['Wrong.', ['Wrong.'], Promise.resolve({ name: 'Wrong.' })]) {
      const { books } = start(
        class extends Book {
          validate() {
            return result;
          }
        },
      );
      expectFailure(() => books.build().$valid, 'config', '.validate');
    }
  });
});

describe("the server's errors", () => {
  function refuse(data, errors, { status = 422, model = Book } = {}) {
    const shop = createShop({ books: { model } });
    const book = shop.books.set({ id: 1, name: 'Emma', ...data });
    const saved = watch(book.$save());
    shop.next().respond(status, errors);
    return { ...shop, book, error: saved.error };
  }

  for (const status of [400, 422]) {
    it(`of a ${status} join those of the class, until their field is edited`, () => {
      const { book, error } = refuse(
        { year: 1 },
        { errors: { name: ['Taken.'], year: ['Early.'] } },
        { status, model: StrictBook },
      );
      expect([error.code, error.errors, book.$valid]).toEqual(['invalid', book.$errors, false]);
      book.author = null;
      expect(book.$errors).toEqual({ name: ['Taken.'], year: ['Early.'], author: ['Pick an author.'] });
      book.name = 'Other';
      expect(Object.keys(book.$errors)).toEqual(['author', 'year']);
    });
  }

  it('are all reachable, on the child where that can be told', () => {
    const errors = { 'editions.isbn': ['Taken.'], base: ['Closed.'] };
    expect(refuse({ editions: [{ isbn: 'a' }] }, errors).book.$errors).toEqual({
      'editions.0.isbn': ['Taken.'],
      $record: ['Closed.'],
    });
    const { book } = refuse({ editions: [{ isbn: 'a' }, { isbn: 'b' }] }, errors);
    expect(book.$errors).toEqual({ 'editions.isbn': ['Taken.'], $record: ['Closed.'] });
    book.editions[1].isbn = 'c';
    expect(book.$errors).toEqual({});
  });

  it('are filed by property, however the server spells the path', () => {
    const { book } = refuse(
      {
        publishedOn: '2020-03-01',
        authorId: 1,
        price: { currencyId: 'EUR' },
        editions: [{}, { printedOn: null }],
      },
      {
        errors: {
          PublishedOn: ['a'],
          author_id: ['b'],
          'price.currency_id': ['c'],
          'Editions[1].PrintedOn': ['d'],
        },
      },
    );
    expect(book.$errors).toEqual({
      publishedOn: ['a'],
      author: ['b'],
      'price.currency': ['c'],
      'editions.1.printedOn': ['d'],
    });
  });

  it('about the record, or a field that it lacks, end with any edit', () => {
    const { book } = refuse({}, { errors: { base: ['Closed.'], captcha: ['Wrong.'] } });
    expect(Object.keys(book.$errors)).toEqual(['$record', 'captcha']);
    expect(book.setData({ name: 'Other' }).$valid).toBeTrue();
  });

  it('do not stop another try', () => {
    const { book, next } = refuse({}, { errors: { name: ['Taken.'] } });
    book.$save();
    next().respond(204);
    expect([book.$errors, book.$error]).toEqual([{}, undefined]);
  });

  it('are not shown for a value that was retyped meanwhile', () => {
    const { books, next } = createShop();
    const book = books.build({ name: 'Emma' });
    watch(book.$save());
    const request = next();
    book.name = 'Other';
    request.respond(422, { errors: { name: ['Taken.'] } });
    expect(book.$errors).toEqual({});
  });

  it('stay on the draft that was refused', () => {
    const { books, next } = createShop();
    const book = books.set({ id: 1, name: 'Emma' });
    const draft = book.$draft().setData({ name: 'Other' });
    watch(draft.$save());
    next().respond(422, { errors: { name: ['Taken.'] } });
    expect([draft.$errors, book.$errors]).toEqual([{ name: ['Taken.'] }, {}]);
  });

  it('may have any name', () => {
    const { book } = refuse({}, '{"errors":{"__proto__":["a"],"constructor":["b"]}}');
    expect(Object.entries(book.$errors)).toEqual([
      ['__proto__', ['a']],
      ['constructor', ['b']],
    ]);
  });

  it('follow their row when it moves, and go when it is removed', () => {
    const editions = [1, 2, 3].map((id) => ({ id, copies: 5 }));
    const { book } = refuse({ editions }, { errors: { 'editions.1.copies': ['Too many.'] } });
    book.editions.shift();
    expect(book.$errors).toEqual({ 'editions.0.copies': ['Too many.'] });
    book.editions.shift();
    expect(book.$errors).toEqual({});
  });
});
