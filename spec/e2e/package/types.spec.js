import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { bareApp, compile, NAME, writeFiles } from './support.js';

const CONSUMER = `
import { createPlugin, createStore, Entity, EntityManager, field, mix, Model, poll, rest } from '${NAME}';

export class Priced extends Model {
  price = 0;
}
export class Book extends mix(Entity, Priced) {
  static override fields = { publishedOn: field.day() };
  name = '';
}
export class BookManager extends EntityManager<Book> {
  readonly model = Book;
  readonly url = '/books';
  override dialect = rest();
  override plugins = [poll(1000), createPlugin((hooks) => hooks.onClear(hooks.digest))];
}
declare const books: BookManager;
export const price: Promise<number> = books.get(1).then((book) => book.price);
export const inferred = [books.list(), books.selection(), books.on('add', () => {}), books.one(1).$error] as const;
export const store = createStore({ count: 0 }, { messages: { Add: (state, by: number) => ({ count: state.count + by }) } });
// @ts-expect-error A plugin is the result of a call.
books.plugins = [poll];
// @ts-expect-error A book has no such field.
books.build({ title: '' });
// @ts-expect-error The message takes a number.
store.update('Add', '1');
`;

describe('the published declarations', () => {
  const text = () => readFileSync(join(bareApp(), 'node_modules', NAME, 'dist/esm/index.d.ts'), 'utf8');

  it('have no any', () => {
    const found = [];
    const visit = (node) => {
      if (node.kind === ts.SyntaxKind.AnyKeyword) found.push(node.parent.getText());
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile('index.d.ts', text(), ts.ScriptTarget.Latest, true));
    expect(found).toEqual([]);
  });

  it('show nothing of the machinery, and import nothing', () => {
    expect(text()).not.toMatch(/(class|interface|type) (Engine|App|Pool|Schema|State|Owner|Host|Task)\b/);
    expect(text()).not.toMatch(/@internal|\$\$\w|^import |import\(|<reference (?!lib=)/m);
  });

  for (const [module, files] of Object.entries({ NodeNext: ['app.mts', 'app.cts'], Preserve: ['app.ts'] })) {
    it(`check in full, and can be built on, with no @types at all under ${module}`, () => {
      const app = writeFiles(bareApp(), Object.fromEntries(files.map((file) => [file, CONSUMER])));
      const options = { module, types: [], skipLibCheck: false, declaration: true };
      expect(compile(app, files, options)).toBe('');
    });
  }
});
