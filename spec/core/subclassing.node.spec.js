// What real compilers make of classes is in spec/toolchains. These are the edges of `extend` and of functions as classes.
import { runInNewContext, runInThisContext } from 'node:vm';
import { createPool, Entity, EntityManager, field, Model, rails } from 'angularjs-entity-pool';
import { expectFailure } from '../support/errors.js';

/** A subclass as ES5 code writes one. `setUp` is the rest of its constructor. */
function byHand(Parent, setUp = () => {}) {
  function Book(...args) {
    Parent.apply(this, args);
    setUp(this);
  }
  Book.prototype = Object.create(Parent.prototype);
  Book.prototype.constructor = Book;
  return Object.setPrototypeOf(Book, Parent);
}

/** A class that stays native when the specs are compiled to ES5. */
const native = (Parent, body = '') =>
  runInThisContext(`(Parent) => class Native extends Parent { ${body} }`)(Parent);

const managerOf = (type) => createPool({ managers: { books: type } }).managers.books;

describe('extend', () => {
  it('gives each instance its own defaults, however deep', () => {
    const Money = Model.extend({ amount: 0 });
    const defaults = {
      size: { sides: [1] },
      addedOn: new Date(0),
      seen: new Set(),
      price: Money.from({ amount: 2 }),
    };
    const Book = Entity.extend(defaults);
    const [first, second] = [new Book(), new Book()];
    first.size.sides.push(2);
    first.addedOn.setTime(5);
    first.seen.add(1);
    first.price.amount = 3;
    expect([second.size, +second.addedOn, second.seen.size, second.price.amount]).toEqual([
      { sides: [1] },
      0,
      0,
      2,
    ]);
    expect(second.price).toBeInstanceOf(Money);
  });

  it('keeps methods and accessors out of the data', () => {
    const Book = Entity.extend({
      name: 'Emma',
      shout() {
        return this.title.toUpperCase();
      },
      get title() {
        return this.name;
      },
    });
    const book = Book.from({ id: 1, name: 'Walden' });
    expect([book.shout(), Object.keys(book).sort()]).toEqual(['WALDEN', ['id', 'name']]);
  });

  it("names the class in errors by the statics' name", () => {
    const Book = Entity.extend({}, { name: 'Book', fields: { addedOn: field.day() } });
    expect(() => Book.from({ addedOn: 'soon' })).toThrowError(/Book\.addedOn/);
  });

  it("shares a manager's members that have methods, and copies its plain ones", () => {
    const dialect = rails();
    const Books = EntityManager.extend({ model: Entity.extend(), url: '/books', dialect, recent: [] });
    const [first, second] = [managerOf(Books), managerOf(Books)];
    expect(first.dialect).toBe(dialect);
    expect(first.recent).not.toBe(second.recent);
  });

  it('goes above and below a native class, whose private fields work', () => {
    const Middle = native(Entity.extend({ name: 'Emma' }), '#reads = 0; read() { return ++this.#reads; }');
    const Book = Middle.extend({ pages: 3 });
    const book = managerOf(EntityManager.extend({ model: Book, url: '/books' })).set({ id: 1 });
    expect([book.name, book.pages, book.read(), book instanceof Middle]).toEqual(['Emma', 3, 1, true]);
  });

  it('refuses a function, a constructor, and fields among the members', () => {
    expectFailure(() => Entity.extend(function () {}), 'config', 'takes an object of members');
    expectFailure(() => Entity.extend({ constructor() {} }), 'config', 'takes no constructor');
    const Book = Entity.extend({ fields: { addedOn: field.day() } });
    expectFailure(() => Book.from({}), 'config', "extend's second argument");
  });
});

describe('a class that is a function', () => {
  it('can be the parent of a native class', () => {
    const Book = native(
      byHand(Entity, (book) => (book.name = 'Emma')),
      'pages = 3;',
    );
    const book = managerOf(EntityManager.extend({ model: Book, url: '/books' })).set({ id: 1 });
    expect([book.name, book.pages, book.$dirty]).toEqual(['Emma', 3, false]);
  });

  it('is told what to do when its parent is a native class', () => {
    expectFailure(() => byHand(native(Entity)).from({}), 'config', 'calls a native class', 'extend');
  });

  it('is refused when its prototype has lost its constructor', () => {
    const Book = byHand(Entity);
    Book.prototype = Object.create(Entity.prototype);
    expectFailure(() => Book.from({}), 'config', 'Book.prototype.constructor = Book');
    expectFailure(() => new Book(), 'config', 'Book.prototype.constructor = Book');
  });

  it('is refused when a default or its fields stand on its prototype', () => {
    const withShared = (members) => {
      const Book = byHand(Entity);
      Object.assign(Book.prototype, members);
      return () => Book.from({});
    };
    expectFailure(withShared({ stores: [] }), 'config', 'Set this.stores in the constructor');
    expectFailure(withShared({ fields: {} }), 'config', '.fields instead');
  });

  it('is refused as a manager when it does not call its base', () => {
    function Books() {}
    Books.prototype = Object.create(EntityManager.prototype, { constructor: { value: Books } });
    expectFailure(() => new Books().peek(1), 'config', 'EntityManager.call(this, $injector)');
  });
});

describe('data from another realm', () => {
  it('is copied and tracked as any other', () => {
    const Book = Entity.extend({}, { fields: { addedAt: field.date() } });
    const data = runInNewContext(
      '({ id: 1, size: { sides: [1] }, addedAt: new Date(0), seenAt: new Date(0) })',
    );
    const book = Book.from(data);
    expect([book.$dirty, book.addedAt]).toEqual([false, new Date(0)]);
    book.size.sides.push(2);
    book.seenAt.setTime(5);
    expect([data.size.sides.length, +data.seenAt]).toEqual([1, 0]);
    expect(Object.keys(book.$changes())).toEqual(['size', 'seenAt']);
  });
});
