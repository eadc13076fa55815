// Runs the specs: node scripts/test.js [suite...] [--only part-of-a-path] [--angular 1.5]
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import karma from 'karma';
import configure from '../karma.conf.js';
import { firefox } from './system.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true }, angular: { type: 'string', multiple: true } },
});

/** Suites with a package.json and a lock file of their own. Only running one installs what it needs. */
const suitesApart = readdirSync('spec').filter((name) => existsSync(`spec/${name}/package.json`));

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

const specs = filesIn('spec')
  .filter((file) => /\.spec\.[jt]s$/.test(file) && (flags.only?.some((part) => file.includes(part)) ?? true))
  .sort();

const runScript = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

mkdirSync('.tmp', { recursive: true });
const scratch = mkdtempSync(resolve('.tmp/specs-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

async function bundle(files, name, options) {
  const outfile = join(scratch, name);
  await build({
    stdin: { contents: files.map((file) => `import './${file}';`).join('\n'), resolveDir: '.' },
    alias: { 'angularjs-entity-pool': './lib/index.ts', ...options.alias },
    bundle: true,
    target: 'es2022',
    logLevel: 'error',
    outfile,
    ...options.esbuild,
  });
  return outfile;
}

function runJasmine(files) {
  const report = join(scratch, 'report.json');
  rmSync(report, { force: true });
  const { status } = spawnSync(process.execPath, ['--expose-gc', 'scripts/jasmine.js', report, ...files], {
    stdio: 'inherit',
  });
  return status === 0 ? JSON.parse(readFileSync(report, 'utf8')) : { passed: 0, failed: 1 };
}

async function runKarma(file, angular) {
  process.env.FIREFOX_BIN = firefox();
  const config = await karma.config.parseConfig(null, {}, { promiseConfig: true, throwErrors: true });
  configure(config, { bundle: file, angular });
  const normalised = await karma.config.parseConfig(null, { ...config }, { promiseConfig: true });
  return new Promise((done) => {
    let result = { success: 0, failed: 0 };
    const server = new karma.Server(normalised, (code) =>
      done({ passed: result.success, failed: result.failed || (code === 0 ? 0 : 1) }),
    );
    server.on('run_complete', (_browsers, results) => (result = results));
    server.start();
  });
}

const suites = {
  async *node(files) {
    const esbuild = { platform: 'node', format: 'esm', packages: 'external' };
    yield runJasmine([await bundle(files, 'node.mjs', { esbuild })]);
  },
  async *browser(files, versions = flags.only ? ['1.8'] : ['1.8', '1.7', '1.6', '1.5']) {
    const settings = Object.entries(process.env).filter(([name]) => name.startsWith('SIMULATION_'));
    const file = await bundle(files, 'browser.js', {
      alias: { angular: './spec/support/page-angular.cjs' },
      esbuild: { define: { 'process.env': JSON.stringify(Object.fromEntries(settings)) } },
    });
    for (const version of flags.angular ?? versions) {
      console.log(`AngularJS ${version}`);
      yield await runKarma(file, version);
    }
  },
  async *e2e(files) {
    yield runJasmine(files);
  },
  async *package(files) {
    runScript('scripts/build.js');
    yield runJasmine(files);
  },
  async *backends(files) {
    yield runJasmine(files);
  },
};

// In a suite apart, `*.browser.spec.js` runs in Karma on the source, and any other spec in Node, with dist/ built.
for (const name of suitesApart) {
  suites[name] = async function* (files) {
    runScript('scripts/install.js', `spec/${name}`);
    const inBrowser = files.filter((file) => file.includes('.browser.spec.'));
    const inNode = files.filter((file) => !inBrowser.includes(file));
    if (inBrowser.length) yield* suites.browser(inBrowser, ['1.8']);
    if (inNode.length) {
      runScript('scripts/build.js');
      yield runJasmine(inNode);
    }
  };
}

const total = { passed: 0, failed: 0 };
for (const name of positionals.length ? positionals : ['node', 'browser', 'e2e', 'package']) {
  if (!Object.hasOwn(suites, name)) {
    console.error(`There is no suite "${name}". Choose from: ${Object.keys(suites).join(', ')}.`);
    process.exit(2);
  }
  const files = specs.filter((file) => suiteOf(file) === name);
  if (!files.length) continue;
  console.log(`\n== ${name} specs`);
  for await (const { passed, failed } of suites[name](files)) {
    total.passed += passed;
    total.failed += failed;
  }
}
console.log(`\n${total.passed} passed, ${total.failed} failed`);
process.exit(total.failed || !total.passed ? 1 : 0);
