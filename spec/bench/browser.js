// Serves a page for each contender, and runs scenarios in it.
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import express from 'express';
import puppeteer from 'puppeteer-core';
import { findProgram, firefox } from '../../scripts/system.js';
import { Baton } from './baton.js';
import { readScripts } from './contenders.js';
import { startProfile } from './profile.js';

export const chromium = () =>
  process.env.CHROME_BIN ?? findProgram('chromium', 'chromium-browser', 'google-chrome');

/** How long one page of a peer may take. One that needs more is reported as such. */
export const LIMIT_SECONDS = 90;

export async function serve(contenders) {
  const app = express();
  // Browsers give fine timers to isolated pages only.
  app.use((_request, response, next) => {
    response.set({
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    });
    next();
  });
  app.use('/page', express.static('spec/bench/page'));
  for (const { name, script } of contenders) {
    const files = { angular: readScripts('angular/angular.min.js'), library: script() };
    app.get(`/${name}/:file.js`, ({ params }, response) => response.type('js').send(files[params.file]));
    app.get(`/${name}/`, (_request, response) =>
      response.send('<!doctype html><script src="angular.js"></script><script src="library.js"></script>'),
    );
  }
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}

/** Only one page is in front, and Firefox would slow the timers of the others. */
const UNTHROTTLED = {
  'dom.min_background_timeout_value_without_budget_throttling': 0,
  'dom.timeout.enable_budget_timer_throttling': false,
};

function launch(name) {
  const common = { protocolTimeout: 0, timeout: 120_000 };
  if (name === 'firefox') {
    return puppeteer.launch({
      ...common,
      browser: name,
      executablePath: firefox(),
      extraPrefsFirefox: UNTHROTTLED,
    });
  }
  const args = ['--disable-gpu', '--disable-quic', '--disable-component-update'];
  if (process.getuid?.() === 0) args.push('--no-sandbox');
  return puppeteer.launch({ ...common, executablePath: chromium(), args });
}

async function inPage(library, scenario, options) {
  if (!crossOriginIsolated) throw new Error('The page is not isolated, so its timers are coarse.');
  const failed = new Promise((_, reject) => addEventListener('error', (event) => reject(event.error)));
  const { libraries } = await import('/page/libraries.js');
  const scenarios = { ...(await import('/page/scenarios.js')), ...(await import('/page/growth.js')) };
  return Promise.race([failed, scenarios[scenario](libraries[library](), options)]).catch((error) => {
    // The driver takes an error that it cannot serialise for a result of `undefined`.
    throw new Error(error?.stack ?? error);
  });
}

async function heapInUse(session) {
  // Finalisers run in a task after one collection, and what they let go needs another.
  for (let turn = 0; turn < 3; turn++) {
    await delay(50);
    await session.send('HeapProfiler.collectGarbage');
  }
  return (await session.send('Runtime.getHeapUsage')).usedSize;
}

/** The milliseconds for which the page's thread has had a processor. */
async function threadTime(session) {
  const { metrics } = await session.send('Performance.getMetrics');
  return metrics.find(({ name }) => name === 'ThreadTime').value * 1000;
}

/** Gives a page what only Chromium's debugger can tell. */
async function instrument(page, { cpu }) {
  const session = await page.createCDPSession();
  await page.exposeFunction('heapInUse', () => heapInUse(session));
  if (cpu) {
    await session.send('Performance.enable');
    await page.exposeFunction('threadTime', () => threadTime(session));
  }
  return session;
}

export async function openBrowser(name, origin, { profile, cpu }) {
  const browser = await launch(name);
  const baton = new Baton();
  // A browser goes on starting up for a while, which would slow whatever is measured first.
  await delay(3000);

  async function runIn(page, contender, scenario, options) {
    await page.goto(`${origin}/${contender.name}/`);
    const session = name === 'chromium' && (await instrument(page, { cpu }));
    const isProfiled = session && profile && contender.name !== 'http' && !contender.isPeer;
    const printProfile = isProfiled && (await startProfile(session, profile));

    const work = page.evaluate(inPage, contender.library ?? contender.name, scenario, options);
    const limit = contender.isPeer ? [delay(LIMIT_SECONDS * 1000, undefined, { ref: false })] : [];
    const result = await Promise.race([work, ...limit]).catch((cause) => {
      throw new Error(`${scenario} failed for ${contender.name} in ${name}`, { cause });
    });
    if (printProfile) await printProfile(`${scenario} of ${contender.name}`);
    return result;
  }

  /**
   * Runs a scenario in a fresh page with a process of its own. Runs that overlap take their samples in rotation.
   * Gives `undefined` when a peer takes too long.
   */
  async function run(contender, scenario, options = {}) {
    let pass = await baton.take();
    let hasEnded = false;
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    await page.exposeFunction('letOthersRun', async () => {
      pass();
      pass = await baton.take();
      // A peer that was stopped may have been waiting here.
      if (hasEnded) pass();
    });
    const result = await runIn(page, contender, scenario, options);
    hasEnded = true;
    pass();
    // To close a page is work too, which must not fall into the last sample of another.
    const passAtLast = await baton.take();
    await context.close();
    passAtLast();
    return result;
  }
  return { name, version: await browser.version(), run, close: () => browser.close() };
}
