// Finds the spec files, and bundles them for Node or for a browser.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build, transform } from 'esbuild';

/** Suites with a package.json and a lock file of their own. Only running one installs what it needs. */
export const suitesApart = readdirSync('spec').filter((name) => existsSync(`spec/${name}/package.json`));

/** A spec's suite follows from its folder or, failing that, from its name. */
function suiteOf(file) {
  const apart = suitesApart.find((name) => file.startsWith(`spec/${name}/`));
  const folder = /^spec\/(e2e\/package|e2e\/backends|e2e)\//.exec(file)?.[1];
  return apart ?? folder?.replace('e2e/', '') ?? (file.includes('.node.spec.') ? 'node' : 'browser');
}

/** Leaves out what a suite has installed, and the fixtures whose specs are for other runners. */
function filesIn(folder) {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && name !== 'fixtures' && !name.startsWith('.'))
    .flatMap((entry) =>
      entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
    );
}

/** The specs of a suite or, with `only`, those of them whose path has one of these parts. */
export const specsOf = (suite, only) =>
  filesIn('spec')
    .filter((file) => /\.spec\.[jt]s$/.test(file) && suiteOf(file) === suite)
    .filter((file) => only?.some((part) => file.includes(part)) ?? true)
    .sort();

/** The simulation's clients use `angular.copy` and `$q`. */
export const runsWithoutAngularJs = (file) => !/^spec\/(hosts\/angularjs|simulation)\//.test(file);

/** A folder that is removed when the process ends. */
export function scratchFolder() {
  mkdirSync('.tmp', { recursive: true });
  const folder = mkdtempSync(resolve('.tmp/specs-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function bundle(files, name, { alias, ...options }) {
  const outfile = join(scratchFolder(), name);
  await build({
    stdin: { contents: files.map((file) => `import './${file}';`).join('\n'), resolveDir: '.' },
    alias: { 'angularjs-entity-pool': './lib/index.ts', ...alias },
    bundle: true,
    target: 'es2022',
    logLevel: 'error',
    outfile,
    ...options,
  });
  return outfile;
}

/** Compiles the specs to ES5, with classes that reach their base by `Base.call(this)`. */
const compileSpecs = {
  name: 'compile-specs',
  async setup({ onLoad }) {
    const { toEs5 } = await import('./es5.js');
    onLoad({ filter: /[\\/]spec[\\/].*\.[jt]s$/ }, async ({ path }) => {
      if (path.includes('node_modules')) return undefined;
      const plain = await transform(await readFile(path, 'utf8'), { loader: 'ts', target: 'es2022' });
      const assumptions = {
        superIsCallableConstructor: true,
        setClassMethods: true,
        setPublicClassFields: true,
      };
      return { contents: (await toEs5(plain.code, { assumptions })).code };
    });
  },
};

/** Gives the specs the exports of the page's `EntityPool`, which Karma loads from the ES5 file. */
const libraryFromPage = {
  name: 'library-from-page',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^angularjs-entity-pool$/ }, ({ path }) => ({ path, namespace: 'page' }));
    onLoad({ filter: /./, namespace: 'page' }, async () => {
      const names = Object.keys(await import('../dist/esm/index.js')).filter((name) => name !== 'default');
      return { contents: `export default EntityPool.default; export const { ${names} } = EntityPool;` };
    });
  },
};

/** Gives the standalone host a promise and timers that a spec can run at once, as ngMock does for AngularJS. */
const holdPlatform = {
  name: 'hold-platform',
  setup({ onLoad }) {
    const held = JSON.stringify(resolve('spec/support/hosts/held-platform.js'));
    onLoad({ filter: /[\\/]lib[\\/]hosts[\\/]standalone[\\/]/ }, async ({ path }) => ({
      contents: `import { Promise, setTimeout, clearTimeout } from ${held}; ${await readFile(path, 'utf8')}`,
      loader: 'ts',
    }));
  },
};

/**
 * With `es5`, the specs are compiled, and take the library from the page's global rather than from the source.
 * `standalone` is for a page with no AngularJS.
 */
export function bundleForBrowser(files, { es5 = false, standalone = false } = {}) {
  return bundle(files, 'browser.js', {
    alias: { angular: './spec/support/page-angular.cjs' },

    plugins: [...(es5 ? [libraryFromPage, compileSpecs] : []), ...(standalone ? [holdPlatform] : [])],
  });
}

/** A binding's source names the library by a relative path, which would bring in a second copy. */
const bindingsOnEs5 = {
  name: 'bindings-on-es5',
  setup({ onResolve }) {
    onResolve({ filter: /^\.\.\/index\.js$/ }, () => ({ path: resolve('dist/esm/index.es5.js') }));
  },
};

/** With `es5`, the specs are compiled, and run against the ES5 build. */
export function bundleForNode(files, { es5 = false } = {}) {
  const compiled = {
    alias: { 'angularjs-entity-pool': './dist/esm/index.es5.js' },
    plugins: [compileSpecs, bindingsOnEs5],
  };
  return bundle(files, 'node.mjs', {
    platform: 'node',
    format: 'esm',
    packages: 'external',
    ...(es5 && compiled),
  });
}
