import { createApp, watch } from '../support/app.js';
import { expectFailure } from '../support/errors.js';

describe('an option that a call does not have', () => {
  const calls = {
    get: (books, options) => books.get(2, options),
    getMany: (books, options) => books.getMany([2], options),
    query: (books, options) => books.query({}, options),
    loadAll: (books, options) => books.loadAll({}, options),
    $save: (books, options) => books.peek(1).$save(options),
    $delete: (books, options) => books.peek(1).$delete(options),
    $reload: (books, options) => books.peek(1).$reload(options),
    request: (books, options) => books.request(options),
  };

  for (const [name, call] of Object.entries(calls)) {
    for (const [options, named] of [
      [{ url: '/elsewhere' }, '"url"'],
      [() => 'a callback', 'then'],
    ]) {
      it(`stops ${name} before any request, with a message that has ${named}`, () => {
        const { books, sent } = createApp();
        books.set({ id: 1 });
        const result = watch(call(books, options));
        expect(sent()).toEqual([]);
        expect([result.error.code, result.error.message]).toEqual([
          'config',
          jasmine.stringContaining(named),
        ]);
      });
    }
  }

  it('is refused by one, list and set', () => {
    const { books } = createApp();
    expectFailure(() => books.one(1, { include: 'author' }), 'config', '"include"');
    expectFailure(() => books.list({}, { include: 'author' }), 'config', '"include"');
    expectFailure(() => books.set({ id: 1 }, { parital: true }), 'config', 'partial');
  });

  it('is not seen in the index that map passes', () => {
    const { books } = createApp();
    expect([{ id: 1 }, { id: 2 }].map(books.set, books)).toEqual(books.peekAll());
  });
});

describe('a misspelt setting in the defaults', () => {
  it('is refused', () => {
    const { books } = createApp(undefined, { defaults: { baseURL: '/api' } });
    expectFailure(() => books.list(), 'config', '"baseURL"', 'baseUrl');
  });
});
