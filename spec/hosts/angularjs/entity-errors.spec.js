import { Book, createShop } from '../../support/bookshop.js';
import { type, watch } from '../../support/app.js';

class StrictBook extends Book {
  validate() {
    return { name: this.name?.length < 3 && 'Too short.' };
  }
}

function start(control, data = {}) {
  const shop = createShop({ books: { model: StrictBook } }, { modules: ['ngMessages'] });
  const book = shop.books.set({ id: 1, name: 'Emma', ...data });
  const { scope, element } = shop.render(
    `<form name="form">
      ${control}
      <div ng-messages="form.field.$error">
        <p ng-message="required">Required.</p>
        <p ng-message="entity">{{form.field.$entityErrors.join(' ')}}</p>
      </div>
    </form>`,
    { $ctrl: { book, current: () => book } },
  );
  return {
    ...shop,
    book,
    scope,
    input: element.querySelector('input, select'),
    shown: () => (shop.digest(), element.querySelector('[ng-messages]').textContent.trim()),
    refuse(errors, entity = book) {
      watch(entity.$save());
      shop.next().respond(422, { errors });
    },
  };
}

const NAME = '<input name="field" ng-model="$ctrl.book.name" entity-errors required>';

describe('entity-errors', () => {
  it("shows the class's rules through ngMessages, and keeps the typed value", () => {
    const { book, input, scope, shown } = start(NAME);
    expect([shown(), scope.form.$valid]).toEqual(['', true]);
    type(input, 'Em');
    expect([shown(), scope.form.$valid, book.name, input.value]).toEqual(['Too short.', false, 'Em', 'Em']);
    expect(input.classList).toContain('ng-invalid-entity');
    type(input, 'Emm');
    expect([shown(), scope.form.$valid]).toEqual(['', true]);
  });

  it("shows the server's messages as text, until the field is edited", () => {
    const { book, input, scope, shown, refuse } = start(NAME);
    refuse({ name: ['<b>Taken.</b>', 'Dull.'], year: ['Early.'] });
    scope.form.field.$validate();
    expect([shown(), book.name]).toEqual(['<b>Taken.</b> Dull.', 'Emma']);
    type(input, 'Other');
    expect([shown(), scope.form.$valid]).toEqual(['', true]);
  });

  it('works beside other validators, whose undefined is not sent', () => {
    const { book, input, shown, next } = start(NAME);
    type(input, '');
    expect([shown(), book.name]).toEqual(['Required.', undefined]);
    book.$save();
    expect(next().body).toEqual({ id: 1, name: 'Emma' });
  });

  const data = { authorId: 1, price: { currencyId: 'EUR' }, size: { width: 1 }, editions: [{ isbn: 'a' }] };
  for (const [attributes, path] of [
    [`ng-model="$ctrl.book['name']" entity-errors`, 'name'],
    ['ng-model=" $ctrl.current().name " data-entity-errors', 'name'],
    ['ng-model="$ctrl.book.size.width" entity-errors', 'size.width'],
    ['ng-model="$ctrl.book.authorId" entity-errors', 'author'],
    ['ng-model="$ctrl.book.price.currencyId" entity-errors', 'price.currencyId'],
    ['ng-model="$ctrl.book.editions[0].isbn" entity-errors', 'editions.0.isbn'],
    ['ng-model="other" entity-errors="$ctrl.book.name"', 'name'],
    [
      'ng-repeat="it in $ctrl.book.editions" ng-model="it.isbn" entity-errors="$ctrl.book.editions[$index].isbn"',
      'editions.0.isbn',
    ],
  ]) {
    it(`finds ${path} from ${attributes}`, () => {
      const { shown, refuse } = start(`<input name="field" ${attributes}>`, data);
      refuse({ [path]: ['Wrong.'] });
      expect(shown()).toBe('Wrong.');
    });
  }

  it('takes the errors of a related record from that record', () => {
    const { authors, shown, refuse } = start(
      '<input name="field" ng-model="$ctrl.book.author.name" entity-errors>',
      data,
    );
    refuse({ name: ['Of the book.'] });
    expect(shown()).toBe('');
    refuse({ name: ['Of the author.'] }, authors.set({ id: 1, name: 'Jane' }));
    expect(shown()).toBe('Of the author.');
  });

  it('follows the expression to another record, or to none', () => {
    const { book, scope, shown, logged } = start(NAME);
    scope.$ctrl.book = book.$draft().setData({ name: 'E' });
    expect(shown()).toBe('Too short.');
    scope.$ctrl.book = undefined;
    expect([shown(), logged]).toEqual(['Required.', []]);
  });

  it('says so when it has no path', () => {
    const { logged } = start('<input ng-model="name" entity-errors>');
    expect(logged.map(({ code }) => code)).toEqual(['config']);
  });

  it('finds the row of an ng-repeat in its entity, whatever the order shown', () => {
    const { books, render } = createShop();
    const editions = [5, -1, 3].map((copies) => ({ copies }));
    const { element } = render(
      `<div ng-repeat="book in books.peekAll()">
        <p ng-repeat="row in book.editions | orderBy:'copies' track by $index" ng-form="form">
          <input name="field" ng-model="row.copies" entity-errors />[{{form.field.$entityErrors.join()}}]
        </p>
      </div>`,
      { books: (books.set({ id: 1, editions }), books) },
    );
    expect(element.textContent.replace(/\s\s+/g, '')).toBe('[Too few.][][]');
  });

  for (const rows of [
    "(book.editions | orderBy:'copies')",
    'shown = (book.editions | limitTo:9) track by $index',
  ]) {
    it(`finds a row in ${rows}`, () => {
      const { books, render, logged } = createShop();
      const { element } = render(
        `<p ng-repeat="row in ${rows}" ng-form="form"><input name="field" ng-model="row.copies" entity-errors />{{form.field.$entityErrors[0]}}</p>`,
        { book: books.set({ id: 1, editions: [{ copies: -1 }] }) },
      );
      expect([element.textContent, logged]).toEqual(['Too few.', []]);
    });
  }
});
