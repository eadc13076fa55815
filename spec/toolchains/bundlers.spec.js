// Each tool builds a small app from the installed package, with no setting made for it. Then the app is run.
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { bindingNames } from '../../scripts/entries.js';
import { writeFiles } from '../e2e/package/support.js';
import { until } from '../e2e/support/until.js';
import { vite } from './newer/vite.js';
import { load, NAME, newApp, node, pathOf, read } from './support/project.js';
import { openWindow } from './support/window.js';

let app;

const dist = (file) => read(app, 'node_modules', NAME, 'dist', file);

/** Runs the scripts on AngularJS 1.4, and loads, edits and saves a book. */
async function expectToWork(...scripts) {
  const angularFiles = ['angular/angular.js', 'angular-mocks/angular-mocks.js'].map((file) =>
    read(pathOf(file)),
  );
  const window = openWindow([...angularFiles, ...scripts]);
  const start = () => window.angular.injector(['ng', 'ngMock', 'shop'], true);
  // RequireJS runs a module later.
  await until(() => canRun(() => window.angular.module('shop')), true, 'The app is declared');

  const injector = start();
  const $httpBackend = injector.get('$httpBackend');
  $httpBackend.expectGET('/api/books').respond([{ id: 1, name: 'Emma', publishedOn: '1815-12-23' }]);
  const list = injector.get('books').list();
  $httpBackend.flush();
  list[0].publishedOn.setDate(24);
  $httpBackend.expectPUT('/api/books/1', { id: 1, name: 'Emma', publishedOn: '1815-12-24' }).respond(204, '');
  list[0].$save();
  $httpBackend.flush();
  expect([list.length, list[0].$dirty]).toEqual([1, false]);
  window.close();
}

function canRun(action) {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

const WEBPACK_HOMES = { 'webpack-4': 'spec/toolchains', 'webpack-5': 'spec/toolchains/newer' };

/** A build in a process of its own, since webpack 4 needs a hash that Node no longer offers by default. */
async function webpack(tool, options) {
  const program = load.resolve('webpack', { paths: [WEBPACK_HOMES[tool]] });
  const output = { path: join(app, tool), filename: 'main.js' };
  const script = `
    require(${JSON.stringify(program)})(${JSON.stringify({ ...options, output })}, (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
    });`;
  await node(app, '--openssl-legacy-provider', '-e', script);
  return read(output.path, output.filename);
}

function minified({ error, code }) {
  if (error) throw error;
  return code;
}

describe('building an app', () => {
  beforeAll(() => {
    app = newApp({ fixture: 'bundled' });
  });

  describe('with a tool that ignores exports', () => {
    it('works in webpack 4, which minifies with terser 4', async () => {
      await expectToWork(await webpack('webpack-4', { mode: 'production', entry: './imports.js' }));
    });

    it('works in browserify, and then through terser 4', async () => {
      const bundler = load('browserify')(join(app, 'requires.js'));
      const bundle = String(await promisify(bundler.bundle).call(bundler));
      await expectToWork(minified(load('terser').minify(bundle, { compress: false })));
    });

    it('finds each binding in webpack 4, and one core behind them', async () => {
      const imports = bindingNames.map((name) => `import * as ${name}Binding from '${NAME}/${name}';`);
      const uses = bindingNames.map((name) => `window.${name}Binding = ${name}Binding;`);
      writeFiles(app, { 'bindings.js': ["import './imports.js';", ...imports, ...uses].join('\n') });
      const externals = ['react', 'vue', '@angular/core'].map((name) => ({ [name]: '{}' }));
      const bundle = await webpack('webpack-4', { mode: 'none', entry: './bindings.js', externals });
      expect(bundle.match(/function registerWithPage\b/g).length).toBe(1);
      await expectToWork(bundle);
    });
  });

  describe('from entity-pool.es5.js', () => {
    it('works through ng-annotate', async () => {
      const { errors, src } = load('ng-annotate')(dist('entity-pool.es5.js'), { add: true });
      expect(errors).toBeUndefined();
      await expectToWork(src, read(app, 'global.js'));
    });

    it('works through uglify-js 3.4', async () => {
      const code = minified(load('uglify-js-3.4').minify(dist('entity-pool.es5.js')));
      await expectToWork(code, read(app, 'global.js'));
    });

    it('works through the optimiser of RequireJS, and leaves no global', async () => {
      const path = `paths.entity-pool=node_modules/${NAME}/dist/entity-pool.es5`;
      const flags = ['baseUrl=.', 'name=defines', path, 'out=amd.js', 'optimize=none'];
      await node(app, pathOf('requirejs/bin/r.js'), '-o', ...flags);
      const start = "require(['defines']); if (window.EntityPool) throw new Error('A global was set.');";
      await expectToWork(read(pathOf('requirejs/require.js')), read(app, 'amd.js'), start);
    });
  });

  describe('with a tool that reads exports', () => {
    const BUILDS = {
      'webpack 5': () => webpack('webpack-5', { mode: 'production', entry: './imports.js' }),
      async Vite() {
        // The page runs it as a script, where a module's short names would clash with globals.
        const rollupOptions = { input: join(app, 'imports.js'), output: { format: 'iife' } };
        const build = { write: false, target: 'es2022', rollupOptions };
        return (await vite({ root: app, configFile: false, logLevel: 'silent', build })).output[0].code;
      },
      esbuild() {
        const options = { absWorkingDir: app, bundle: true, minify: true, write: false };
        return buildSync({ ...options, entryPoints: ['imports.js'] }).outputFiles[0].text;
      },
    };
    /** Texts that only the offline store, two other plugins and a dialect have. */
    const UNUSED = ['indexedDB', 'BroadcastChannel', 'EventSource', '@odata'];

    for (const [tool, build] of Object.entries(BUILDS)) {
      it(`keeps today's syntax in ${tool}, and leaves out what is not imported`, async () => {
        const bundle = await build();
        expect(UNUSED.filter((part) => dist('entity-pool.min.js').includes(part))).toEqual(UNUSED);
        expect(UNUSED.filter((part) => bundle.includes(part))).toEqual([]);
        // A `#private` field that was compiled down would cost a WeakMap lookup for each use of a record.
        expect(/#[\w$]+ ?in /.test(bundle))
          .withContext('a native private field')
          .toBe(true);
        await expectToWork(bundle);
      });
    }
  });

  describe('with source maps', () => {
    const MESSAGE = 'would lose the data to field initialisers';
    const FILES = [
      'entity-pool.min',
      'entity-pool.es5',
      'esm/index.es5',
      'cjs/index.es5',
      'cjs/index',
      'esm/entity/model',
    ];

    for (const file of FILES) {
      it(`leads from ${file}.js to a line of the source`, () => {
        const lines = dist(`${file}.js`).split('\n');
        const line = lines.findIndex((each) => each.includes(MESSAGE));
        const map = JSON.parse(dist(`${file}.js.map`));
        const found = new SourceMap(map).findEntry(line, lines[line].indexOf(MESSAGE));
        const source = map.sourcesContent[map.sources.indexOf(found.originalSource)];
        expect(lines.findLast(Boolean)).toBe(`//# sourceMappingURL=${file.split('/').pop()}.js.map`);
        expect(found.originalSource).toMatch(/lib\/entity\/model\.ts$/);
        expect(source.split('\n')[found.originalLine]).toContain(MESSAGE);
      });
    }
  });
});
