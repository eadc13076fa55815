import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runSpecs } from '../../cli/run-specs.js';
import { blocksIn, compile, fullApp, NAME } from './support.js';

const read = (file) => readFileSync(file, 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file}`);

const pages = ['README.md', ...filesIn('docs', '.md')];

/** An example becomes a file in which its lines have the numbers that they have in its source. */
const asFile = (source, language, { code, line }) => [
  `${source.replaceAll('/', '-')}.${line}.${language}`,
  '\n'.repeat(line) + code,
];

const examplesIn = (page, language) => blocksIn(page, language).map((block) => asFile(page, language, block));

/** The code after each `@example`. One with a fence is a template, or needs another framework. */
function commentExamplesIn(source) {
  const text = read(source);
  return [...text.matchAll(/@example\n([^]*?)\*\//g)]
    .map(({ 1: body, index }) => ({
      code: body.replace(/^ *\* ?/gm, ''),
      line: text.slice(0, index).split('\n').length,
    }))
    .filter(({ code }) => !code.startsWith('```'))
    .map((block) => asFile(source, 'ts', block));
}

/** Names that mean something else in the language, the browser or the bookshop. */
const TAKEN = ['default', 'EntityPool', 'Plugin', 'Selection', 'Store'];

/** Lets a fragment use the library's exports without importing them. */
function exportsAsGlobals() {
  const index = read('dist/esm/index.d.ts');
  const lists = [...index.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) => list.split(','));
  const names = lists
    .map((entry) => entry.trim().split(' ').pop())
    .filter((name) => name && !TAKEN.includes(name));
  return `import * as Library from '${NAME}';
    declare global {
      const entityPool: typeof Library.default;
      ${names.map((name) => `export import ${name} = Library.${name};`).join('\n')}
    }`;
}

function check(examples, options) {
  const files = Object.fromEntries(examples);
  files['bookshop.d.ts'] = read('spec/e2e/package/fixtures/bookshop.d.ts');
  const types = ['angular', 'angular-mocks', 'jasmine', 'node'];
  const common = { module: 'Preserve', moduleDetection: 'force', skipLibCheck: true, types };
  return compile(fullApp(files), Object.keys(files), { ...common, ...options });
}

describe('the examples', () => {
  it("in the manual's TypeScript compile strictly, each on its own", () => {
    const examples = pages.flatMap((page) => ['ts', 'tsx'].flatMap((language) => examplesIn(page, language)));
    expect(examples.length).toBeGreaterThan(30);
    expect(check(examples, { jsx: 'react-jsx' })).toBe('');
  });

  it("in the manual's JavaScript and in the doc comments use the API as it is", () => {
    const ofPages = pages.flatMap((page) => examplesIn(page, 'js'));
    const ofComments = filesIn('lib', '.ts').flatMap(commentExamplesIn);
    const loose = { strict: false, noImplicitOverride: false, checkJs: true, allowUmdGlobalAccess: true };
    expect(Math.min(ofPages.length, ofComments.length)).toBeGreaterThan(30);
    expect(check([...ofPages, ...ofComments, ['globals.d.ts', exportsAsGlobals()]], loose)).toBe('');
  });

  it('on the page about testing are specs that pass', async () => {
    const files = Object.fromEntries(examplesIn('docs/testing.md', 'ts'));
    const count = Object.values(files)
      .join('')
      .match(/^ *it\(/gm).length;
    expect(await runSpecs(fullApp(files), Object.keys(files))).toEqual(Array(count).fill('passed'));
  });
});

describe('the manual', () => {
  const proseOf = (page) => read(page).replace(/^ *```[^]*?^ *```/gm, '');

  /** As GitHub makes them of headings. */
  const anchorsOf = (page) =>
    [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  const linksOf = (page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    }));

  it('has no link that leads nowhere', () => {
    const exists = ({ target, anchor }) =>
      existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
    expect(pages.flatMap(linksOf).filter((link) => !exists(link))).toEqual([]);
  });

  it('lists every page in its index', () => {
    const listed = ['docs/README.md', ...linksOf('docs/README.md').map(({ target }) => target)];
    expect(filesIn('docs', '.md').filter((page) => !listed.includes(page))).toEqual([]);
  });
});
