// Forms of reply that need no dialect of their own.
import { Entity, field, laravel, Model, rest } from 'angularjs-entity-pool';
import { ids, watch } from '../support/app.js';
import { openShop } from './shop.js';

describe('sideloaded records', () => {
  const beside = {
    tags: [{ id: 3, name: 'classic' }],
    authors: [
      { id: 5, name: 'Austen', mentor_id: 6 },
      { id: 6, name: 'Burney', mentor_id: 5 },
    ],
  };
  const row = { id: 1, author_id: 5, tag_ids: [3, 4] };

  for (const [what, read, body] of [
    ['a list', (books) => books.query(), { ...beside, books: [row] }],
    ['a record', (books) => books.get(1), { book: row, ...beside }],
  ]) {
    it(`are pooled from beside ${what}, and saved as ids`, () => {
      const { books, answer, next } = openShop(rest({ keys: 'snake' }));
      answer(read(books), 200, body);
      const book = books.peek(1);
      expect([book.tags[0].name, book.author.mentor.name]).toEqual(['classic', 'Burney']);
      Object.assign(book, { name: 'Emma' }).$save();
      expect(next().body).toEqual({ ...row, name: 'Emma' });
    });
  }
});

describe('wrapped rows', () => {
  it('are read', () => {
    const { books, answer } = openShop(rest({ wrap: 'Book' }));
    expect(ids(answer(books.query(), 200, [{ Book: { id: 1 } }, { id: 2, Book: { id: 9 } }]))).toEqual([
      1, 2,
    ]);
  });
});

describe("MongoDB's object ids", () => {
  it('are text in the app, and go back as they came', () => {
    const { books, answer, next } = openShop(undefined, { key: '_id' });
    const record = {
      _id: { $oid: 'ab12' },
      author: { $oid: 'cd34' },
      tags: ['plain'],
      other: { $oid: 'ef56' },
    };
    const [book] = answer(books.query(), 200, [record]);
    expect([books.peek('ab12'), book._id, book.authorId]).toEqual([book, 'ab12', 'cd34']);

    for (const name of ['Emma', 'Emma II']) {
      Object.assign(book, { name }).$save();
      expect(next('PUT /books/ab12').body).toEqual({ ...record, name });
      next().ok({ ...record, name });
    }
    expect(answer(books.create({}), 201, { _id: { $oid: '0a0a' } })._id).toBe('0a0a');
  });
});

describe('the end of a list', () => {
  it("is Pagy's page with no next, though it has a next_url", () => {
    const { books, next } = openShop(rest());
    const call = watch(books.loadAll());
    next().ok({ data: [{ id: 1 }], pagy: { count: 2, next: 2, next_url: '/books?page=2' } });
    next().ok({ data: [{ id: 2 }], pagy: { count: 2, next: null, next_url: '/books?page=' } });
    expect(ids(call.value)).toEqual([1, 2]);
  });

  it('is not a page whose X-Pagination header has more', () => {
    const { books, answer } = openShop(rest());
    const headers = { 'X-Pagination': '{"TotalCount":9,"HasNext":true}' };
    expect(answer(books.loadAll(), 200, [{ id: 1 }], headers).code).toBe('bad-reply');
    expect(answer(books.query({ a: 1 }), 200, [{ id: 1 }], headers).$total).toBe(9);
  });
});

describe("Feathers' errors", () => {
  it('are filed by field', () => {
    const { books, answer } = openShop(rest());
    const report = { name: 'BadRequest', message: 'validation failed', code: 400, className: 'bad-request' };
    const data = [
      { instancePath: '/size/width', message: 'must be number' },
      { instancePath: '', params: { missingProperty: 'name' }, message: 'is required' },
    ];
    const errorsOf = (body) => answer(books.create({}), 400, body).errors;
    expect(errorsOf({ ...report, data })).toEqual({
      'size.width': ['must be number'],
      name: ['is required'],
    });
    expect(errorsOf({ ...report, data: { name: 'is taken' } })).toEqual({ name: ['is taken'] });
    expect(errorsOf(report)).toEqual({ $record: ['validation failed'] });
  });
});

describe("PHP's empty object", () => {
  class Size extends Model {}
  class Book extends Entity {
    static fields = { size: field.model(Size) };
    meta = {};
  }

  it('is an object wherever the model expects one', () => {
    const { books, answer } = openShop(laravel(), { model: Book });
    const book = answer(books.get(1), 200, { id: 1, size: [], meta: [], notes: [] });
    expect([book.size instanceof Size, book.meta, book.notes, book.$dirty]).toEqual([true, {}, [], false]);
  });

  it('is sent once the app has filled it, wherever that is', () => {
    const { books, answer, next } = openShop(laravel());
    const book = answer(books.get(1), 200, { id: 1, meta: { cover: [] }, notes: [] });
    expect(book.$dirty).toBe(false);
    book.meta.cover.color = 'red';
    expect(book.$dirty).toBe(true);
    book.$save();
    expect(next().body).toEqual({ id: 1, meta: { cover: { color: 'red' } }, notes: [] });
  });
});

describe('maxRecords', () => {
  const tagsFrom = (first, count) => Array.from({ length: count }, (_, index) => ({ id: first + index }));
  const open = () => openShop(rest(), { maxRecords: 1000 });

  it('counts embedded records, wherever they come', () => {
    const { books, tags, answer } = open();
    const record = { id: 1, author: { id: 1, books: [{ id: 2, tags: tagsFrom(1, 50_000) }] } };
    const errors = [
      answer(books.get(1), 200, record),
      answer(books.query(), 200, [record]),
      answer(books.request({ as: 'entity' }), 200, record),
      answer(books.create({}), 201, record),
    ];
    expect(errors.map((error) => error.code)).toEqual(['limit', 'limit', 'limit', 'limit']);
    expect(() => books.push({ type: 'set', data: record })).toThrowError(/maxRecords/);
    expect(tags.peek(1)).toBeUndefined();
  });

  it('counts them over all the pages of a list', () => {
    const { books, next } = open();
    const call = watch(books.loadAll());
    next().ok({ data: [{ id: 1, tags: tagsFrom(1, 600) }], next: '/books?page=2' });
    next().ok({ data: [{ id: 2, tags: tagsFrom(601, 600) }] });
    expect(call.error.code).toBe('limit');
  });

  it('counts a record once, however often it is embedded', () => {
    const { books, answer } = open();
    const rows = tagsFrom(1, 900).map((row) => ({ ...row, tags: tagsFrom(1, 100) }));
    expect(answer(books.query(), 200, rows).length).toBe(900);
  });
});
