import { field, Model } from 'angularjs-entity-pool';
import restangular from 'restangular';
import { createShop } from '../../support/bookshop.js';
import { watch } from '../../support/app.js';

class Price extends Model {
  static fields = { amount: field.number() };

  gross() {
    return this.amount * 2;
  }
}

class Offer extends Model {
  static keys = 'snake';
  static fields = { endsOn: field.day(), price: field.model(Price) };
  notes = [];

  get year() {
    return this.endsOn.getFullYear();
  }
}

function start(route, extend) {
  const shop = createShop({}, { modules: [restangular] });
  const Restangular = shop.injector.get('Restangular');
  Restangular.extendModel(route, (element) => extend(element, shop));
  return { ...shop, Restangular };
}

describe('mixInto on Restangular elements', () => {
  const OFFER = { id: 1, ends_on: '2020-03-01', price: { amount: '1.50' } };

  function load() {
    const app = start('offers', (element) => Offer.mixInto(element));
    const list = watch(app.Restangular.all('offers').getList());
    app.next('GET /offers').ok([OFFER]);
    return { ...app, offer: list.value[0] };
  }

  it('gives each the behaviour, nested models included', () => {
    const { offer, render } = load();
    const { element } = render('{{offer.year}} {{offer.price.gross()}} {{offer.getRestangularUrl()}}', {
      offer,
    });
    expect(element.textContent).toBe('2020 3 /offers/1');
  });

  it('lets Restangular send what came', () => {
    const { offer, next } = load();
    offer.put();
    expect(next('PUT /offers/1').body).toEqual(OFFER);
  });

  it('lets it send edits in wire form, from a copy too', () => {
    const { offer, Restangular, next } = load();
    for (const subject of [Restangular.copy(offer), offer]) {
      subject.endsOn = new Date(2021, 2, 2);
      subject.price.amount = 2;
      const saved = watch(subject.save());
      const { body } = next('PUT /offers/1');
      expect(body).toEqual({ id: 1, ends_on: '2021-03-02', price: { amount: '2.00' } });
      next().ok(body);
      expect(saved.value.year).toBe(2021);
    }
  });
});

describe('extendModel returning manager.set', () => {
  const pooling = () =>
    start('books', (element, { books }) => (element.fromServer ? books.set(element) : element));

  it('gives old code the pooled objects', () => {
    const { Restangular, books, authors, next, sent } = pooling();
    const list = watch(Restangular.all('books').getList());
    next().ok([{ id: 1, name: 'Emma', author: { id: 5, name: 'Jane' } }]);
    const one = watch(Restangular.one('books', 1).get());
    next().ok({ id: 1, name: 'Emma', publishedOn: '1815-12-23' });
    const mine = watch(books.get(1));

    expect(sent().length).toBe(2);
    expect([list.value[0] === mine.value, one.value === mine.value]).toEqual([true, true]);
    expect(mine.value.author).toBe(authors.peek(5));
  });

  it("saves none of Restangular's bookkeeping", () => {
    const { Restangular, next } = pooling();
    const one = watch(Restangular.one('books', 1).get());
    next().ok({ id: 1, name: 'Emma' });
    expect(one.value.$dirty).toBeFalse();
    one.value.$save();
    expect(next('PUT /books/1').body).toEqual({ id: 1, name: 'Emma' });
  });
});
