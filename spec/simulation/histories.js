import { ACTIONS } from './actions/index.js';
import { Random } from './random.js';
import { THEMES } from './themes.js';

/** The plainest settings. A trace names only those that differ, and shrinking goes back to these. */
export const PLAIN = {
  tabs: 1,
  // The managers' settings and plugins.
  patch: false,
  conditional: false,
  version: false,
  summaries: false,
  crossTab: false,
  offline: false,
  // What the server answers a save with, puts inside a record, and announces.
  replies: 'whole',
  embeds: false,
  embedsParts: false,
  pushes: false,
  paged: false,
  /** The server handles requests as they are sent, so that only the replies are out of order. */
  inOrder: false,
  /** Messages between tabs wait for a step of their own. */
  slowTabs: false,
  noLocks: false,
};

function settingsFrom(random, theme) {
  const tabs = theme.tabs ?? random.weighted([[1, 11], [2, 8], [3, 1]]); // prettier-ignore
  const offline = theme.offline ?? random.chance(0.1);
  const crossTab = theme.crossTab ?? (tabs > 1 && random.chance(0.75));
  return {
    ...PLAIN,
    tabs,
    patch: random.chance(0.5),
    conditional: random.chance(0.3),
    version: random.chance(0.5),
    summaries: random.chance(0.2),
    crossTab,
    offline,
    replies: random.oneOf('whole', 'whole', 'part', 'part', 'empty'),
    embeds: random.oneOf(false, false, 'author', 'author', 'books', 'both'),
    embedsParts: random.chance(0.5),
    pushes: random.oneOf(false, false, false, 'whole', 'part'),
    paged: random.chance(0.15),
    inOrder: random.chance(0.4),
    slowTabs: tabs > 1 && (crossTab || offline) && random.chance(0.3),
    noLocks: offline && random.chance(0.4),
    ...theme,
  };
}

/** What each tab shows at the start: a list, one book, books and authors, or nothing. */
function openingOf(random, who) {
  const read = (action, field) => ({ action, who, which: 0, field, flag: false, pace: 'answered' });
  const screens = [[read('list', 0)], [read('get', 0)], [read('list', 0), read('list', 3)]];
  return random.oneOf(...screens, ...(who ? [[]] : []));
}

/**
 * The actions of one history, with their weights. A fault that needs five particular steps is seldom met among forty
 * kinds of them, so a history has those of its theme and a few others, or else about half of them all.
 */
function actionsFrom(random, settings, favoured) {
  const weightOf = (name, { weight, needs }) => {
    if (needs && !settings[needs]) return 0;
    if (favoured?.includes(name)) return 6;
    return name === 'answer' || random.chance(favoured ? 0.1 : 0.5) ? weight : 0;
  };
  return Object.entries(ACTIONS)
    .map(([name, action]) => [name, weightOf(name, action)])
    .filter(([, weight]) => weight);
}

const calmed = (steps) =>
  steps.filter(({ who }) => !who).map((step) => ({ ...step, which: 0, pace: 'answered' }));

/** The history of a seed: `{ settings, steps }`. Most have 4 to 16 steps after their opening, and some up to 60. */
export function historyOf(seed, mostSteps = Infinity) {
  const random = new Random(seed);
  const theme = random.chance(0.4) ? random.oneOf(...Object.values(THEMES)) : {};
  const settings = settingsFrom(random, theme.settings ?? {});
  const weights = actionsFrom(random, settings, theme.actions);
  const haste = random.oneOf(0.1, 0.4, 0.7);
  const hasTasks = settings.offline || settings.crossTab;

  const steps = Array.from({ length: settings.tabs }, (_, who) => openingOf(random, who)).flat();
  const length = random.chance(0.95) ? 4 + random.below(13) : 17 + random.below(44);
  for (let left = Math.min(length, mostSteps); left > 0; left--) {
    const isCutShort = hasTasks && random.chance(0.15);
    steps.push({
      action: random.weighted(weights),
      who: random.below(settings.tabs),
      which: random.chance(0.5) ? 0 : random.below(6),
      field: random.below(4),
      flag: random.chance(0.5),
      pace: isCutShort ? random.below(30) : random.chance(haste) ? 'answered' : 'settled',
    });
  }
  return { settings, steps: theme.isCalm ? calmed(steps) : steps };
}
