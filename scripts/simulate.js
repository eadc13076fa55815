// Runs a range of the simulation's histories, and tells the story of one failure of each kind:
// node scripts/simulate.js [--from 1] [--count 10000] [--steps 60] [--host angular-1.5] [--stories 1] [--library a/build.js]
import { mkdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate as nextTask } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { loadAngular } from '../spec/simulation/angular-in-node.js';
import { angularHost, standaloneHost } from '../spec/simulation/hosts.js';
import { explain, simulate } from '../spec/simulation/run.js';

/** Between batches Node gets a turn, to report the rejections that nothing handled. */
const BATCH = 50;
const REPORT_EVERY = 10_000;
/** `createPool`, or the name of a package of AngularJS. */
const HOSTS = ['standalone', 'angular', 'angular-1.7', 'angular-1.6', 'angular-1.5'];

const { values: flags } = parseArgs({
  options: {
    from: { type: 'string', default: '1' },
    count: { type: 'string', default: '10000' },
    host: { type: 'string', default: 'standalone' },
    steps: { type: 'string', default: '60' },
    stories: { type: 'string', default: '1' },
    library: { type: 'string', default: 'lib/index.ts' },
  },
});
const [from, count, steps] = [flags.from, flags.count, flags.steps].map(Number);
if (![from, count, steps].every((number) => Number.isInteger(number) && number > 0)) {
  refuse('--from, --count and --steps take whole numbers above 0.');
}
if (!HOSTS.includes(flags.host)) refuse(`--host is one of ${HOSTS.join(', ')}.`);

function refuse(message) {
  console.error(message);
  process.exit(2);
}

async function loadHost() {
  mkdirSync('.tmp', { recursive: true });
  const outfile = resolve(`.tmp/simulated-${process.pid}.mjs`);
  await build({ entryPoints: [flags.library], bundle: true, format: 'esm', target: 'es2022', outfile });
  const library = await import(pathToFileURL(outfile)).finally(() => rmSync(outfile));
  if (flags.host === 'standalone') return standaloneHost(library);
  const angular = loadAngular(flags.host);
  library.register(angular);
  return angularHost(library, angular);
}

const host = await loadHost();
const failures = [];
const started = Date.now();
const end = from + count;
let next = from;

process.on('unhandledRejection', (error) => {
  failures.push({
    rule: 'no unhandled rejections',
    message: `In the ${BATCH} seeds before ${next}: ${error?.stack}`,
  });
});

// Most of what an error costs is its stack, and histories are full of errors that are as they should be.
Error.stackTraceLimit = 0;
while (next < end) {
  const size = Math.min(BATCH, end - next);
  failures.push(...(await simulate(host, next, size, steps)));
  next += size;
  await nextTask();
  if (next < end && (next - from) % REPORT_EVERY) continue;
  const seconds = Math.round((Date.now() - started) / 1000);
  const { user, system } = process.cpuUsage();
  const busy = Math.round((user + system) / 1e6);
  console.log(`Seeds ${from} to ${next - 1}: ${failures.length} failed, in ${seconds} s (${busy} s of CPU).`);
}
Error.stackTraceLimit = 10;

for (const rule of new Set(failures.map((failure) => failure.rule))) {
  const alike = failures.filter((failure) => failure.rule === rule);
  const seeds = alike.slice(0, 10).map((failure) => failure.seed);
  console.log(`\n${alike.length} broke "${rule}", beginning with ${seeds.join(', ')}.`);
  for (const { seed, message } of alike.slice(0, Number(flags.stories))) {
    console.log(seed === undefined ? message : await explain(host, seed, rule, steps));
  }
}
process.exit(failures.length ? 1 : 0);
