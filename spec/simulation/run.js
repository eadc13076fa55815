import { withStandIns } from './browser/browser.js';
import { historyOf, PLAIN } from './histories.js';
import { World } from './world.js';

/** Runs one history, and gives what went wrong, if anything did. */
export async function play(host, { settings, steps }, trace) {
  try {
    const world = new World(host, settings, trace);
    await world.start();
    for (const step of steps) await world.step(step);
    await world.finish();
  } catch (error) {
    return { rule: error.rule ?? 'no exceptions', message: error.rule ? error.message : error.stack };
  }
}

/** The histories that are one change simpler than this one. */
function* simplerThan({ settings, steps }) {
  for (let size = steps.length >> 1 || 1; size > 0; size >>= 1) {
    for (let at = steps.length - size; at >= 0; at -= size) {
      yield { settings, steps: steps.filter((_, index) => index < at || index >= at + size) };
    }
  }
  for (const [name, value] of Object.entries(PLAIN)) {
    if (settings[name] !== value) yield { settings: { ...settings, [name]: value }, steps };
  }
  for (const [at, step] of steps.entries()) {
    for (const [name, value] of Object.entries({ pace: 'answered', which: 0, flag: false })) {
      if (step[name] === value) continue;
      yield {
        settings,
        steps: steps.map((each, index) => (index === at ? { ...step, [name]: value } : each)),
      };
    }
  }
}

/** Simplifies a history for as long as it breaks the same rule. */
async function shrink(host, history, rule) {
  for (const simpler of simplerThan(history)) {
    if ((await play(host, simpler))?.rule === rule) return shrink(host, simpler, rule);
  }
  return history;
}

/** Tells the story of the shortest history that fails as this seed's does. */
export function explain(host, seed, rule, mostSteps) {
  return withStandIns(async () => {
    const history = await shrink(host, historyOf(seed, mostSteps), rule);
    const trace = [];
    const failure = await play(host, history, trace);
    const settings = Object.entries(history.settings)
      .filter(([name, value]) => value !== PLAIN[name])
      .map(([name, value]) => (value === true ? name : `${name}: ${value}`));
    const heading = `Seed ${seed} breaks "${rule}". Settings: ${settings.join(', ') || 'the plainest'}.`;
    return [heading, ...trace, `=> ${failure?.message}`].join('\n');
  });
}

/** Runs `count` histories from the seed `first` on, and gives those that fail: `{ seed, rule, message }`. */
export function simulate(host, first, count, mostSteps) {
  return withStandIns(async () => {
    const failures = [];
    for (let seed = first; seed < first + count; seed++) {
      const failure = await play(host, historyOf(seed, mostSteps));
      if (failure) failures.push({ seed, ...failure });
    }
    return failures;
  });
}
