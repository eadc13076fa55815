import { createPool, edit, Entity, EntityManager, field, Model, original } from 'angularjs-entity-pool';
import { Tracker } from '../../lib/bindings/tracker.js';

class Store extends Model {
  quantity = 0;
}

class Book extends Entity {
  static fields = { stores: field.list(Store), author: field.one('authors'), soldOn: field.date() };
  #restocked = 0;
  stores = [];

  get title() {
    return this.name.toUpperCase();
  }

  isAvailable() {
    return this.stores.some((store) => store.quantity > 0);
  }

  restock() {
    this.stores[0].quantity++;
    return ++this.#restocked;
  }
}

class Author extends Entity {
  static fields = { books: field.many('books', { inverse: 'author' }) };

  get inStock() {
    return this.books.filter((book) => book.isAvailable());
  }
}

const settled = () => new Promise((resume) => setTimeout(resume));

describe("a binding's view", () => {
  let books, authors, emma, other, jane, sent;

  beforeEach(() => {
    sent = [];
    const fetch = async (url, { method, body }) => {
      sent.push([`${method} ${url}`, body && JSON.parse(body)]);
      return new Response(null, { status: 204 });
    };
    const managers = {
      books: EntityManager.extend({ model: Book, url: '/books', patch: true }),
      authors: EntityManager.extend({ model: Author, url: '/authors' }),
    };
    ({ books, authors } = createPool({ managers, fetch }).managers);
    jane = authors.set({ id: 5, name: 'Jane' });
    const stores = [{ quantity: 1 }, { quantity: 2 }];
    [emma, other] = ['Emma', 'Other'].map((name, at) =>
      books.set({ id: at + 1, name, authorId: 5, stores, soldOn: '2020-01-01T00:00:00Z' }),
    );
  });

  /** Renders as a framework would: at once, and again for each new view. */
  function mount(subject, render = () => {}) {
    const tracker = new Tracker(subject);
    const outputs = [];
    const stop = tracker.subscribe(() => outputs.push(render(tracker.getView())));
    outputs.push(render(tracker.getView()));
    return { outputs, stop, view: tracker.getView };
  }
  const viewOf = (subject) => mount(subject).view();

  it('looks like its object', () => {
    const [book, list] = [viewOf(emma), viewOf(jane.books)];
    expect([book instanceof Book, Array.isArray(list), Array.isArray(book.stores)]).toEqual([
      true,
      true,
      true,
    ]);
    expect([Object.keys(book), JSON.stringify(book)]).toEqual([Object.keys(emma), JSON.stringify(emma)]);
    expect([list.includes(emma), list.indexOf(viewOf(other)), [...list].length, list.$total]).toEqual([
      true,
      1,
      2,
      2,
    ]);
    expect(original(book)).toBe(emma);
    expect(list[0].author.books[0]).toBe(list[0]);
  });

  it('renders for what was read, be that a getter, a key, a date or a far relation, and for nothing else', () => {
    const { outputs } = mount(emma, (book) =>
      [book.title, 'note' in book, book.soldOn.getUTCDate(), book.author.books[1].name].join(),
    );
    edit(emma, (book) => book.stores.pop());
    edit(other, (book) => book.stores.pop());
    edit(emma, (book) => (book.name = 'emma'));
    expect(outputs.length).toBe(1);
    edit(emma, (book) => (book.name = 'New'));
    edit(emma, (book) => (book.note = ''));
    edit(emma, (book) => book.soldOn.setUTCDate(2));
    edit(other, (book) => (book.name = 'Far'));
    expect(outputs.slice(1)).toEqual([
      'NEW,false,1,Other',
      'NEW,true,1,Other',
      'NEW,true,2,Other',
      'NEW,true,2,Far',
    ]);
  });

  it('is replaced along the way to a change, and nowhere else, even by two changes before one rendering', () => {
    const tracker = new Tracker(jane.books);
    tracker.subscribe(() => {});
    const parts = () => {
      const list = tracker.getView();
      for (const book of list) for (const store of book.stores) void store.quantity;
      return [list, list[0], list[0].stores, list[0].stores[0], list[0].stores[1], list[1]];
    };
    const before = parts();
    edit(emma, (book) => book.stores[0].quantity++);
    edit(emma, (book) => (book.name = 'Unread'));
    expect(parts().map((part, at) => part === before[at])).toEqual([false, false, false, false, true, true]);
  });

  it('renders for any change once a method has been called, and gives views of the records in a result', () => {
    const { outputs } = mount(jane, (author) => author.inStock.map((book) => book.name).join());
    edit(other, (book) => (book.stores = []));
    edit(emma, (book) => (book.name = 'New'));
    expect(outputs).toEqual(['Emma,Other', 'Emma', 'New']);
  });

  it('makes an edit of an assignment, of an array method, and of a method that assigns', () => {
    const { outputs } = mount(emma, (book) => `${book.name} ${book.stores.map((store) => store.quantity)}`);
    const book = viewOf(emma);
    book.name = 'A';
    book.stores[1].quantity = 7;
    expect(book.restock()).toBe(1);
    book.stores.reverse();
    expect(outputs).toEqual(['Emma 1,2', 'A 1,2', 'A 1,7', 'A 2,7', 'A 7,2']);
  });

  it('never ends up inside a record', () => {
    const [book, [first, second]] = [viewOf(emma), emma.stores];
    const assignments = [
      () => (book.stores = [...book.stores]),
      () => edit(book, (b) => (b.stores = book.stores.filter(Boolean))),
      () => book.setData({ stores: [...book.stores] }),
      () => book.stores.push(book.stores.pop()),
    ];
    for (const assign of assignments) {
      assign();
      expect([emma.stores[0] === first, emma.stores[1] === second]).toEqual([true, true]);
    }
  });

  it('is accepted wherever a record is', async () => {
    const mary = authors.set({ id: 6 });
    emma.author = viewOf(mary);
    mary.books.push(viewOf(other));
    expect([emma.author === mary, mary.books[1] === other]).toEqual([true, true]);
    expect([books.set(viewOf(emma)) === emma, books.build({ author: viewOf(jane) }).author === jane]).toEqual(
      [true, true],
    );
    expect(Object.keys(emma.$diff(viewOf(other)))).toEqual(['id', 'name']);

    expect(await books.save(viewOf(emma))).toBe(emma);
    expect((await books.saveAll(viewOf(mary.books)))[1]).toBe(other);
    await books.save(viewOf(emma.$draft().setData({ name: 'Drafted' })));
    await books.delete(viewOf(other));
    expect([emma.name, emma.$dirty, other.$deleted]).toEqual(['Drafted', false, true]);
    expect(sent).toEqual([
      ['PATCH /books/1', { authorId: 6 }],
      ['PATCH /books/2', { authorId: 6 }],
      ['PATCH /books/1', { name: 'Drafted' }],
      ['DELETE /books/2', undefined],
    ]);
  });

  it('catches up with a change between its rendering and its subscription', () => {
    const tracker = new Tracker(emma);
    const early = tracker.getView();
    void early.author.name;
    jane.name = 'Changed';
    const listener = jasmine.createSpy();
    tracker.subscribe(listener);
    expect([listener.calls.count(), tracker.getView() === early]).toEqual([1, false]);
  });

  it('says when its subject should be asked for again', async () => {
    const listener = jasmine.createSpy();
    const tracker = new Tracker(emma);
    tracker.subscribe(listener);
    void tracker.getView().name;
    for (const step of [() => books.invalidate(1), () => books.clear()]) {
      step();
      await settled();
    }
    expect(listener.calls.allArgs()).toEqual([[true], [true]]);
  });

  it('lets go of the records that it no longer shows, and of all when it is stopped', async () => {
    const { stop } = mount(emma, (book) => book.author.name);
    const looksAt = (record) => {
      const get = jasmine.createSpy();
      Object.defineProperty(record, 'name', { get, enumerable: true });
      return async () => (get.calls.reset(), books.set({ id: 9 }), await settled(), get.calls.any());
    };
    const [isJaneWatched, isEmmaWatched] = [jane, emma].map(looksAt);
    expect(await isJaneWatched()).toBeTrue();
    edit(emma, (book) => (book.author = 6));
    edit(emma, (book) => book.stores.pop());
    expect([await isJaneWatched(), await isEmmaWatched()]).toEqual([false, true]);
    stop();
    expect(await isEmmaWatched()).toBeFalse();
  });
});
