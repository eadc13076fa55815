import { Entity, field, mix, Model } from 'angularjs-entity-pool';
import { expectFailure } from '../support/errors.js';

class Shippable {
  static fields = { shippedOn: field.day() };
  parcels = [];

  get shipped() {
    return !!this.shippedOn;
  }

  label() {
    return 'shippable';
  }
}

class Priced extends Model {
  static fields = { price: field.number() };
  price = 0;

  gross() {
    return this.price * 2;
  }

  label() {
    return 'priced';
  }
}

describe('mix', () => {
  class Book extends mix(Entity, Shippable, Priced) {
    static fields = { pages: field.number() };

    label() {
      return `${super.label()} book`;
    }
  }

  it('brings methods, getters, defaults and fields, and a later mixin wins', () => {
    const book = Book.from({ id: 1, price: '1.50', pages: '3', shippedOn: '2020-03-01' });
    expect(book).toBeInstanceOf(Entity);
    expect([book.gross(), book.pages, book.shipped, book.label()]).toEqual([3, 3, true, 'priced book']);
    book.parcels.push(1);
    expect(book.$changes()).toEqual({ parcels: [1] });
    expect(Book.from().parcels).toEqual([]);
  });

  it("brings a mixin's parents, and keeps the base's fields", () => {
    class Fragile extends Shippable {}
    const item = mix(Priced, Fragile).from({ price: '2', shippedOn: '2020-03-01' });
    expect([item.gross(), item.shipped, item.label()]).toEqual([4, true, 'shippable']);
  });

  it('changes neither the base nor the mixins', () => {
    expect('gross' in Entity.prototype).toBeFalse();
    expect('$save' in Priced.prototype).toBeFalse();
    expect(Entity.fields).toEqual({});
    expectFailure(() => new Book({}), 'config', `${Book.name}.from`);
  });
});

describe('mixInto', () => {
  class Order extends mix(Model, Shippable) {
    static keys = 'snake';
    static fields = {
      lines: field.list(Priced),
      total: field.plain({ readOnly: true }),
      open: field.plain({ local: true }),
      buyer: field.one('buyers'),
    };
    open = false;
  }
  const wire = () => ({ shipped_on: '2020-03-01', lines: [{ price: '1.50' }], buyer: { id: 1 } });
  const sent = (object) => JSON.parse(JSON.stringify(object));

  it('gives the behaviour in place, to nested models too', () => {
    const object = wire();
    const [line] = object.lines;
    expect(Order.mixInto(object)).toBe(object);
    expect(object).toBeInstanceOf(Order);
    expect([object.shipped, line.gross(), object.parcels, object.open]).toEqual([true, 3, [], false]);
    expect(object.buyer).toEqual({ id: 1 });
  });

  it("keeps the keys' spelling, and answers to the class's names too", () => {
    const order = Order.mixInto(wire());
    expect(order.shipped_on).toEqual(new Date(2020, 2, 1));
    order.shippedOn = null;
    expect(order.shipped_on).toBeNull();
  });

  it('sends what came, and edits in its style', () => {
    const order = Order.mixInto({ ...wire(), total: 3 });
    expect(sent(order)).toEqual(wire());
    order.shippedOn = new Date(2020, 2, 2);
    order.lines[0].price = 2;
    order.parcels.push(1);
    expect(sent(order)).toEqual({
      ...wire(),
      shipped_on: '2020-03-02',
      lines: [{ price: '2.00' }],
      parcels: [1],
    });
  });

  it('writes a declared field that did not come', () => {
    const order = Order.mixInto({});
    order.shippedOn = new Date(2020, 2, 2);
    expect(sent(order)).toEqual({ shipped_on: '2020-03-02' });
  });

  it('ignores null, and takes arrays', () => {
    expect([Order.mixInto(null), Order.mixInto(undefined)]).toEqual([null, undefined]);
    expect(Order.mixInto({ lines: null }).lines).toBeNull();
    expect(Priced.mixInto([{ price: 1 }, null])[0].gross()).toBe(2);
  });

  it("keeps the object's own class, and that class's way of sending it", () => {
    class Resource {
      secret = 1;
      price = '1.50';

      toJSON() {
        return { price: this.price };
      }
    }
    const item = Priced.mixInto(new Resource());
    expect(item).toBeInstanceOf(Resource);
    expect(item.gross()).toBe(3);
    expect(sent(item)).toEqual({ price: '1.50' });
    expect('gross' in new Resource()).toBeFalse();
  });

  it('converts once, however often it is called', () => {
    class Cents extends Model {
      static fields = { value: field.custom({ read: (n) => n / 100, write: (n) => n * 100 }) };
    }
    for (const object of [{}, new (class {})()]) {
      object.value = 200;
      expect(Cents.mixInto(Cents.mixInto(object)).value).toBe(2);
      expect(sent(object)).toEqual({ value: 200 });
    }
  });

  it('refuses a bad value', () => {
    expectFailure(() => Order.mixInto({ shipped_on: '03/04/2020' }), 'invalid', `${Order.name}.shippedOn`);
  });
});
