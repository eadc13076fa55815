import { books, generate, preview } from './support.js';

function expectLines({ stdout }, ...wanted) {
  const found = stdout.split('\n').map((line) => line.trim());
  for (const line of wanted) expect(found).toContain(line);
}

describe('what the generator infers', () => {
  it('is types, dates, nested models and key case, from all the records', () => {
    expectLines(
      preview(books),
      "static override keys = 'snake' as const;",
      'price: field.number(),',
      'publishedOn: field.day(),',
      'updatedAt: field.date(),',
      'publisher: field.model(BookPublisher),',
      'stores: field.list(BookStore),',
      'static override fields = { countedAt: field.date() };',
      'declare inPrint: boolean;',
      'declare subtitle?: string;',
      'declare publisher: BookPublisher | null;',
      'tags: string[] = [];',
    );
  });

  it('includes Pascal case, and names the keys that break the rule', () => {
    expectLines(
      preview({ Id: 1, FirstName: 'A', ISBN: '1' }),
      "static override keys = 'pascal' as const;",
      "static override fields = { isbn: field.plain({ wire: 'ISBN' }) };",
      'declare firstName: string;',
    );
  });

  it('leaves as text what only looks like a date or an amount, and says so of dates', () => {
    const result = preview({ id: '2024-01-01', due: '01/02/2024', end: '2023-02-30', version: '1.10' });
    expectLines(result, ...['id', 'due', 'end', 'version'].map((name) => `declare ${name}: string;`));
    expect(result.stderr).toMatch(/Book\.due stays text.*\n.*Book\.end stays text/);
  });

  it('makes no class of a map, or of values of several types', () => {
    const result = preview([
      { id: 1, sales: { 2023: 5, 2024: 7 }, mixed: 1, none: null },
      { id: 2, sales: {}, mixed: ['a', 2], none: null },
    ]);
    expectLines(
      result,
      'declare sales: { [key: string]: number };',
      'declare mixed: number | (string | number)[];',
      'declare none: unknown;',
    );
    expect(result.stderr).toContain('Book.none is always empty');
  });

  it('finds the key, or takes it from --key', () => {
    expectLines(preview({ _id: 'a' }), "override readonly key = '_id';");
    expectLines(preview({ book_id: 1 }), "override readonly key = 'bookId';");
    expectLines(preview({ a_b: 1, c: 2 }, '--key', 'a_b,c'), "override readonly key = ['aB', 'c'];");
  });

  it("never takes a serialiser's label for the key", () => {
    const order = { $id: '1', OrderID: 10248 };
    expectLines(generate('order', order, ['--dry-run']), "override readonly key = 'orderID';");
    expectLines(
      generate('order', order, ['--dry-run', '--dialect', 'rest']),
      "override readonly key = 'orderID';",
    );
  });

  for (const [reply, message] of [
    [{ $id: '1', OrderID: 10248 }, "no id under 'id'"],
    [{ '@id': 1, isbn: '978' }, "no id under 'id'"],
    [{ id: 1, _id: 'ab12' }, "Either 'id' or '_id'"],
    [{ uuid: 'a', slug: 'b' }, "Either 'uuid' or 'slug'"],
    [[1, 2].map((page) => ({ book_id: 1, page })), "Two records have the same 'book_id'"],
  ]) {
    it(`is no key from ${JSON.stringify(reply)}, but the flag to pass`, () => {
      const { status, stderr } = preview(reply);
      expect(status).toBe(1);
      expect(stderr).toContain(message);
      expect(stderr).toContain('--key');
    });
  }

  for (const [reply, dialect] of [
    [{ content: [{ id: 1 }], number: 0, size: 20 }, 'spring()'],
    [[{ id: 1, sequel: { id: 2, sequel: null } }, 2], 'spring()'],
    [{ $id: '1', $values: [{ $id: '2', id: 1 }] }, 'aspNet()'],
    [{ data: [{ id: 1 }], meta: { path: '/books', per_page: 15 } }, 'laravel()'],
    [{ '@odata.context': 'c', value: [{ Id: '1' }] }, 'odata({ stringKeys: true })'],
    [{ '@id': '/api/books/1', name: 'Emma' }, "rest({ relationsAs: 'link' })"],
    [[{ Book: { id: 1 } }], "rest({ wrap: 'Book' })"],
    ['HTTP/1.1 200 OK\r\nX-Runtime: 0.01\r\n\r\n[{"id":1}]', 'rails()'],
  ]) {
    it(`is ${dialect} from ${JSON.stringify(reply)}`, () => {
      expectLines(preview(reply), `override readonly dialect = ${dialect};`);
    });
  }

  it('does not take the array in a record without a key for the records', () => {
    const { status, stderr } = preview({ isbn: '1', content: 'Text', stores: [{ id: 1 }] });
    expect(status).toBe(1);
    expect(stderr).toMatch(/no id under 'id'.*'isbn'.*\n.*--key/);
  });

  it('chooses among arrays by the name, or by --rows', () => {
    const reply = { authors: [{ id: 1, born: 1 }], books: [{ id: 1, pages: 1 }] };
    expectLines(
      preview(reply),
      'declare pages: number;',
      "override readonly dialect = rest({ rows: 'books' });",
    );
    expectLines(preview(reply, '--rows', 'authors'), 'declare born: number;');
  });

  it('keeps secrets and long lists out of the spec', () => {
    const { stdout } = preview(
      [1, 2, 3].map((id) => ({ id, name: `Name ${id}`, api_token: 'hidden', secret: { value: 'hidden' } })),
    );
    expect(stdout).toContain('Name 1');
    expect(stdout).not.toMatch(/hidden|Name 3/);
  });

  for (const [reply, message] of [
    [[], 'The list is empty'],
    [[1, 2], 'neither a record nor a list'],
    ['null', 'neither a record nor a list'],
    [[{ id: 1 }, { id: null }], "Record 2 has no id under 'id'"],
  ]) {
    it(`is nothing from ${JSON.stringify(reply)}`, () => expect(preview(reply).stderr).toContain(message));
  }
});
