// An app with no network below `$http`, and the means to time it.

export const pause = (milliseconds = 0) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Unless a scenario replaces `app.answer`, every GET is answered with `app.text`, and anything else with 204. */
export function startApp(library) {
  const app = { text: '', requests: 0, answer: ({ method }) => (method === 'GET' ? app.text : '') };
  const backend = (method, url, body, done) => {
    app.requests++;
    const text = app.answer({ method, url, body });
    queueMicrotask(() => done(text ? 200 : 204, text, text && 'Content-Type: application/json', 'OK'));
  };
  const setUp = ($provide) => {
    $provide.value('$httpBackend', backend);
    $provide.value('$exceptionHandler', reportError);
  };
  app.injector = angular.injector(['ng', ...library.modules, ['$provide', setUp]]);
  app.scope = app.injector.get('$rootScope');
  /** Makes a call as a click handler would. It resolves once the reply's digest has ended. */
  app.run = (call) =>
    new Promise((resolve, reject) =>
      app.scope.$apply(() => {
        const result = call();
        if (result?.then) result.then(resolve, reject);
        else resolve(result);
      }),
    );
  /** Until its scope is destroyed, an app's listeners on the document keep it alive. */
  app.stop = () => {
    app.scope.$destroy();
    app.text = '';
  };
  return app;
}

/** A new app whose server answers with `text`, and the library's `flat` or `graph` set-up in it. */
export function open(library, text, kind = 'flat') {
  const app = Object.assign(startApp(library), { text });
  return { app, ...library[kind](app.injector) };
}

/** With `--cpu` the driver supplies a clock that stands still while other programs have the processor. */
const now = () => window.threadTime?.() ?? performance.now();

export async function time(action) {
  const start = await now();
  const result = await action();
  return { took: (await now()) - start, result };
}

/**
 * The mean of 12 samples after 4 that warm up, so that garbage collection counts as often as it happens. With a
 * `budget` in milliseconds, slow work warms up for half of that and is sampled for the whole, at least once each.
 */
export async function meanOf(once, budget = Infinity) {
  const sumOf = (times) => times.reduce((sum, took) => sum + took);
  async function take(count, milliseconds) {
    const times = [];
    do {
      await window.letOthersRun();
      times.push(await once());
      await pause();
    } while (times.length < count && sumOf(times) < milliseconds);
    return times;
  }
  await take(4, budget / 2);
  const times = await take(12, budget);
  return sumOf(times) / times.length;
}

/** A pool with no AngularJS, of one manager for each entry of `settings`. `answer` gives the text of each reply. */
export function openPool(settings, answer) {
  const { createPool, EntityManager } = window.EntityPool;
  const managers = Object.entries(settings).map(([name, own]) => [
    name,
    EntityManager.extend({ url: `/${name}`, ...own }),
  ]);
  // A real `Response` takes longer to read than most of the work that is measured.
  async function fetch(url, { method, body }) {
    const text = answer({ method, url, body });
    const headers = new Map(text ? [['Content-Type', 'application/json']] : []);
    return { status: text ? 200 : 204, headers, text: async () => text };
  }
  return createPool({ managers: Object.fromEntries(managers), fetch });
}

export async function until(isDone) {
  const deadline = performance.now() + 60_000;
  while (!isDone()) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${isDone}`);
    await pause();
  }
}
