// What the benchmark compares, and the script that each contender's page loads after AngularJS.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { scratchFolder } from '../../scripts/specs.js';

const locate = createRequire(import.meta.url).resolve;

export const readScripts = (...paths) =>
  paths.map((path) => readFileSync(locate(path), 'utf8')).join('\n;\n');

export function bundle(contents, options) {
  const stdin = { contents, resolveDir: resolve('spec/bench') };
  return buildSync({ stdin, bundle: true, target: 'es2022', write: false, ...options }).outputFiles[0].text;
}

const bundlePeer = (globalName, lines) =>
  bundle(lines.join('\n'), { globalName, minify: true, define: { 'process.env.NODE_ENV': '"production"' } });

/** The library in a checkout. It is not minified, so that a profile has names. */
const bundleSource = (folder) =>
  bundle(`export * from ${JSON.stringify(resolve(folder, 'lib/index.ts'))};`, {
    globalName: 'EntityPool',
    nodePaths: [resolve('node_modules')],
  });

let built;

/** The folder of a package that is built from the working tree. */
export function builtPackage() {
  if (!built) {
    built = scratchFolder();
    execFileSync(process.execPath, ['scripts/build.js', join(built, 'dist')], { stdio: 'inherit' });
    // Its `sideEffects` tell a bundler what it may leave out.
    copyFileSync('package.json', join(built, 'package.json'));
  }
  return built;
}

function checkOut(ref) {
  const folder = scratchFolder();
  const input = execFileSync('git', ['archive', ref, 'lib', 'tsconfig.json'], { maxBuffer: Infinity });
  execFileSync('tar', ['-x', '-C', folder], { input });
  return folder;
}

/** Another version of the library, named by the path of a checkout or by a git ref. */
export const otherVersion = (name) => ({
  title: `This library at ${name}`,
  library: 'pool',
  script: () => bundleSource(existsSync(join(name, 'lib/index.ts')) ? name : checkOut(name)),
});

/** `library` names the set-up in page/libraries.js, where that differs from the contender's own name. */
export const CONTENDERS = {
  http: { title: 'Plain `$http`', script: () => '' },
  pool: { title: '**This library**', script: () => bundleSource('.') },
  es5: {
    title: 'Its ES5 file, with `extend`',
    script: () => readFileSync(join(builtPackage(), 'dist/entity-pool.es5.js'), 'utf8'),
  },
  tanstack: {
    title: 'TanStack DB',
    isPeer: true,
    script: () =>
      bundlePeer('TanStack', [
        "export { createCollection } from '@tanstack/db';",
        "export { QueryClient } from '@tanstack/query-core';",
        "export { queryCollectionOptions } from '@tanstack/query-db-collection';",
      ]),
  },
  breeze: {
    title: 'Breeze',
    isPeer: true,
    script: () =>
      bundlePeer('Breeze', [
        "export { DataService, EntityManager, EntityQuery, JsonResultsAdapter, MetadataStore } from 'breeze-client';",
        "export * from 'breeze-client/adapter-ajax-angularjs';",
        "export * from 'breeze-client/adapter-data-service-webapi';",
        "export * from 'breeze-client/adapter-model-library-backing-store';",
        "export * from 'breeze-client/adapter-uri-builder-json';",
      ]),
  },
  'js-data': { title: 'js-data', isPeer: true, script: () => readScripts('js-data/dist/js-data.min.js') },
  ngresource: {
    title: 'ngResource',
    isPeer: true,
    script: () => readScripts('angular-resource/angular-resource.min.js'),
  },
  restmod: {
    title: 'angular-restmod',
    isPeer: true,
    script: () => readScripts('angular-restmod/dist/angular-restmod-bundle.min.js'),
  },
  restangular: {
    title: 'Restangular, with lodash',
    isPeer: true,
    script: () => readScripts('lodash/lodash.min.js', 'restangular/dist/restangular.min.js'),
  },
};
