import { edit, Entity, field, observe } from 'angularjs-entity-pool';
import { createApp, hasAngularJs, ids, manager, type, watch, withAngularJs } from '../../support/app.js';
import { Book, createShop } from '../../support/bookshop.js';
import { expectFailure } from '../../support/errors.js';

const EMMA = {
  id: 1,
  name: 'Emma',
  publishedOn: '1815-12-23',
  shelf: { row: 1 },
  editions: [{ copies: 1 }],
  price: { amount: 2, currency: { id: 'EUR', rate: 1.5 } },
  author: { id: 5, name: 'Jane' },
  tags: [{ id: 7, name: 'Novel' }],
  reviews: [{ id: 9, stars: 3, reader: { id: 6, name: 'Mary' } }],
};

function start(settings) {
  const shop = createShop(settings);
  const book = shop.books.set(EMMA);
  /** What `read` gave at each call of a listener, with repeats left out. */
  function hear(subject, read) {
    const heard = [];
    let last = JSON.stringify(read());
    observe(subject, () => {
      if (JSON.stringify(read()) !== last) heard.push(read());
      last = JSON.stringify(read());
    });
    return () => (shop.digest(), heard);
  }
  function spyOnChanges(subject) {
    const listener = jasmine.createSpy('listener');
    return Object.assign(listener, { stop: observe(subject, listener) });
  }
  return { ...shop, book, hear, spyOnChanges };
}

const EDITS = {
  'a value': (book) => (book.name = 'Persuasion'),
  'an added field': (book) => (book.extra = 1),
  'a deleted field': (book) => delete book.shelf,
  'a nested object': (book) => book.shelf.row++,
  'a nested list': (book) => book.editions.pop(),
  'a local field': (book) => (book.editions[0].open = true),
  'a date, in place': (book) => book.publishedOn.setDate(1),
  'a relation': (book) => (book.author = 6),
  'a related record': (book) => (book.author.name = 'A Lady'),
  'a relation of a nested model': (book) => (book.price.currency.rate = 2),
  "a relation's list": (book) => book.tags.pop(),
  "a row of a relation's list": (book) => book.reviews[0].stars++,
  'a record that such a row names': (book) => (book.reviews[0].reader.name = 'M.'),
};

describe('an observer of a record', () => {
  for (const [what, change] of Object.entries(EDITS)) {
    it(`hears once of ${what}, before edit returns`, () => {
      const { book, spyOnChanges, digest } = start();
      const listener = spyOnChanges(book);
      edit(book, change);
      expect(listener.calls.allArgs()).toEqual([[[book]]]);
      digest();
      expect(listener).toHaveBeenCalledTimes(1);
    });

    withAngularJs.it(`hears of a plain assignment to ${what} after the digest`, () => {
      const { book, spyOnChanges, digest } = start();
      const listener = spyOnChanges(book);
      change(book);
      digest();
      expect(listener).toHaveBeenCalledTimes(1);
    });
  }

  withAngularJs.it('hears of typing through ng-model, and edit shows in the template', () => {
    const { book, hear, render, injector } = start();
    const heard = hear(book, () => book.name);
    const input = render('<input ng-model="book.name">', { book }).element.firstChild;
    type(input, 'Typed');
    expect(heard()).toEqual(['Typed']);
    edit(book, (b) => (b.name = 'Edited'));
    injector.get('$browser').defer.flush();
    expect(input.value).toBe('Edited');
  });

  it('hears of setData and $revert at once', () => {
    const { book, spyOnChanges } = start();
    const listener = spyOnChanges(book);
    book.setData({ name: 'Other' }).$revert();
    expect(listener).toHaveBeenCalledTimes(2);
  });

  it('hears a load begin and end, and fail', () => {
    const { books, hear, next, digest } = start();
    const book = books.one(2);
    const heard = hear(book, () => [book.$loading, book.name, book.$error?.code]);
    next().ok({ id: 2, name: 'Dracula' });
    watch(book.$reload());
    digest();
    next().respond(500);
    expect(heard()).toEqual([
      [false, 'Dracula', undefined],
      [true, 'Dracula', undefined],
      [false, 'Dracula', 'http'],
    ]);
  });

  it('hears a save begin, be refused and succeed', () => {
    const { book, hear, next } = start();
    book.name = 'Taken';
    const heard = hear(book, () => [book.$saving, book.$dirty, book.$errors.name?.[0]]);
    watch(book.$save());
    next().respond(422, { errors: { name: ['Taken.'] } });
    expect(heard()).toEqual([
      [true, true, undefined],
      [false, true, 'Taken.'],
    ]);
    book.$save();
    next().respond(204);
    expect(heard().pop()).toEqual([false, false, undefined]);
  });

  it('hears of a save that fails before anything is sent', () => {
    const { book, hear, digest } = start();
    book.editions[0].copies = -1;
    const heard = hear(book, () => book.$error?.code);
    digest();
    watch(book.$save());
    expect(heard()).toEqual(['invalid']);
  });

  it('hears of a conflict, although no value has changed, and of its end', () => {
    const { book, books, hear } = start();
    book.name = 'Mine';
    const heard = hear(book, () => book.$conflicts.name?.theirs ?? 'none');
    for (const name of ['Theirs', 'Later']) {
      books.push({ type: 'set', data: { id: 1, name } });
      heard();
    }
    book.$resolve('name', 'mine');
    expect(heard()).toEqual(['Theirs', 'Later', 'none']);
  });

  it('hears of pushes to it and to its relations, with no digest of its own', () => {
    const { book, books, authors, reviews, spyOnChanges, digest, injector } = start();
    const listener = spyOnChanges(book);
    const steps = [
      () => authors.set({ id: 5, name: 'A Lady' }),
      () => reviews.set({ id: 10, bookId: 1 }),
      () => reviews.push({ type: 'set', data: { id: 10, stars: 1 } }),
      () => authors.push({ type: 'delete', id: 5 }),
      () => books.push({ type: 'delete', id: 1 }),
    ];
    for (const [done, step] of steps.entries()) {
      step();
      if (hasAngularJs) injector.get('$browser').defer.flush();
      else digest();
      expect(listener).toHaveBeenCalledTimes(done + 1);
    }
  });

  it('follows a relation to its new record, and leaves the old one', () => {
    const { book, authors, spyOnChanges } = start();
    const [jane, other] = [book.author, authors.set({ id: 8 })];
    const listener = spyOnChanges(book);
    edit(book, (b) => (b.author = other));
    listener.calls.reset();
    jane.setData({ name: 'Left' });
    expect(listener).not.toHaveBeenCalled();
    other.setData({ name: 'Followed' });
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('hears nothing of an idle digest, of the same data again, or of another book by its author', () => {
    const { book, books, spyOnChanges, digest } = start();
    const sibling = books.set({ id: 2, author: 5 });
    expect(ids(book.author.books)).toEqual([1, 2]);
    const listener = spyOnChanges(book);
    digest();
    books.set(EMMA);
    edit(sibling, (b) => (b.name = 'Other'));
    expect([book.$conflicts, book.$errors]).toEqual([{}, {}]);
    digest();
    expect(listener).not.toHaveBeenCalled();
  });

  it('sees a value of a foreign class change in place', () => {
    class Tally {
      count = 0;
      toJSON() {
        return this.count;
      }
    }
    class Shelf extends Entity {
      static fields = { tally: field.plain({ local: true }) };
      tally = new Tally();
    }
    const shelf = createApp({ shelves: manager({ model: Shelf }) }).shelves.set({ id: 1 });
    const listener = jasmine.createSpy();
    observe(shelf, listener);
    edit(shelf, ({ tally }) => tally.count++);
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('of a draft is apart from that of its record, until the draft is saved', () => {
    const { book, spyOnChanges, next } = start();
    const draft = book.$draft();
    const [ofBook, ofDraft] = [book, draft].map(spyOnChanges);
    edit(draft, (d) => (d.name = 'Drafted'));
    expect([ofBook.calls.count(), ofDraft.calls.count()]).toEqual([0, 1]);
    draft.$save();
    next().respond(204);
    expect([book.name, ofBook.calls.any()]).toEqual(['Drafted', true]);
  });

  it('works on a record that has no manager', () => {
    const book = Book.from({ id: 1, editions: [{}] });
    const listener = jasmine.createSpy();
    const stop = observe(book, listener);
    edit(book.editions[0], (edition) => edition.copies++);
    stop();
    expect(listener).toHaveBeenCalledTimes(1);
  });
});

describe('an observer of a list', () => {
  it('hears of its status, its rows and their data', () => {
    const { books, hear, next, digest } = start();
    const list = books.list();
    const heard = hear(list, () => `${list.$loading} ${list.$total} ${list.map((book) => book.name)}`);
    next().ok([{ id: 1 }, { id: 2, name: 'Dracula' }]);
    edit(list[1], (book) => (book.name = 'Carmilla'));
    books.push({ type: 'set', data: { id: 3, name: 'Ivanhoe' } });
    digest();
    books.push({ type: 'delete', id: 1 });
    expect(heard()).toEqual([
      'false 2 Emma,Dracula',
      'false 2 Emma,Carmilla',
      'false 3 Emma,Carmilla,Ivanhoe',
      'false 2 Carmilla,Ivanhoe',
    ]);
  });

  it('hears of a key that edit has assigned in another manager', () => {
    const { book, authors, hear } = start();
    const list = authors.set({ id: 8 }).books;
    const heard = hear(list, () => ids(list));
    edit(book, (b) => (b.authorId = 8));
    expect(heard()).toEqual([[1]]);
  });
});

describe('edit', () => {
  it('returns what its callback does, and tells of nested edits once, at the end', () => {
    const { book, hear } = start();
    const heard = hear(book, () => `${book.name} ${book.shelf.row}`);
    const result = edit(book, () => {
      edit(book, (b) => (b.name = 'A'));
      book.setData({ name: 'B' });
      return ++book.shelf.row;
    });
    expect([result, heard()]).toEqual([2, ['B 2']]);
  });

  it('takes a nested model, and a list whose items are assigned', () => {
    const { book, tags, spyOnChanges } = start();
    const listener = spyOnChanges(book);
    edit(book.editions[0], (edition) => edition.copies++);
    edit(book.tags, (list) => (list[0] = tags.set({ id: 8 })));
    expect([listener.calls.count(), book.tagIds]).toEqual([2, [8]]);
  });

  it('tells of what was done before its callback threw', () => {
    const { book, spyOnChanges } = start();
    const listener = spyOnChanges(book);
    const breakOff = (b) => {
      b.name = 'Half';
      throw new Error('Broken.');
    };
    expect(() => edit(book, breakOff)).toThrowError('Broken.');
    expect(listener).toHaveBeenCalledTimes(1);
  });
});

describe('observing', () => {
  it('calls a listener of many records once for a reply, with those that changed', () => {
    const { books, digest } = start();
    const rows = [2, 3, 4].map((id) => books.set({ id }));
    const listener = jasmine.createSpy();
    for (const row of rows) observe(row, listener);
    for (const id of [2, 4]) books.set({ id, name: 'New' });
    digest();
    expect(listener.calls.allArgs()).toEqual([[[rows[0], rows[2]]]]);
  });

  it("reports a listener's error, runs the others, and skips one that has just been stopped", () => {
    const { book, logged, spyOnChanges } = start();
    observe(book, () => {
      stopped.stop();
      throw new Error('Broken.');
    });
    const [stopped, other] = [spyOnChanges(book), spyOnChanges(book)];
    edit(book, EDITS['a value']);
    expect([logged.map(String), stopped.calls.count(), other.calls.count()]).toEqual([
      ['Error: Broken.'],
      0,
      1,
    ]);
  });

  it('looks only at what is observed, and at nothing once that has stopped', () => {
    const { books, book, spyOnChanges, digest } = start();
    const looks = { 1: 0, 2: 0 };
    for (const each of [book, books.set({ id: 2 })]) {
      Object.defineProperty(each, 'name', { enumerable: true, get: () => void looks[each.id]++ });
    }
    const stir = () => (books.set({ id: 3 }), digest());
    const listener = spyOnChanges(book);
    looks[1] = 0;
    stir();
    expect(looks).toEqual({ 1: 1, 2: 0 });
    listener.stop();
    listener.stop();
    stir();
    expect(looks).toEqual({ 1: 1, 2: 0 });
  });

  withAngularJs.it('leaves no watcher and no timer behind', () => {
    const { books, $rootScope, digest, hasTimers } = createApp();
    const stop = observe(books.set({ id: 1 }), () => {});
    digest();
    expect([$rootScope.$$watchers.length, hasTimers()]).toEqual([1, false]);
    stop();
    expect($rootScope.$$watchers.length).toBe(0);
  });

  it('says what it takes', () => {
    const { book, books } = start();
    expectFailure(() => observe({}, () => {}), 'config', 'a record or a live list');
    expectFailure(() => observe([book], () => {}), 'config', 'a record or a live list');
    expectFailure(() => observe(books.get(1), () => {}), 'config', 'one(id)');
    expectFailure(() => observe(book), 'config', 'a function');
    expectFailure(() => edit(null, () => {}), 'config', 'edit takes');
    expectFailure(() => edit(book, { name: 'x' }), 'config', 'a function');
  });
});
