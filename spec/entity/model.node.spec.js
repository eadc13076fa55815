import { Entity, field, Model } from 'angularjs-entity-pool';
import { expectFailure } from '../support/errors.js';

class Money extends Model {
  static fields = { amount: field.number() };
  amount = 0;
  currency = 'EUR';

  double() {
    return this.amount * 2;
  }
}

class Store extends Model {
  quantity = 0;
}

class Book extends Model {
  static fields = { price: field.model(Money), stores: field.list(Store) };
  name = '';
  labels = [];
}

const modelWith = (fields, keys) =>
  class Thing extends Model {
    static fields = fields;
    static keys = keys;
  };

describe('a model', () => {
  it('works with no AngularJS', () => {
    expect(globalThis.angular).toBeUndefined();
    const money = Money.from({ amount: 2 });
    expect(money).toBeInstanceOf(Money);
    expect(money.constructor).toBe(Money);
    expect(money.double()).toBe(4);
    expect(Reflect.ownKeys(money)).toEqual(['amount', 'currency']);
  });

  it('points from new to from', () => {
    expectFailure(() => new Money({ amount: 1 }), 'config', `${Money.name}.from(data)`);
    expect(new Money().toJSON()).toEqual({ amount: 0, currency: 'EUR' });
  });

  it('takes objects alone as data', () => {
    for (const data of [null, 'text', [1]]) expectFailure(() => Money.from(data), 'config', 'Money');
  });

  it('has fresh defaults, and keeps nothing of the data', () => {
    Book.from().labels.push('x');
    expect(Book.from().labels).toEqual([]);

    const data = { labels: [{ text: 'a' }] };
    Book.from(data).labels[0].text = 'b';
    expect(data.labels[0].text).toBe('a');
  });

  it('merges in setData, where undefined skips and null clears', () => {
    const book = Book.from({ name: 'Emma', year: 1815, size: { width: 1, height: 2 }, labels: [1, 2] });
    expect(book.setData({ name: undefined, year: null, size: { width: 3 }, labels: [9] })).toBe(book);
    expect(book.toJSON()).toEqual({ name: 'Emma', year: null, size: { width: 3, height: 2 }, labels: [9] });
  });

  it('is left as it was by data with one bad value', () => {
    const book = Book.from({ name: 'Emma', price: { amount: 1 } });
    const data = { name: 'New', price: { currency: 'USD', amount: 'lots' } };
    expectFailure(() => book.setData(data), 'invalid', `${Money.name}.amount`, '"lots"');
    expect([book.name, book.price.currency]).toEqual(['Emma', 'EUR']);
  });

  it('keeps both a method and data of the same name', () => {
    const data = JSON.parse('{"amount":1,"currency":"EUR","double":7,"toJSON":1,"__proto__":{"x":1}}');
    const money = Money.from(data);
    expect(money.double()).toBe(2);
    expect(money.x).toBeUndefined();
    expect(JSON.parse(JSON.stringify(money))).toEqual(data);
  });

  it('reports a value that contains itself', () => {
    const book = Book.from();
    book.labels.push(book.labels);
    expectFailure(() => book.toJSON(), 'limit', 'contains itself');
  });
});

describe('field.number', () => {
  const Thing = modelWith({ value: field.number() });

  for (const [wire, value, edit, edited] of [
    ['12.50', 12.5, 13, '13.00'],
    ['12.50', 12.5, 0.125, '0.125'],
    ['007', 7, 8, '8'],
    ['1e3', 1000, 2, '2'],
    [12.5, 12.5, 13, 13],
    ['', null, 1.5, '1.5'],
    [null, null, 1, 1],
    ['1.0', 1, null, null],
  ]) {
    it(`reads ${JSON.stringify(wire)}, and writes ${edit} in its style`, () => {
      const thing = Thing.from({ value: wire });
      expect(thing.value).toBe(value);
      expect(thing.toJSON()).toEqual({ value: wire });
      thing.value = edit;
      expect(thing.toJSON()).toEqual({ value: edited });
    });
  }

  it('refuses what it would misread', () => {
    for (const value of ['1,5', '0x10', '12 EUR', true, [], '9007199254740993']) {
      expectFailure(() => Thing.from({ value }), 'invalid', 'Thing.value');
    }
  });
});

describe('nested models', () => {
  it('have their behaviour and defaults', () => {
    const book = Book.from({ price: { amount: '2.50' }, stores: [{ name: 'North' }] });
    expect(book.price.double()).toBe(5);
    expect(book.stores[0]).toBeInstanceOf(Store);
    expect(book.toJSON().price).toEqual({ amount: '2.50', currency: 'EUR' });
    expect(book.toJSON().stores).toEqual([{ name: 'North', quantity: 0 }]);
  });

  it('are filled in place by setData, and cleared by null', () => {
    const book = Book.from({ price: { amount: 1, currency: 'USD' } });
    const { price } = book;
    book.setData({ price: { amount: 2 } });
    expect(book.price).toBe(price);
    expect(price.toJSON()).toEqual({ amount: 2, currency: 'USD' });
    expect(book.setData({ price: null }).price).toBeNull();
  });

  it('may be given as instances', () => {
    const price = Money.from();
    expect(Book.from({ price }).price).toBe(price);
  });

  it('leave a default that is a shared constant alone', () => {
    for (const FREE of [Money.from(), Object.freeze(Money.from())]) {
      class Gift extends Book {
        price = FREE;
      }
      expect(Gift.from({ price: { amount: 5 } }).price.amount).toBe(5);
      expect(FREE.amount).toBe(0);
    }
  });

  it('refuse data of another shape', () => {
    expectFailure(() => Book.from({ price: 5 }), 'invalid', `${Book.name}.price`, 'expected an object');
    expectFailure(() => Book.from({ stores: {} }), 'invalid', `${Book.name}.stores`, 'array of objects');
    expectFailure(() => Book.from({ stores: ['North'] }), 'invalid', `${Book.name}.stores`);
  });

  it('can form a tree', () => {
    class Section extends Model {
      static fields = { parts: field.list(this) };
    }
    const data = { parts: [{ parts: [{ title: 'Deep' }] }] };
    expect(Section.from(data).parts[0].parts[0]).toBeInstanceOf(Section);
    expect(Section.from(data).toJSON()).toEqual(data);
  });
});

describe('field.custom', () => {
  const words = { read: (text) => text.split(/, */), write: (list) => list.join(',') };
  const Thing = modelWith({ words: field.custom(words) });

  it('converts both ways, and sends an untouched value as it came', () => {
    const thing = Thing.from({ words: 'a, b' });
    expect(thing.words).toEqual(['a', 'b']);
    expect(thing.toJSON()).toEqual({ words: 'a, b' });
    thing.words.push('c');
    expect(thing.toJSON()).toEqual({ words: 'a,b,c' });
  });

  it('is never given null', () => {
    expect(Thing.from({ words: null }).toJSON()).toEqual({ words: null });
  });

  it('names the class, field and value when read throws', () => {
    expectFailure(() => Thing.from({ words: 5 }), 'invalid', 'Thing.words cannot be 5');
  });
});

describe('the options of a field', () => {
  const kinds = {
    plain: [(options) => field.plain(options), 'text'],
    number: [(options) => field.number(options), '1.50'],
    date: [(options) => field.date(options), '2020-03-01T10:00:00+01:00'],
    day: [(options) => field.day(options), '2020-03-01'],
    model: [(options) => field.model(Store, options), { quantity: 1 }],
    list: [(options) => field.list(Store, options), [{ quantity: 1 }]],
    custom: [(options) => field.custom({ read: (n) => n / 100, write: (n) => n * 100, ...options }), 150],
  };

  for (const [kind, [make, wire]] of Object.entries(kinds)) {
    const expected = () => modelWith({ value: make() }).from({ value: wire }).value;

    it(`${kind} takes wire`, () => {
      const thing = modelWith({ value: make({ wire: 'THE-VALUE' }) }).from({ 'THE-VALUE': wire });
      expect(Object.keys(thing)).toEqual(['value']);
      expect(thing.value).toEqual(expected());
      expect(thing.toJSON()).toEqual({ 'THE-VALUE': wire });
    });

    it(`${kind} takes readOnly`, () => {
      const thing = modelWith({ value: make({ readOnly: true }) }).from({ value: wire, other: 1 });
      expect(thing.value).toEqual(expected());
      expect(thing.toJSON()).toEqual({ other: 1 });
    });

    it(`${kind} takes local`, () => {
      const thing = modelWith({ value: make({ local: true }) }).from({ value: wire, other: 1 });
      expect(thing.value).toBe(wire);
      expect(thing.toJSON()).toEqual({ other: 1 });
    });
  }

  it('hold inside a nested model', () => {
    const Inner = modelWith({ total: field.plain({ readOnly: true }), open: field.plain({ local: true }) });
    const outer = modelWith({ items: field.list(Inner) }).from({ items: [{ a: 1, total: 2, open: true }] });
    expect(outer.toJSON()).toEqual({ items: [{ a: 1 }] });
  });
});

describe('static fields', () => {
  it('are inherited, extended and overridden, with no effect on the parent', () => {
    class Offer extends Money {
      static fields = { discount: field.number() };
    }
    class Rumour extends Offer {
      static fields = { amount: field.plain() };
    }
    const data = { amount: '1', discount: '2' };
    const read = (type) => [type.from(data).amount, type.from(data).discount];
    expect([Rumour, Offer, Money].map(read)).toEqual([
      ['1', 2],
      [1, 2],
      [1, '2'],
    ]);
  });

  it('are checked', () => {
    expectFailure(() => modelWith({ at: field.date }).from(), 'config', 'Thing.fields.at');
    expectFailure(() => field.model(undefined), 'config', 'defined before');
    expectFailure(() => field.custom({ read: String }), 'config', 'write');
    expectFailure(() => modelWith({}, 'kebab').from(), 'config', 'Thing.keys');
  });
});

describe('static keys', () => {
  it('spell snake case, in nested models too, but not inside plain maps', () => {
    const Thing = modelWith({ mainStore: field.model(Store) }, 'snake');
    const data = {
      page_count: 1,
      line_1: 'a',
      by_day: { new_year: 1 },
      main_store: { quantity: 1, zip_code: 'x' },
    };
    const thing = Thing.from(data);
    expect([thing.pageCount, thing.line1, thing.mainStore.zipCode]).toEqual([1, 'a', 'x']);
    expect(thing.byDay).toEqual({ new_year: 1 });
    thing.coverURL = 'c';
    expect(thing.toJSON()).toEqual({ ...data, cover_url: 'c' });
  });

  it('spell Pascal case', () => {
    const data = { ID: 1, PageCount: 2, ISBNCode: 'x' };
    const thing = modelWith({}, 'pascal').from(data);
    expect({ ...thing }).toEqual({ id: 1, pageCount: 2, isbnCode: 'x' });
    thing.newField = 3;
    expect(thing.toJSON()).toEqual({ ...data, NewField: 3 });
  });

  it('let a nested class have its own', () => {
    const Thing = modelWith({ innerPart: field.model(modelWith({}, 'pascal')) }, 'snake');
    expect(Thing.from({ innerPart: { zipCode: 1 } }).toJSON()).toEqual({ inner_part: { ZipCode: 1 } });
  });

  it('respell a nested model that was made apart', () => {
    const thing = modelWith({ store: field.model(Store) }, 'snake').from();
    thing.store = Store.from({ zipCode: 'x' });
    expect(thing.toJSON()).toEqual({ store: { quantity: 0, zip_code: 'x' } });
  });
});

describe('an entity with no manager', () => {
  class Author extends Entity {}
  class Novel extends Entity {
    static fields = {
      author: field.one('authors'),
      readers: field.many('authors'),
      critics: field.many('authors', { inverse: 'novel' }),
    };
    name = '';
    author = null;
    readers = [];
    critics = [];
  }

  it('has its data as its baseline', () => {
    const novel = Novel.from({ id: 1, name: 'Emma' });
    expect([novel.$dirty, novel.$new, novel.$loaded, Novel.from().$new]).toEqual([false, false, true, true]);
    novel.name = 'Persuasion';
    expect(novel.$changes()).toEqual({ name: 'Persuasion' });
    expect(novel.$revert().name).toBe('Emma');
  });

  it('holds the related records that it is given, saved or not, and so does its draft', () => {
    const [jane, unsaved] = [Author.from({ id: 5 }), Author.from()];
    const novel = Novel.from({ author: jane, readers: [jane], critics: [unsaved] });
    expect([novel.authorId, novel.readerIds]).toEqual([5, [5]]);
    novel.readers.push(unsaved);

    for (const each of [novel, novel.$draft()]) {
      expect(each.author).toBe(jane);
      expect([...each.readers]).toEqual([jane, unsaved]);
      expect(each.critics[0]).toBe(unsaved);
    }
  });

  it('says what needs a manager', () => {
    expectFailure(() => Novel.from({ authorId: 5 }).author, 'config', 'no manager', 'author');
    expectFailure(() => Novel.from({ readerIds: [5] }).readers, 'config', 'no manager');
    expectFailure(() => Novel.from().$save(), 'config', 'no manager');
  });
});
