import { type } from '../../support/app.js';
import { createShop } from '../../support/bookshop.js';

/** Draws one control for a book, and gives its element and its `ngModel`. */
function bind(template, data = { authorId: 5 }, settings) {
  const shop = createShop(settings);
  const book = shop.books.set({ id: 1, name: 'Emma', ...data });
  const control = shop.render(template, { book }).element.firstChild;
  const saved = () => (book.$save(), shop.next().body);
  return { ...shop, book, control, ngModel: angular.element(control).controller('ngModel'), saved };
}

describe('Text that is typed into a relation', () => {
  for (const model of ['book.author', 'book.authorId']) {
    it(`stays in ${model}, through news from the server, and is not sent`, () => {
      const { book, books, control, saved, digest } = bind(`<input ng-model="${model}">`);
      type(control, 'Bo');
      books.set({ id: 1, name: 'Theirs', authorId: 5 });
      digest();
      expect([control.value, book.author]).toEqual(['Bo', 'Bo']);
      expect(saved()).toEqual({ id: 1, name: 'Theirs', authorId: 5 });
      expect(book.$revert().author.id).toBe(5);
    });
  }

  it('stays although it is an id', () => {
    const { control, saved, authors } = bind('<input ng-model="book.author">');
    authors.set({ id: 7 });
    type(control, '7');
    expect([control.value, saved().authorId]).toEqual(['7', 7]);
  });

  it('stays before any id is known, and is not sent once the choices have come', () => {
    const { control, saved, authors } = bind('<input ng-model="book.author">', { authorId: null });
    type(control, 'Bo');
    expect(control.value).toBe('Bo');
    authors.set({ id: 7, name: 'Bob' });
    expect(saved().authorId).toBeNull();
  });

  it('is an id where ids are text, or some of them are', () => {
    for (const known of [['jane'], ['1'], [1, 'jane']]) {
      const { control, saved, authors } = bind('<input ng-model="book.author">', { authorId: known[0] });
      for (const id of known) authors.set({ id });
      type(control, 'bo');
      expect([control.value, saved().authorId]).toEqual(['bo', 'bo']);
    }
  });

  it('is an id where it is the alias of a record that is loading', () => {
    const { book, authors } = bind('<input ng-model="book.author">');
    book.author = authors.one('me');
    expect(book.toJSON().authorId).toBe('me');
  });

  it('stays while the control is invalid, and writes undefined', () => {
    const { control, saved } = bind('<input ng-model="book.author" ng-minlength="3" entity-errors>');
    type(control, 'Bo');
    expect([control.value, saved().authorId]).toEqual(['Bo', 5]);
  });
});

describe('A control that writes undefined for no choice', () => {
  function clear(attributes) {
    const { ngModel, saved } = bind(`<div ${attributes}></div>`);
    ngModel.$setViewValue(undefined);
    return saved();
  }

  it('clears its field, with entity-errors', () => {
    expect(clear('ng-model="book.author" entity-errors').authorId).toBeNull();
    expect(clear('ng-model="book.authorId" entity-errors').authorId).toBeNull();
    expect(clear('ng-model="book.name" entity-errors').name).toBeNull();
  });

  it('does not where it is required, and so invalid', () => {
    expect(clear('ng-model="book.author" entity-errors required').authorId).toBe(5);
  });
});

describe('A number in a text input', () => {
  function price(amount, text) {
    const { control, book, saved } = bind('<input ng-model="book.price.amount">', { price: { amount } });
    type(control, '1');
    type(control, text);
    return [book.$dirty, saved().price.amount, control.value];
  }

  it("is compared and sent as a number, in the server's style", () => {
    expect(price(12, '12')).toEqual([false, 12, '12']);
    expect(price(12, '13.')).toEqual([true, 13, '13.']);
    expect(price('12.50', '12.5')).toEqual([false, '12.50', '12.5']);
    expect(price('12.50', '13')).toEqual([true, '13.00', '13']);
  });

  it("is null when it is emptied, and the server's to refuse when it is no number", () => {
    expect(price(12, '')).toEqual([true, null, '']);
    expect(price(12, 'a dozen')).toEqual([true, 'a dozen', 'a dozen']);
  });
});
