// The tables of the benchmark. Each takes an open browser, the contenders and the number of turns.
import { LIMIT_SECONDS } from './browser.js';
import { figure, printTable, target } from './report.js';

/** A peer that needs this many milliseconds for one sample gets two turns: noise cannot close such a gap. */
const SLOW = 250;

/**
 * In each turn every contender has a fresh page, and they take their samples in rotation, so that a slow second of the
 * machine touches them all alike. Gives the mean milliseconds by name, and `Infinity` for a peer that was stopped.
 */
async function meanOfTurns(browser, scenario, options, { contenders, turns }) {
  const times = new Map(contenders.map((contender) => [contender, []]));
  const isWanted = (contender) => {
    const soFar = times.get(contender);
    return !soFar.includes(Infinity) && !(contender.isPeer && soFar.length >= 2 && Math.min(...soFar) > SLOW);
  };
  async function takeTurn(contender) {
    const { isPeer } = contender;
    const took = await browser.run(contender, scenario, { ...options, ...contender.options, isPeer });
    times.get(contender).push(took ?? Infinity);
  }
  for (let turn = 0; turn < turns; turn++) await Promise.all(contenders.filter(isWanted).map(takeTurn));
  return Object.fromEntries(contenders.map((each) => [each.key ?? each.name, mean(times.get(each))]));
}

const mean = (numbers) => numbers.reduce((sum, number) => sum + number) / numbers.length;

function printRatios(title, unit, contenders, amounts) {
  const cells = (amount) =>
    Number.isFinite(amount)
      ? [figure(amount / amounts.http), figure(amount)]
      : ['', `stopped after ${LIMIT_SECONDS} s`];
  const rows = contenders.map(({ name, title }) => [title, ...cells(amounts[name])]);
  printTable(title, [['', 'Times plain `$http`', unit], ...rows]);
}

const timed = (scenario, title, { hasTargets, options, timesMoreInChromium = 1 } = {}) =>
  async function (browser, settings) {
    const turns = settings.turns * (browser.name === 'chromium' ? timesMoreInChromium : 1);
    const times = await meanOfTurns(browser, scenario, options, { ...settings, turns });
    printRatios(title, 'ms', settings.contenders, times);
    if (!times.pool) return;
    const what = `${scenario} in ${browser.name}`;
    if (hasTargets) target(`${what}, times plain \`$http\``, times.pool / times.http, undefined, 1.5);
    if (hasTargets && times.tanstack) target(`${what}, times TanStack DB`, times.pool / times.tanstack, 0.5);
    if (times.other) target(`${what}, times the other version`, times.pool / times.other, 1.15);
  };

const withoutPeers = (measure) => (browser, settings) =>
  measure(browser, { ...settings, contenders: settings.contenders.filter(({ isPeer }) => !isPeer) });

/** The contenders that are a version of this library. */
const ownOf = (contenders) => contenders.filter(({ name, isPeer }) => name !== 'http' && !isPeer);

async function heap(browser, { contenders }) {
  const megabytes = {};
  for (const contender of contenders)
    megabytes[contender.name] = (await browser.run(contender, 'heap')) / 1e6;
  printRatios('Heap held by 10,000 books', 'MB', contenders, megabytes);
  if (megabytes.pool) target('heap, times plain `$http`', megabytes.pool / megabytes.http, 2, 1.3);
}

async function observers(browser, { contenders, turns }) {
  const pool = contenders.find(({ name }) => name === 'pool');
  if (!pool) return;
  const bridges = ['deepWatch', 'observe'].map((bridge) => ({ ...pool, key: bridge, options: { bridge } }));
  const times = await meanOfTurns(browser, 'bridgedDigest', {}, { contenders: bridges, turns });
  const { deepWatch: watched, observe: observed } = times;
  printTable('Idle digest of 2,000 rows that another framework shows', [
    ['', 'ms'],
    ['A deep watch on each', figure(watched)],
    ['`observe` on each', figure(observed)],
  ]);
  target(`observers in ${browser.name}, times deep watches`, observed / watched, 0.25);
}

/** Times each work of page/growth.js at its two sizes. The larger goes first, and so warms up the smaller. */
async function growth(browser, { contenders, turns, works }) {
  for (const contender of ownOf(contenders)) {
    const rows = [];
    for (const [work, { title, sizes, limit = 15 }] of works) {
      const best = [Infinity, Infinity];
      for (let turn = 0; turn < Math.min(turns, 2); turn++) {
        const times = await browser.run(contender, 'grow', { work });
        times.forEach((took, index) => (best[index] = Math.min(best[index], took)));
      }
      const ratio = best[1] / best[0];
      console.error(`${work}: ${figure(ratio)}`);
      rows.push([title, sizes.map(figure).join(' and '), ...best.map(figure), figure(ratio)]);
      if (contender.name === 'pool') target(`growth of ${work} in ${browser.name}`, ratio, limit);
    }
    printTable(`Growth: ${contender.title}`, [['', 'Sizes', 'Small, ms', 'Large, ms', 'Ratio'], ...rows]);
  }
}

async function churn(browser, { contenders }) {
  for (const contender of ownOf(contenders)) {
    const heaps = await browser.run(contender, 'churn');
    printTable(`Heap while a million records pass through 10,000 distinct searches: ${contender.title}`, [
      ['Records so far', ...heaps.map((_, index) => figure((index + 1) * 100_000))],
      ['MB', ...heaps.map((bytes) => figure(bytes / 1e6))],
    ]);
    if (contender.name === 'pool') target('churn, highest heap to first', Math.max(...heaps) / heaps[0], 1.2);
  }
}

export const measures = {
  // In Chromium a load varies most, with where the garbage collections happen to fall.
  load: timed('load', 'Load 10,000 books', { hasTargets: true, timesMoreInChromium: 3 }),
  reload: timed('reload', 'Reload 10,000 books, 1% changed', { hasTargets: true }),
  graph: timed('graph', 'Load and read 10,000 books with two dates and one of 500 authors each'),
  heap,
  digest: withoutPeers(
    timed('digest', 'Idle digest of 2,000 rows that bind a field, a relation and `$dirty`'),
  ),
  'plain-digest': withoutPeers(
    timed('digest', 'The same digest with a plain field in place of `$dirty`', {
      options: { flag: 'inPrint' },
    }),
  ),
  observers,
  growth,
  churn,
};

/** Firefox gives a page's driver no way to collect garbage and read the heap. */
export const CHROMIUM_ONLY = ['heap', 'churn'];
