import { Entity, field } from 'angularjs-entity-pool';
import { createApp, manager } from '../../support/app.js';

class Book extends Entity {
  static fields = { author: field.one('authors') };
}

class Author extends Entity {
  static fields = { books: field.many('books', { inverse: 'author' }) };
}

describe('the digest that first reads a relation', () => {
  function looksAtOneKey(rows) {
    const { books, authors, render } = createApp({
      books: manager({ model: Book }),
      authors: manager({ model: Author, url: '/authors' }),
    });
    const list = Array.from({ length: rows }, (_, id) => authors.set({ id }));
    let looks = 0;
    Object.defineProperty(books.set({ id: 1, authorId: 0 }), 'authorId', { get: () => (looks++, 0) });
    const { element } = render('<p ng-repeat="author in list">{{author.books.length}}</p>', { list });
    expect(element.textContent).toBe('1'.padEnd(rows, '0'));
    return looks;
  }

  it('does not scan the pool again for each row', () => {
    expect(looksAtOneKey(100)).toBe(looksAtOneKey(10));
  });
});
