// Measures the library beside plain $http and its peers, and prints Markdown. docs/performance.md has the method.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { chromium, openBrowser, serve } from '../spec/bench/browser.js';
import { CONTENDERS, otherVersion } from '../spec/bench/contenders.js';
import { CHROMIUM_ONLY, measures } from '../spec/bench/measures.js';
import { WORKS } from '../spec/bench/page/growth.js';
import { PROFILES } from '../spec/bench/profile.js';
import { printTargets } from '../spec/bench/report.js';
import { size } from '../spec/bench/size.js';

const choices = {
  browser: ['chromium', 'firefox'],
  measure: [...Object.keys(measures), 'size'],
  library: Object.keys(CONTENDERS),
  work: Object.keys(WORKS),
};

const defaults = {
  ...choices,
  measure: ['load', 'reload', 'heap', 'size'],
  library: ['pool', 'tanstack', 'breeze'],
};

const USAGE = `npm run bench -- [options]
  --browser   ${choices.browser}
  --measure   ${choices.measure} or all (${defaults.measure})
  --library   ${choices.library} or all (${defaults.library})
  --work      the rows of growth: ${choices.work}
  --against   another version of this library to compare with: a git ref, or the path of a checkout
  --turns     fresh pages for each library and measure, of which the mean counts (5); three times as many for a load in Chromium
  --cpu       time by the processor time of the page's thread, for a busy machine; in Chromium
  --profile   time or memory: print where this library spends it; in Chromium`;

function refuse(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readFlags() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
  const list = { ...text, multiple: true };
  const options = {
    ...{ browser: list, measure: list, library: list, work: list },
    ...{ against: text, turns: { ...text, default: '5' }, cpu: flag, profile: text, help: flag },
  };
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    refuse(error.message);
  }
}

function chosen(name) {
  const values = flags[name]?.flatMap((value) => value.split(',')) ?? defaults[name];
  if (values.includes('all')) return choices[name];
  for (const value of values) if (!choices[name].includes(value)) refuse(`There is no ${name} "${value}".`);
  return values;
}

const flags = readFlags();
if (flags.help) {
  console.log(USAGE);
  process.exit(0);
}
const settings = {
  contenders: [...new Set(['http', ...chosen('library')])].map((name) => ({ name, ...CONTENDERS[name] })),
  works: chosen('work').map((name) => [name, WORKS[name]]),
  turns: Number(flags.turns),
};
if (flags.against) settings.contenders.push({ name: 'other', ...otherVersion(flags.against) });
if (!(settings.turns >= 1)) refuse('--turns takes a number from 1 up.');
if (flags.profile && !Object.hasOwn(PROFILES, flags.profile)) refuse('--profile takes time or memory.');
const browsers = chosen('browser');
const wanted = chosen('measure');

console.log(`${cpus().length} × ${cpus()[0]?.model.trim()}, ${process.platform}`);
const server = await serve(settings.contenders);
for (const name of browsers) {
  const possible = wanted.filter(
    (it) => it in measures && (name === 'chromium' || !CHROMIUM_ONLY.includes(it)),
  );
  if (!possible.length) continue;
  if (name === 'chromium' && !chromium()) {
    console.log('\nChromium is not installed, so the heap is not measured. CHROME_BIN can name its path.');
    continue;
  }
  const browser = await openBrowser(name, server.origin, flags);
  console.log(`\n## ${browser.version}`);
  try {
    for (const measure of possible) await measures[measure](browser, settings);
  } finally {
    await browser.close();
  }
}
server.close();

console.log('\n## Summary');
if (wanted.includes('size')) size(settings);
printTargets();
