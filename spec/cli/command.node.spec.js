import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder, run } from './support.js';

describe('the generate command', () => {
  let cwd;
  const generate = (...args) => run(['generate', ...args], { cwd });
  const read = (file) => readFileSync(join(cwd, file), 'utf8');
  beforeEach(() => (cwd = newFolder()));

  it('writes a model, a manager and a spec, and says how to register the manager', () => {
    const { status, stdout } = generate('BookCategory', '--out', 'src/my models');
    expect(status).toBe(0);
    expect(readdirSync(join(cwd, 'src/my models')).sort()).toEqual([
      'book-category-manager.ts',
      'book-category.spec.ts',
      'book-category.ts',
    ]);
    expect(read('src/my models/book-category-manager.ts')).toContain("url = '/api/book-categories';");
    expect(stdout).toContain(".service('bookCategories', BookCategoryManager)");
  });

  it('prints the same files in a dry run, and writes nothing', () => {
    const { stdout } = generate('book', '--dry-run', '--out', 'src');
    expect(readdirSync(cwd)).toEqual([]);
    generate('book', '--out', 'src');
    for (const file of readdirSync(join(cwd, 'src'))) expect(stdout).toContain(read(`src/${file}`));
  });

  it('writes no file at all when one exists', () => {
    writeFileSync(join(cwd, 'book.spec.ts'), 'mine');
    const { status, stderr } = generate('book');
    expect(status).toBe(1);
    expect(stderr).toMatch(/--force.*book\.spec\.ts/);
    expect(readdirSync(cwd)).toEqual(['book.spec.ts']);
    expect(read('book.spec.ts')).toBe('mine');
  });

  it('replaces files with --force, but not what a link points to', () => {
    writeFileSync(join(cwd, 'other.ts'), 'mine');
    symlinkSync('other.ts', join(cwd, 'book.ts'));
    expect(generate('book', '--force').status).toBe(0);
    expect(read('book.ts')).toContain('class Book');
    expect(read('other.ts')).toBe('mine');
  });

  it("spells imports as the project's tsconfig.json needs them", () => {
    const importUnder = (module) => {
      writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions: { module } }));
      return /import \{ Book \} from '(.*)'/.exec(generate('book', '--dry-run', '--out', 'a/b').stdout)[1];
    };
    expect(importUnder('NodeNext')).toBe('./book.js');
    expect(importUnder('esnext')).toBe('./book');
  });

  it('explains itself', () => {
    const { status, stdout } = run(['--help']);
    expect(status).toBe(0);
    for (const option of ['--from', '--url', '--out', '--dry-run', '--force'])
      expect(stdout).toContain(option);
  });

  for (const [args, message] of [
    [[], 'Usage:'],
    [['make', 'book'], "no command 'make'"],
    [['generate'], 'Give one name'],
    [['generate', 'book', 'author'], 'Give one name'],
    [['generate', '../book'], 'no name for a class'],
    [['generate', '2book'], 'no name for a class'],
    [['generate', 'date'], 'needs the name Date'],
    [['generate', 'entity-pool', '--es5'], 'needs the name EntityPool'],
    [['generate', 'book', '--frm', 'x'], "Unknown option '--frm'"],
    [['generate', 'book', '--from', 'none.json'], 'none.json: there is no such file'],
    [['generate', 'book', '--from', 'folder'], 'it is a folder'],
    [['generate', 'book', '--out', 'file'], 'a part of its path is a file'],
    [['generate', 'book', '--url', '/books/:id'], 'not the URL of a collection'],
    [['generate', 'book', '--dialect', 'soap'], 'Choose from rest, django'],
  ]) {
    it(`refuses "${args.join(' ')}" with a message`, () => {
      mkdirSync(join(cwd, 'folder'));
      writeFileSync(join(cwd, 'file'), '');
      const { status, stderr } = run(args, { cwd });
      expect(status).toBe(1);
      expect(stderr).toContain(message);
      expect(stderr).not.toContain('    at ');
      expect(readdirSync(cwd).sort()).toEqual(['file', 'folder']);
    });
  }
});
