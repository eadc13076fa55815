import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import puppeteer from 'puppeteer-core';
import { serve } from '../../../demo/server/serve.js';
import { firefox } from '../../../scripts/system.js';

const PAGE = '<!doctype html><title>No framework</title>';

const EXPECTED = {
  reads: {
    hasAngularJs: false,
    isNative: true,
    isShared: true,
    name: 'Pride and Prejudice',
    total: 60,
    gets: 1,
    missing: 'not-found',
  },
  saves: { conflict: 'conflict', refusal: 'invalid', refused: ['price'], price: 6, afterDelete: 'not-found' },
  relations: { author: 'Jane Austen', wasListed: true, isListed: false, newReviews: 1, saved: 'A Lady' },
  cancelling: { code: 'cancelled', next: 'Pride and Prejudice' },
  plugins: ['GET /books/60'],
};

describe('createPool, against a real server', () => {
  let script, folder, server;

  beforeAll(async () => {
    const { outputFiles } = await build({
      entryPoints: [join(import.meta.dirname, 'stories.js')],
      alias: { 'angularjs-entity-pool': './lib/index.ts' },
      bundle: true,
      format: 'esm',
      target: 'es2022',
      write: false,
    });
    script = outputFiles[0].text;
  });

  beforeEach(async () => {
    folder = mkdtempSync(join(tmpdir(), 'standalone-'));
    const assets = new Map(Object.entries({ 'stories.js': script, 'page.html': PAGE }));
    server = await serve({ port: 0, folder, assets });
  });

  afterEach(() => {
    server.close();
    rmSync(folder, { recursive: true, force: true });
  });

  describe('in Node', () => {
    for (const [story, expected] of Object.entries(EXPECTED)) {
      it(`has ${story}`, async () => {
        const { tell } = await import(`data:text/javascript,${encodeURIComponent(script)}`);
        expect(await tell(story, server.url)).toEqual(expected);
      });
    }
  });

  describe('in a page with no AngularJS', () => {
    let browser;
    beforeAll(async () => {
      browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefox(), timeout: 120_000 });
    });
    afterAll(() => browser?.close());

    const browserPlugins = { queued: 1, heard: 'First Impressions' };
    for (const [story, expected] of Object.entries({ ...EXPECTED, browserPlugins })) {
      it(`has ${story}`, async () => {
        const page = await browser.newPage();
        const errors = [];
        page.on('pageerror', (error) => errors.push(error.message));
        await page.goto(`${server.url}/page.html`, { timeout: 90_000 });
        const result = await page.evaluate(`import('/stories.js').then(({ tell }) => tell('${story}', ''))`);
        await page.close();
        expect([result, errors]).toEqual([expected, []]);
      });
    }
  });
});
