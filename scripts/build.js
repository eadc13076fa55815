// Builds dist/, or the folder given. docs/toolchains.md says which tool reads which file.
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, relative, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { minify } from 'terser';
import { joinDeclarations } from './declarations.js';
import { bindings, core, entries } from './entries.js';
import { toEs5 } from './es5.js';
import { forOldCompilers } from './old-declarations.js';

const dist = process.argv[2] ?? 'dist';
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const licence = `/*! ${manifest.name} ${manifest.version}, MIT. Includes idb, ISC, (c) 2016 Jake Archibald. */`;

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

function writeWithMap(file, { code, map }) {
  write(file, `${code}\n//# sourceMappingURL=${basename(file)}.map\n`);
  write(`${file}.map`, typeof map === 'string' ? map : JSON.stringify(map));
}

/** A binding imports the core's file rather than bundle it, or an app would have two `Entity` classes. */
const shareCore = (coreFile) => ({
  name: 'share-core',
  setup({ onResolve }) {
    onResolve({ filter: /^\.\.\// }, ({ path, resolveDir, importer }) => {
      const target = relative('lib', resolve(resolveDir, path));
      if (target === 'index.js') return { path: coreFile, external: true };
      if (target.startsWith('bindings')) return undefined;
      return { errors: [{ text: `${importer} may import the core only through lib/index.ts.` }] };
    });
  },
});

const common = { bundle: true, target: 'es2022', sourcemap: true, logLevel: 'warning' };

function bundle(entry, coreFile, options) {
  const ofBinding = entry === core ? {} : { packages: 'external', plugins: [shareCore(coreFile)] };
  return build({ ...common, entryPoints: [`lib/${entry.source}.ts`], ...ofBinding, ...options });
}

/** Bundles without writing, for a tool that goes on from there. */
async function bundleInMemory(entry, coreFile, options) {
  const { outputFiles } = await bundle(entry, coreFile, { ...options, sourcemap: 'external', write: false });
  const [map, code] = outputFiles.map(({ text }) => text);
  return { code, map };
}

/** One file a module, so that an app's bundler can leave out the plugins and dialects it does not import. */
async function buildModules() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--noEmit', 'false', '--sourceMap', '--inlineSources', '--outDir', `${dist}/esm`];
  await promisify(execFile)(process.execPath, [tsc, '-p', '.', ...flags]).catch(({ stdout, stderr }) => {
    console.error(stdout + stderr);
    process.exit(1);
  });
  rmSync(`${dist}/esm/cli`, { recursive: true });
  for (const { name, source } of bindings)
    write(`${dist}/esm/${name}.js`, `export * from './${source}.js';\n`);
}

function buildDeclarations() {
  const fileOf = ({ source }) => `${dist}/esm/${source}.d.ts`;
  const joined = entries.map((entry) => joinDeclarations(fileOf(entry), fileOf(core)));
  for (const file of readdirSync(`${dist}/esm`, { recursive: true })) {
    if (file.endsWith('.d.ts')) rmSync(`${dist}/esm/${file}`);
  }
  for (const [index, { name }] of entries.entries()) {
    write(`${dist}/esm/${name}.d.ts`, joined[index]);
    write(`${dist}/cjs/${name}.d.ts`, joined[index]);
    write(`${dist}/ts3/${name}.d.ts`, forOldCompilers(joined[index]));
  }
}

async function buildCommonJs() {
  write(`${dist}/cjs/package.json`, '{ "type": "commonjs" }\n');
  for (const entry of entries) {
    const outfile = `${dist}/cjs/${entry.name}.js`;
    await bundle(entry, './index.js', { format: 'cjs', platform: 'node', packages: 'external', outfile });
  }
}

/** What Terser makes of esbuild's output is smaller when gzipped than what either makes alone. */
async function buildScript() {
  const outfile = `${dist}/entity-pool.min.js`;
  const { code, map } = await bundleInMemory(core, '', { globalName: 'EntityPool', minify: true, outfile });
  const options = { ecma: 2020, compress: { passes: 2 }, format: { preamble: licence } };
  writeWithMap(
    outfile,
    await minify(code, { ...options, sourceMap: { content: map, includeSources: true } }),
  );
}

const UMD = {
  banner: {
    js: `${licence}
(function (factory) {
if (typeof define === 'function' && define.amd) define([], function () { return factory({}); });
else if (typeof module === 'object' && module && module.exports) module.exports = factory({});
else globalThis.EntityPool = factory({});
})(function (module) {`,
  },
  footer: { js: 'return module.exports;\n});' },
};

/** For tools that ignore `exports`, which are also those that cannot parse today's syntax. */
async function buildEs5() {
  for (const entry of entries) {
    const outfile = `${dist}/esm/${entry.name}.es5.js`;
    // esbuild lowers what came after ES2015, regular expressions included, and Babel the rest.
    const { code, map } = await bundleInMemory(entry, './index.es5.js', {
      format: 'esm',
      target: 'es2015',
      outfile,
    });
    writeWithMap(outfile, await toEs5(code, { inputSourceMap: JSON.parse(map), sourceMaps: true }));

    const asCommonJs = { ...common, entryPoints: [outfile], bundle: false, target: 'es5', format: 'cjs' };
    await build({ ...asCommonJs, outfile: `${dist}/cjs/${entry.name}.es5.js` });
    if (entry === core) await build({ ...asCommonJs, ...UMD, outfile: `${dist}/entity-pool.es5.js` });
  }
}

/** Without `exports`, a tool takes `angularjs-entity-pool/react` for a folder beside dist/. */
function buildBindingFolders() {
  for (const { name } of bindings) {
    const folder = `${dirname(dist)}/${name}`;
    const to = (file) => `../${basename(dist)}/${file}`;
    const paths = {
      main: to(`cjs/${name}.es5.js`),
      module: to(`esm/${name}.es5.js`),
      // `typesVersions` applies only to declarations that lie inside the folder.
      types: 'index.d.ts',
      typesVersions: { '<4.7': { 'index.d.ts': ['ts3.d.ts'] } },
    };
    write(`${folder}/package.json`, `${JSON.stringify(paths, null, 2)}\n`);
    write(`${folder}/index.d.ts`, `export * from '${to(`cjs/${name}.js`)}';\n`);
    write(`${folder}/ts3.d.ts`, `export * from '${to(`ts3/${name}.js`)}';\n`);
  }
}

const buildGenerator = () =>
  build({
    ...common,
    entryPoints: ['lib/cli/main.ts'],
    platform: 'node',
    format: 'esm',
    sourcemap: false,
    outfile: `${dist}/cli.js`,
  });

for (const part of ['esm', 'cjs', 'ts3']) rmSync(`${dist}/${part}`, { recursive: true, force: true });
await Promise.all([buildModules(), buildCommonJs(), buildScript(), buildEs5(), buildGenerator()]);
buildDeclarations();
buildBindingFolders();
