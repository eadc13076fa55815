import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bindingNames } from '../../../scripts/entries.js';
import { bareApp, install, NAME, newFolder, run, tarball, tool } from './support.js';

const USE = `
  class Book extends pool.Entity {
    static fields = { publishedOn: pool.field.day() };
  }
  const book = Book.from({ id: 1, publishedOn: '1815-12-23' });
  console.log(JSON.stringify([pool.default, book.publishedOn.getDate(), book, Object.keys(pool).sort()]));`;

const LOADERS = { commonjs: `const pool = require('${NAME}');`, module: `import * as pool from '${NAME}';` };

const use = (app, type) =>
  JSON.parse(run(app, process.execPath, `--input-type=${type}`, '-e', LOADERS[type] + USE));

const WORKING = [
  'entityPool',
  23,
  { id: 1, publishedOn: '1815-12-23' },
  jasmine.arrayContaining(['EntityManager']),
];

describe('the packed tarball', () => {
  it('holds the builds with their maps and types, the generator and the manual', () => {
    const files = run('.', 'tar', '-tf', tarball()).trim().split('\n');
    const others = files
      .map((file) => file.replace('package/', ''))
      .filter((file) => !/^(dist\/esm\/(?!cli\/).*\.js(\.map)?|docs\/[\w/-]+\.md)$/.test(file));
    const withMap = (file) => [file, `${file}.map`];
    const filesOf = (entry) => [
      ...['esm', 'cjs', 'ts3'].map((folder) => `dist/${folder}/${entry}.d.ts`),
      ...[`dist/cjs/${entry}.js`, `dist/cjs/${entry}.es5.js`].flatMap(withMap),
    ];
    expect(others).toEqual(
      jasmine.arrayWithExactContents([
        ...['LICENSE', 'README.md', 'package.json', 'dist/cli.js', 'dist/cjs/package.json'],
        ...['dist/entity-pool.min.js', 'dist/entity-pool.es5.js'].flatMap(withMap),
        ...['index', ...bindingNames].flatMap(filesOf),
        ...bindingNames.flatMap((name) => [`${name}/package.json`, `${name}/index.d.ts`, `${name}/ts3.d.ts`]),
      ]),
    );
  });

  it('is clean for publint', () => {
    expect(run('.', tool('publint'), 'run', tarball(), '--strict')).toContain('All good');
  });

  it('is clean for Are The Types Wrong', () => {
    expect(run('.', tool('attw'), tarball(), '--no-definitely-typed')).toContain('No problems found');
  });

  it('brings idb along, and no AngularJS of its own', () => {
    const installed = readdirSync(join(bareApp(), 'node_modules')).filter((name) => !name.startsWith('.'));
    expect(installed.sort()).toEqual([NAME, 'idb']);
  });

  it('works in Node without AngularJS, the same through require and import', () => {
    const imported = use(bareApp(), 'module');
    expect(imported).toEqual(WORKING);
    expect(use(bareApp(), 'commonjs')).toEqual(imported);
  });

  it('has a generator that npx runs', () => {
    const npx = (...args) => run(bareApp(), 'npx', '--offline', NAME, ...args);
    expect(npx('--version').trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
    npx('generate', 'book', '--out', 'src');
    expect(readdirSync(join(bareApp(), 'src')).sort()).toEqual([
      'book-manager.ts',
      'book.spec.ts',
      'book.ts',
    ]);
  });
});

describe('a git URL', () => {
  it('installs, and builds on the way', () => {
    const repository = newFolder();
    const files = run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
    for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
    const identity = [
      '-c',
      'user.name=spec',
      '-c',
      'user.email=spec@localhost',
      '-c',
      'commit.gpgsign=false',
    ];
    run(repository, 'git', 'init', '-q');
    run(repository, 'git', 'add', '.');
    run(repository, 'git', ...identity, 'commit', '-q', '--no-verify', '-m', 'Snapshot');
    expect(existsSync(join(repository, 'dist'))).toBe(false);

    const app = install(`git+${pathToFileURL(repository)}`);
    expect(use(app, 'module')).toEqual(WORKING);
    expect(run(app, 'npx', '--offline', NAME, '--help')).toContain('generate <name>');
  }, 900_000);
});
