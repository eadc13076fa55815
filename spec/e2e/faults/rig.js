import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import puppeteer from 'puppeteer-core';
import { serve } from '../../../demo/server/serve.js';
import { findProgram, firefox } from '../../../scripts/system.js';
import { Relay } from '../support/relay.js';

/** Each browser is told that this is the loopback address. A page from there is not a secure context. */
const INTRANET = 'intranet.test';
/** The commit of release 1.0. */
const RELEASE = '6ab08b3';
/** How much each browser lets an origin store. */
export const QUOTA = 8 * 1024 * 1024;

const chromium = findProgram('chromium', 'chromium-browser', 'google-chrome');

/** How to launch each browser that is installed. */
export const BROWSERS = {
  Firefox: () => ({
    browser: 'firefox',
    executablePath: firefox(),
    extraPrefsFirefox: {
      'network.dns.localDomains': INTRANET,
      'network.proxy.type': 0,
      'dom.quotaManager.temporaryStorage.fixedLimit': QUOTA / 1024,
    },
  }),
  ...(chromium && {
    Chromium: () => ({
      executablePath: chromium,
      args: [
        `--host-resolver-rules=MAP ${INTRANET} 127.0.0.1`,
        '--no-proxy-server',
        ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ],
    }),
  }),
};

/** A shallow clone lacks it. */
export const hasRelease = spawnSync('git', ['cat-file', '-e', RELEASE]).status === 0;

function bundle(root) {
  const options = {
    bundle: true,
    globalName: 'EntityPool',
    write: false,
    nodePaths: [resolve('node_modules')],
  };
  return buildSync({ ...options, entryPoints: [join(root, 'lib/index.ts')] }).outputFiles[0].text;
}

function assetsIn(folder) {
  if (hasRelease)
    execFileSync('tar', ['-x', '-C', folder], { input: execFileSync('git', ['archive', RELEASE, 'lib']) });
  const page = (...scripts) =>
    `<!doctype html><body ng-csp>${[...scripts, 'page'].map((name) => `<script src="/${name}.js"></script>`).join('')}`;
  return Object.entries({
    'angular.js': readFileSync('node_modules/angular/angular.min.js'),
    'library.js': bundle('.'),
    'release.js': hasRelease ? bundle(folder) : '',
    'page.js': readFileSync('spec/e2e/faults/page.js'),
    'angularjs.html': page('angular', 'library'),
    'pool.html': page('library'),
    'release.html': page('angular', 'release'),
  });
}

/** Call inside a `describe`. Each spec gets a relay to the demo's server, and with its port an empty origin. */
export function useRig(browserName) {
  let folder, server, browser, pages, errors;

  const rig = {
    /** Opens a tab. Unless an `app` is named, the tabs of a spec take turns at AngularJS and `createPool`. */
    async open({ app = pages.length % 2 ? 'pool' : 'angularjs', secure = false, query = '' } = {}) {
      const page = await browser.newPage();
      pages.push(page);
      // Firefox reports a stream that fails as an error of the page.
      page.on('pageerror', ({ message }) => message.includes('/api/events') || errors.push(message));
      const origin = secure ? rig.relay.url : rig.relay.url.replace('127.0.0.1', INTRANET);
      await page.goto(`${origin}/${app}.html?${query}`, { timeout: 90_000 });
      expect(await page.evaluate(() => !!navigator.locks))
        .withContext('Web Locks')
        .toBe(secure);
      return page;
    },

    /** A name that no book has. */
    newName: () => `Book ${crypto.randomUUID()}`,

    /** How many books of this name the server has. */
    async count(name) {
      const response = await fetch(`${server.url}/api/books?${new URLSearchParams({ q: name })}`);
      return (await response.json()).total;
    },

    /** Changes a book behind the tabs' backs. */
    rename: (id, name) =>
      fetch(`${server.url}/api/books/${id}`, {
        method: 'PATCH',
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify({ name }),
      }),
  };

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'faults-'));
    server = await serve({ port: 0, folder: join(folder, 'data'), assets: assetsIn(folder) });
    browser = await puppeteer.launch({ ...BROWSERS[browserName](), timeout: 120_000 });
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  beforeEach(async () => {
    [pages, errors] = [[], []];
    rig.relay = await new Relay(server).start();
  });
  afterEach(async () => {
    expect(errors).withContext('uncaught errors').toEqual([]);
    for (const page of pages) if (!page.isClosed()) await page.close();
    rig.relay.close();
  });

  return rig;
}
