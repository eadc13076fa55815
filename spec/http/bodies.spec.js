import { Entity, field, rest } from 'angularjs-entity-pool';
import { createApp, ids, manager, watch } from '../support/app.js';

const JSON_TYPE = { 'Content-Type': 'application/json' };

function ask(method, body, settings, headers) {
  const app = createApp({ books: manager(settings), authors: manager({ url: '/authors' }) });
  const call = watch(method === 'get' ? app.books.get(1) : app.books[method]());
  app.next().ok(body, headers);
  return { ...app, ...call };
}

describe('the envelope of a record', () => {
  const book = { id: 1, name: 'Emma' };
  for (const body of [book, { data: book, included: [] }, { book }, { success: true, result: book }]) {
    it(`may be ${JSON.stringify(body)}`, () =>
      expect(ask('get', body).value.toJSON()).toEqual(jasmine.objectContaining(book)));
  }

  it('is not looked for in a record that has its key', () => {
    expect(ask('get', { id: 1, data: { id: 2 } }).value.data).toEqual({ id: 2 });
  });

  it('is not mistaken for a related record', () => {
    class Novel extends Entity {
      static fields = { author: field.one('authors') };
    }
    expect(ask('get', { author: { id: 1 } }, { model: Novel }).error.code).toBe('bad-reply');
    expect(ask('get', { name: 'Emma', publisher: { id: 1 } }).error.code).toBe('bad-reply');
  });

  it('goes around a write too, when it is named', () => {
    const { value, next } = ask('get', { book, shelf: { id: 9 } }, { dialect: rest({ wrap: 'book' }) });
    value.name = 'Persuasion';
    value.$save();
    expect(next().body).toEqual({ book: { id: 1, name: 'Persuasion' } });
    next().respond(204);
    value.$delete();
    expect(next().text).toBeUndefined();
  });
});

describe('the text of a reply', () => {
  for (const prefix of ['\uFEFF', ")]}',\n", ")]}'\r\n", ")]}', ", "\uFEFF)]}',\n", 'while(1);', ' \r\n']) {
    it(`may start with ${encodeURI(prefix)}, whatever its type`, () => {
      for (const headers of [
        JSON_TYPE,
        { 'Content-Type': 'application/hal+json' },
        { 'Content-Type': 'text/html' },
      ]) {
        expect(ids(ask('query', `${prefix}[{"id":1}]\n`, {}, headers).value)).toEqual([1]);
      }
    });
  }

  for (const [body, said] of [
    ['<!doctype html><title>Sign in</title>', 'an HTML page ("Sign in")'],
    ['[{"id":1},{"id"', 'broken JSON'],
    ['', 'an empty body'],
    ['null', 'null'],
    ['Service resting', '"Service resting"'],
    ['{"name":"Emma","secret":"hunter2"}', 'keys [name, secret]'],
  ]) {
    it(`is a bad reply that names ${said}`, () => {
      for (const method of ['get', 'query']) {
        const { error, books, logged } = ask(method, body, {}, JSON_TYPE);
        expect([error.code, error.status]).toEqual(['bad-reply', 200]);
        expect(error.message).toContain(said);
        expect(error.message).not.toContain('hunter2');
        expect([books.peekAll(), logged]).toEqual([[], []]);
      }
    });
  }

  for (const row of [{ _id: 2 }, { id: null }, { id: '' }, { id: true }, { id: {} }, null, 2, [2]]) {
    it(`pools nothing when one row is ${JSON.stringify(row)}`, () => {
      const { error, books } = ask('query', [{ id: 1 }, row]);
      expect(error.code).toBe('bad-reply');
      expect(error.message).toContain('key');
      expect(books.peekAll()).toEqual([]);
    });
  }
});

describe('an integer beyond 2^53', () => {
  const twins = '[{"id":9007199254740992},{"id":9007199254740993}]';
  const asText = { dialect: rest({ bigIntegers: 'string' }) };

  for (const body of [twins, '[{"id":1,"stores":[{"code":-12345678901234567891}]}]']) {
    it(`is refused in ${body}`, () => {
      const { error, books } = ask('query', body);
      expect(error.code).toBe('bad-reply');
      expect(error.message).toContain("bigIntegers: 'string'");
      expect(books.peekAll()).toEqual([]);
    });
  }

  it('is no id even where it is exact', () => {
    expect(ask('query', '[{"id":9007199254740992}]').error.code).toBe('bad-reply');
  });

  it('is no obstacle in a text, a fraction or an exponent', () => {
    const body =
      '{"id":1,"a":"\\" 9007199254740993","b":0.9007199254740993,"c":6.02e23,"d":9007199254740991}';
    for (const settings of [{}, asText]) {
      const { a, b, c, d } = ask('get', body, settings).value;
      expect([a, b, c, d]).toEqual(['" 9007199254740993', 0.9007199254740993, 6.02e23, 9007199254740991]);
    }
  });

  it('can be read as text, and goes back with every digit', () => {
    const { value: list, next } = ask('query', twins, asText);
    expect(ids(list)).toEqual(['9007199254740992', '9007199254740993']);
    list[1].name = 'Emma';
    list[1].$save();
    expect(next('PUT /books/9007199254740993').body).toEqual({ id: '9007199254740993', name: 'Emma' });
  });

  it('is left alone in a reply that is not JSON', () => {
    const { books, next } = createApp({ books: manager(asText) });
    const call = watch(books.request({ path: 'export' }));
    next().ok('id\n9007199254740993');
    expect(call.value).toBe('id\n9007199254740993');
  });
});

describe('limits', () => {
  const nest = (depth) => `{"id":1,"a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;

  it('accept a reply of maxDepth, and no deeper one', () => {
    expect(ask('get', nest(5), { maxDepth: 5 }).value.id).toBe(1);
    const { error } = ask('get', nest(6), { maxDepth: 5 });
    expect(error.code).toBe('limit');
    expect(error.message).toContain('maxDepth');
  });

  it('refuse a reply that would overflow the stack', () => {
    expect(ask('get', nest(100_000)).error.code).toBe('limit');
  });

  it('accept a list of maxRecords, and pool nothing of a longer one', () => {
    expect(ask('query', [{ id: 1 }, { id: 2 }], { maxRecords: 2 }).value.length).toBe(2);
    const { error, books } = ask('query', [{ id: 1 }, { id: 2 }, { id: 3 }], { maxRecords: 2 });
    expect(error.code).toBe('limit');
    expect(error.message).toContain('maxRecords');
    expect(books.peekAll()).toEqual([]);
  });

  it('count across pages', () => {
    const { value: list, next } = ask(
      'query',
      { data: [{ id: 1 }, { id: 2 }], next: '?p=2' },
      { maxRecords: 2 },
    );
    const more = watch(list.$more());
    next().ok([{ id: 3 }]);
    expect([more.error.code, ids(list)]).toEqual(['limit', [1, 2]]);
  });

  it('stop loadAll at the first page whose total is too high', () => {
    const { error, sent } = ask('loadAll', { data: [{ id: 1 }], total: 9, next: '?p=2' }, { maxRecords: 8 });
    expect([error.code, sent().length]).toEqual(['limit', 1]);
  });
});
