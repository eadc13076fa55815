import { Entity, field, Model, rest, spring } from 'angularjs-entity-pool';
import { ids } from '../support/app.js';
import { openShop } from './shop.js';

const URLS = ['/api/books', '/api/authors', '/api/tags'];
const self = (href) => ({ _links: { self: { href } } });

describe("relationsAs: 'object'", () => {
  it('sends ids as objects, and an update to the collection with its key', () => {
    const { books, answer, next } = openShop(rest({ relationsAs: 'object', updateAt: 'collection' }));
    const book = answer(books.get(1), 200, { id: 1, author: { id: 5, name: 'Austen' }, tags: [{ id: 3 }] });
    answer(Object.assign(book, { name: 'Emma' }).$save(), 204, '');
    Object.assign(book, { author: null }).$save({ patch: true });
    expect(next('PATCH /books').body).toEqual({ id: 1, author: null });
  });

  it('does so in a new record, and in its nested models', () => {
    class Line extends Model {
      static fields = { tag: field.one('tags') };
    }
    class Order extends Entity {
      static fields = { author: field.one('authors'), lines: field.list(Line) };
    }
    const { books, next } = openShop(rest({ relationsAs: 'object' }), { model: Order });
    books.create({ author: 5, lines: [{ tag: 3 }] });
    expect(next().body).toEqual({ author: { id: 5 }, lines: [{ tag: { id: 3 } }] });
  });

  it('leaves a foreign key a plain id', () => {
    const { books, next } = openShop(rest({ relationsAs: 'object' }));
    Object.assign(books.set({ id: 1, authorId: 5 }), { author: 6 }).$save();
    expect(next().body).toEqual({ id: 1, authorId: 6 });
  });

  it('is refused when misspelt', () => {
    expect(() => rest({ relationsAs: 'objects' })).toThrowError(/relationsAs is one of: id, object, link/);
  });
});

describe("relationsAs: 'link'", () => {
  const open = () => openShop(rest({ relationsAs: 'link' }), {}, URLS);

  it("reads Hydra's URLs as ids, and sends URLs back", () => {
    const { books, answer, next } = open();
    const row = { '@id': '/api/books/1', author: '/api/authors/5', tags: [{ '@id': '/api/tags/a%20b' }] };
    const [book] = answer(books.query(), 200, { '@id': '/api/books', 'hydra:member': [row] });
    expect([book.id, book.authorId, ids(book.tags)]).toEqual([1, 5, ['a b']]);
    book.author.$reload();
    next('GET /api/authors/5').ok({ '@id': '/api/authors/5', name: 'Austen' });

    Object.assign(book, { author: 6 }).$save();
    const { author, tags } = next('PUT /api/books/1').body;
    expect([author, tags]).toEqual(['/api/authors/6', ['/api/tags/a%20b']]);
  });

  it('reads them in pushed data too', () => {
    const { books } = open();
    books.push({ type: 'set', data: { '@id': '/api/books/1', author: '/api/authors/5' } });
    const book = books.peek(1);
    expect(book.authorId).toBe(5);
    books.push({ type: 'delete', data: { '@id': '/api/books/1' } });
    expect(book.$deleted).toBe(true);
  });

  it("does not take a field called url for the record's own", () => {
    const { books, answer } = open();
    const book = Object.assign(books.set({ id: 1, url: '' }), { url: 'https://example.com/emma' });
    answer(book.$save(), 200, { url: 'https://example.com/emma' });
    expect(book.id).toBe(1);
  });
});

describe('Spring Data REST', () => {
  const open = () => openShop(spring({ relationsAs: 'link' }), {}, URLS);

  it('loads a record that a projection gave in part', () => {
    const { books, answer, sent } = open();
    const rows = [{ title: 'Emma', ...self('http://host/api/books/1') }];
    answer(books.query({ projection: 'titleOnly' }), 200, {
      _embedded: { books: rows },
      ...self('/api/books'),
    });
    books.get(1);
    expect(sent()).toEqual(['GET /api/books?projection=titleOnly', 'GET /api/books/1']);
  });

  for (const [place, embed] of [
    ['among the fields', (author) => ({ author })],
    ['under _embedded', (author) => ({ _embedded: { author } })],
  ]) {
    it(`pools an author with no id ${place}, and changes the link with a PATCH`, () => {
      const { books, answer, next } = open();
      const author = { name: 'Austen', ...self('http://host/api/authors/5{?projection}') };
      const book = answer(books.get(1), 200, {
        title: 'Emma',
        ...embed(author),
        ...self('http://host/api/books/1'),
      });
      expect([book.author.id, book.author.name]).toEqual([5, 'Austen']);

      Object.assign(book, { title: 'Emma II' }).$save();
      expect(next('PUT /api/books/1').body.author).toBe('/api/authors/5');
      next().respond(204, '');
      Object.assign(book, { author: 6 }).$save();
      expect(next('PATCH /api/books/1').body.author).toBe('/api/authors/6');
    });
  }
});
