import { createPlugin, Entity, rest } from 'angularjs-entity-pool';
import { createApp, manager, watch } from '../support/app.js';

class Loan extends Entity {
  name = '';
  state = 'free';
}

const start = (settings) => createApp({ books: manager({ model: Loan, ...settings }) });

function loaded(data, settings) {
  const app = start(settings);
  app.books.get(1);
  app.next().ok({ id: 1, name: 'Emma', ...data });
  return { ...app, book: app.books.peek(1) };
}

describe('a field that a reply lacks', () => {
  for (const settings of [{}, { batch: true }]) {
    it(`is gone if the same request gave it before, with ${JSON.stringify(settings)}`, () => {
      const { books, next } = start(settings);
      const answer = (record) => next().ok(settings.batch ? [record] : record);
      const book = books.one(1);
      answer({ id: 1, name: 'Emma', lentTo: 'Ann', state: 'lent' });
      const draft = book.$draft();
      book.$reload();
      answer({ id: 1, name: 'Emma' });
      expect(['lentTo' in book, book.state, book.$dirty]).toEqual([false, 'free', false]);

      draft.setData({ name: 'Persuasion' }).$save();
      expect(next().body).toEqual({ id: 1, name: 'Persuasion' });
    });
  }

  it('stays if a list, a push or another request gave it', () => {
    const { books, book, next } = loaded();
    books.query();
    next().ok([{ id: 1, name: 'Emma', excerpt: 'It is' }]);
    books.push({ type: 'set', data: { id: 1, viewers: 3 } });
    books.get(1, { params: { expand: 'sales' } });
    next().ok({ id: 1, name: 'Emma', sales: 9 });
    book.$reload();
    next().ok({ id: 1, name: 'Emma' });
    expect([book.excerpt, book.viewers, book.sales]).toEqual(['It is', 3, 9]);
  });

  it('stays if only a list lacks it, or a reply that is older than its value', () => {
    const { books, book, next } = loaded({ lentTo: 'Ann' });
    books.query();
    next().ok([{ id: 1, name: 'Emma' }]);
    expect(book.lentTo).toBe('Ann');
    book.$reload();
    books.push({ type: 'set', data: { id: 1, lentTo: 'Bob' } });
    next().ok({ id: 1, name: 'Emma' });
    expect(book.lentTo).toBe('Bob');
  });

  it('is not brought back by a late reply', () => {
    const { books, book, next } = loaded({ lentTo: 'Ann' });
    books.query();
    book.$reload();
    next('GET /books/1').ok({ id: 1, name: 'Emma' });
    next().ok([{ id: 1, name: 'Emma', lentTo: 'Ann' }]);
    expect(book.lentTo).toBeUndefined();
  });

  it('is a conflict where the user has edited it', () => {
    const { book, next } = loaded({ lentTo: 'Ann' });
    book.lentTo = 'Bob';
    book.$reload();
    next().ok({ id: 1, name: 'Emma' });
    expect(book.$conflicts).toEqual({ lentTo: { base: 'Ann', mine: 'Bob', theirs: undefined } });
  });

  it('is cleared by any whole record with omitsNulls, and by no part', () => {
    const { books, book, next } = loaded({ lentTo: 'Ann' }, { dialect: rest({ omitsNulls: true }) });
    books.push({ type: 'set', data: { id: 1, name: 'Emma' } });
    expect(book.lentTo).toBe('Ann');
    books.query();
    next().ok([{ id: 1, name: 'Emma' }]);
    expect(book.lentTo).toBeUndefined();
  });

  it('is asked about with omitsNulls, where the reply to a save lacks it', () => {
    const { book, next } = loaded({ lentTo: 'Ann' }, { dialect: rest({ omitsNulls: true }) });
    book.setData({ state: 'returned' }).$save();
    next().ok({ id: 1, name: 'Emma', state: 'returned' });
    next('GET /books/1').ok({ id: 1, name: 'Emma', state: 'returned' });
    expect(book.lentTo).toBeUndefined();
  });
});

describe('a password that the server never shows', () => {
  const ann = { id: 1, name: 'Ann', state: 'free' };

  function created() {
    const confirmed = [];
    const listen = createPlugin((hooks) => hooks.onConfirmed((change) => confirmed.push(change)));
    const app = start({ plugins: [listen] });
    const result = watch(app.books.create({ name: 'Ann', password: 'secret' }));
    app.next().ok(ann);
    return { ...app, confirmed, user: result.value };
  }

  it('is not sent again, and is not in the data that plugins store', () => {
    const { user, next, confirmed } = created();
    user.setData({ name: 'Anna' }).$save();
    next('GET /books/1').ok(ann);
    expect(next().body).toEqual({ ...ann, name: 'Anna' });
    expect([user.password, confirmed[0].data]).toEqual([undefined, ann]);
    expect(JSON.stringify(confirmed.map(({ data }) => data))).not.toContain('secret');
  });

  it('can be typed anew without a conflict, also in a draft', () => {
    for (const subjectOf of [(user) => user, (user) => user.$draft()]) {
      const { user, next } = created();
      subjectOf(user).setData({ password: 'other' }).$save();
      next('GET /books/1').ok(ann);
      expect(next().body).toEqual({ ...ann, password: 'other' });
    }
  });

  it('is not sent again once it is deleted from the record', () => {
    const { book: user, next } = loaded();
    user.setData({ password: 'secret' }).$save();
    next().ok({ id: 1, name: 'Emma' });
    delete user.password;
    user.$save();
    expect(next().body).toEqual({ id: 1, name: 'Emma' });
  });
});
