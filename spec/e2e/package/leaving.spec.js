import { readFileSync } from 'node:fs';
import { runSpecs } from '../../cli/run-specs.js';
import { blocksIn, fullApp } from './support.js';

const PAGE = 'docs/leaving-angularjs.md';

function example(language, part) {
  return blocksIn(PAGE, language).find(({ code }) => code.includes(part)).code;
}

describe('the steps of "Leaving AngularJS"', () => {
  const models = example('ts', '// pool.ts');
  const imports = `import { createPool } from 'angularjs-entity-pool';
    import { AuthorManager, BookManager } from './pool';`;
  const fixture = (name) => readFileSync(`spec/e2e/package/fixtures/leaving/${name}`, 'utf8');

  const files = {
    'pool.ts': models,
    'share.js': `import { pool } from './pool';\nexport function share(app) {\n${example('js', 'provider.use(pool)')}}`,
    'form.tsx': `import { pool } from './pool';\n${example('tsx', 'BookForm')}`,
    'last-pool.js': `${imports}\n${example('js', 'Authorization')}`,
    'tsconfig.json': { compilerOptions: { jsx: 'react-jsx' } },
    ...Object.fromEntries(
      ['story.js', 'with-angularjs.js', 'without.js'].map((name) => [name, fixture(name)]),
    ),
  };

  it('run the same models under AngularJS, in a shared pool, and beside React', async () => {
    expect(await runSpecs(fullApp(files), ['with-angularjs.js'])).toEqual(Array(4).fill('passed'));
  });

  it('run them in a page that has no AngularJS', async () => {
    expect(await runSpecs(fullApp(files), ['without.js'])).toEqual(['passed']);
  });
});
