import { aspNet, Entity, rest, spring } from 'angularjs-entity-pool';
import { ids } from '../support/app.js';
import { openShop } from './shop.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

describe("Json.NET's references", () => {
  const open = (settings) => openShop(aspNet({ keys: 'pascal' }), settings);

  it('are resolved to one object, and no mark is sent back', () => {
    const { books, answer, next } = open();
    const list = answer(books.query(), 200, [
      { $id: '1', Id: 1, Author: { $id: '2', Id: 5, Name: 'Austen' } },
      { $id: '3', Id: 2, Author: { $ref: '2' } },
    ]);
    expect(list[1].author).toBe(list[0].author);
    expect(list[1].author.name).toBe('Austen');
    Object.assign(list[1], { name: 'Emma' }).$save();
    expect(next('PUT /books/2').body).toEqual({ Id: 2, Author: 5, Name: 'Emma' });
  });

  it('give each holder of a repeated value its own copy', () => {
    const { books, answer } = open();
    const [first, second] = answer(books.query(), 200, {
      $id: '1',
      $values: [
        { $id: '2', Id: 1, Size: { $id: '3', Width: 4 } },
        { $id: '4', Id: 2, Size: { $ref: '3' } },
      ],
    });
    first.size.Width = 5;
    expect([second.size, second.$dirty]).toEqual([{ Width: 4 }, false]);
  });

  it('are resolved in the reply to a save', () => {
    const { books, answer } = open();
    const book = Object.assign(books.set({ Id: 1, Name: 'Emma' }), { name: 'Emma II' });
    const author = { $id: '2', Id: 5, Books: { $id: '3', $values: [{ $ref: '1' }] } };
    answer(book.$save(), 200, { $id: '1', Id: 1, Name: 'Emma 2', Author: author });
    expect([book.name, book.author.books[0], book.$dirty]).toEqual(['Emma 2', book, false]);
  });

  it('are not looked for in a JSON Schema, or when they are turned off', () => {
    const schema = { $id: 'https://example.com/book', items: { $ref: '#/page' } };
    const shop = open();
    expect(shop.answer(shop.books.get(1), 200, { Id: 1, Schema: schema }).schema).toEqual(schema);
    const { books, answer } = openShop(aspNet({ references: false }));
    expect(answer(books.get(1), 200, { id: 1, link: { $ref: '7' } }).link).toEqual({ $ref: '7' });
  });

  it('are followed along a list of 20,000 rows', () => {
    const { authors, answer } = open();
    const rows = times(20_000, (Id) => ({ $id: `${Id}`, Id, Mentor: { $ref: `${Id - 1 || 1}` } }));
    const list = answer(authors.query(), 200, rows);
    expect(list[19_999].mentor).toBe(list[19_998]);
  });

  const chain = (count, linksTo) => ({
    $id: '0',
    Id: 1,
    Name: 'Changed',
    First: { $ref: '1' },
    All: times(count, (at) => ({ $id: `${at}`, ...(at < count && linksTo({ $ref: `${at + 1}` })) })),
  });
  for (const [fault, body, message] of [
    ['dangles', { $id: '1', Id: 1, Name: 'Changed', Author: { $ref: '9' } }, /does not hold/],
    ['goes 50,000 deep', chain(50_000, (Next) => ({ Next })), /deep/],
    ['doubles forty times', chain(40, (next) => ({ Left: next, Right: next })), /too often/],
  ]) {
    it(`are a bad reply, which changes nothing, where one ${fault}`, () => {
      const { books, answer } = open();
      const book = books.set({ Id: 1, Name: 'Emma' });
      const error = answer(book.$reload(), 200, body);
      expect([error.code, error.message, book.name]).toEqual([
        'bad-reply',
        jasmine.stringMatching(message),
        'Emma',
      ]);
    });
  }

  it('are a bad reply where an envelope holds itself', () => {
    const { books, answer } = open();
    expect(answer(books.query(), 200, { $id: '1', data: { $ref: '1' } }).code).toBe('bad-reply');
    const list = answer(books.query(), 200, { $id: '1', meta: { $ref: '1' }, items: [{ Id: 1 }] });
    expect(ids(list)).toEqual([1]);
  });
});

describe("Jackson's references", () => {
  const author = { id: 2, name: 'Austen', books: [1, { id: 2, name: 'Persuasion', author: 2 }] };
  const rows = [{ id: 1, name: 'Emma', author }, 2];

  it('are told apart where the ids of two classes collide', () => {
    const { books, answer } = openShop(spring());
    const list = answer(books.query(), 200, { content: rows, last: true });
    expect(list.map((book) => [book.name, book.author.name])).toEqual([
      ['Emma', 'Austen'],
      ['Persuasion', 'Austen'],
    ]);
  });

  it('are resolved by rest() only when it is asked to', () => {
    const outcomes = [rest(), rest({ references: true })].map((dialect) => {
      const { books, answer } = openShop(dialect);
      const result = answer(books.query(), 200, rows);
      return result.code ?? ids(result);
    });
    expect(outcomes).toEqual(['bad-reply', [1, 2]]);
  });

  it('leave a plain number alone, though some object has it as its id', () => {
    const { books, answer } = openShop(spring(), { model: class extends Entity {} });
    const record = { id: 1, pages: 2, author: { id: 2, age: 1 } };
    expect(answer(books.get(1), 200, record).toJSON()).toEqual(record);
  });

  it('are a bad reply where a row is not in the reply', () => {
    const { books, answer } = openShop(spring());
    expect(answer(books.query(), 200, [rows[0], 9]).code).toBe('bad-reply');
    expect(books.peek(1)).toBeUndefined();
  });
});
