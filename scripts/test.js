// Runs the specs: node scripts/test.js [suite...] [--only part-of-a-path] [--angular 1.5|none]
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import karma from 'karma';
import configure, { needsEs5 } from '../karma.conf.js';
import {
  bundleForBrowser,
  bundleForNode,
  runsWithoutAngularJs,
  scratchFolder,
  specsOf,
  suitesApart,
} from './specs.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true }, angular: { type: 'string', multiple: true } },
});

const runScript = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

let isBuilt = false;

function buildOnce() {
  if (!isBuilt) runScript('scripts/build.js');
  isBuilt = true;
}

function runJasmine(files) {
  const report = join(scratchFolder(), 'report.json');
  const { status } = spawnSync(process.execPath, ['--expose-gc', 'scripts/jasmine.js', report, ...files], {
    stdio: 'inherit',
  });
  return status === 0 ? JSON.parse(readFileSync(report, 'utf8')) : { passed: 0, failed: 1 };
}

async function runKarma(files, angular) {
  const standalone = angular === 'none';
  if (standalone) files = files.filter(runsWithoutAngularJs);
  if (!files.length) return { passed: 0, failed: 0 };
  console.log(standalone ? 'No AngularJS' : `AngularJS ${angular}`);
  const es5 = needsEs5(angular);
  if (es5) {
    runScript('scripts/install.js', 'spec/toolchains');
    buildOnce();
  }
  const config = await karma.config.parseConfig(null, {}, { promiseConfig: true, throwErrors: true });
  await configure(config, { angular, bundle: await bundleForBrowser(files, { es5, standalone }) });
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
    yield runJasmine([await bundleForNode(files)]);
  },
  async *browser(files, versions = flags.only ? ['1.8'] : ['1.8', '1.7', '1.6', '1.5', 'none']) {
    for (const version of flags.angular ?? versions) yield await runKarma(files, version);
  },
  async *e2e(files) {
    yield runJasmine(files);
  },
  async *package(files) {
    buildOnce();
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
      buildOnce();
      yield runJasmine(inNode);
    }
  };
}

/** The unit specs and the library, both in ES5: under Node, and in the browser on AngularJS 1.4. */
suites.es5 = async function* (files) {
  const inNode = files.filter((file) => file.includes('.node.spec.'));
  const inBrowser = files.filter((file) => !inNode.includes(file));
  buildOnce();
  if (inNode.length) yield runJasmine([await bundleForNode(inNode, { es5: true })]);
  if (inBrowser.length) yield* suites.browser(inBrowser, ['1.4']);
};

/** The generator and the types are not in the ES5 build, so their specs have nothing to find there. */
const specsForEs5 = (only) =>
  [...specsOf('node', only), ...specsOf('browser', only)].filter((file) => !/\/(cli\/|types\.)/.test(file));

const total = { passed: 0, failed: 0 };
for (const name of positionals.length ? positionals : ['node', 'browser', 'e2e', 'package']) {
  if (!Object.hasOwn(suites, name)) {
    console.error(`There is no suite "${name}". Choose from: ${Object.keys(suites).join(', ')}.`);
    process.exit(2);
  }
  const files = name === 'es5' ? specsForEs5(flags.only) : specsOf(name, flags.only);
  if (!files.length) continue;
  console.log(`\n== ${name} specs`);
  for await (const { passed, failed } of suites[name](files)) {
    total.passed += passed;
    total.failed += failed;
  }
}
console.log(`\n${total.passed} passed, ${total.failed} failed`);
process.exit(total.failed || !total.passed ? 1 : 0);
