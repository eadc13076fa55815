import { once } from 'node:events';
import { join } from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import express from 'express';
import puppeteer from 'puppeteer-core';
import { firefox } from '../../../scripts/system.js';
import { blocksIn, fullApp, NAME } from './support.js';

const [script, html] = ['ts', 'html'].map((language) => blocksIn('README.md', language)[0].code);
const es5Script = blocksIn('README.md', 'js').find(({ code }) => code.includes('.extend(')).code;
const es5Tags = blocksIn('README.md', 'html').find(({ code }) => code.includes('.es5.js')).code;

const pageWith = (...sources) =>
  `<!doctype html><meta charset="utf-8">${html}${sources.map((src) => `<script src="${src}"></script>`).join('')}`;

const withGlobals = transformSync(script, { loader: 'ts' })
  .code.replace(/^import angular .*\n/, '')
  .replace(/^import (\w+), \{(.*)\} .*/, 'const { default: $1, $2 } = EntityPool;');

describe("the README's first example", () => {
  let browser, server, requests;

  beforeAll(async () => {
    const app = fullApp({
      'main.ts': script,
      'globals.js': withGlobals,
      'app.js': es5Script,
      'es5-script-tag.html': pageWith() + es5Tags,
      'bundler.html': pageWith('bundle.js'),
      'script-tag.html': pageWith('angular.js', `node_modules/${NAME}/dist/entity-pool.min.js`, 'globals.js'),
    });
    const { metafile } = buildSync({
      ...{ absWorkingDir: app, entryPoints: ['main.ts'], outfile: join(app, 'bundle.js') },
      ...{ bundle: true, minify: true, metafile: true },
    });
    const bundled = Object.keys(Object.values(metafile.outputs)[0].inputs).join();
    expect(bundled).toContain(`node_modules/${NAME}/dist/esm/index.js`);
    expect(bundled)
      .withContext('what the app does not import')
      .not.toMatch(/\/(idb|sync|dialects)\/|\/(plugins|stored-writes)\.js/);
    expect(bundled)
      .withContext('what only other frameworks need')
      .not.toMatch(/\/(bindings|observing|standalone)\/|\/(afterlife|switching-host)\.js/);

    server = express()
      .use(express.static(app), express.static('node_modules/angular'), express.json())
      .use('/node_modules/angular', express.static('node_modules/angular'))
      .use('/api', (request, _response, next) => {
        requests.push([request.method, request.originalUrl, request.body]);
        next();
      })
      .get('/api/books', (_request, response) =>
        response.json([
          { id: 1, name: 'Emma', stock: 2 },
          { id: 2, name: 'Walden', stock: 0 },
        ]),
      )
      .put('/api/books/:id', (request, response) => response.json(request.body))
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefox(), timeout: 0 });
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  for (const way of ['script-tag', 'es5-script-tag', 'bundler']) {
    it(`lists, edits and saves through ${way}.html`, async () => {
      requests = [];
      const errors = [];
      const page = await browser.newPage();
      page.on('pageerror', (error) => errors.push(error));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      const rows = () => page.$$eval('li', (items) => items.map((item) => item.firstChild.data.trim()));

      await page.goto(`http://127.0.0.1:${server.address().port}/${way}.html`);
      await page.waitForSelector('li:nth-child(2) button:disabled');
      expect(await rows()).toEqual(['Emma is in stock', 'Walden is sold out']);

      await page.click('li input', { count: 3 });
      await page.keyboard.type('Persuasion');
      expect(await rows()).toEqual(['Persuasion is in stock', 'Walden is sold out']);
      await page.click('li button:enabled');
      await page.waitForSelector('li:first-child button:disabled');

      expect(requests).toEqual([
        ['GET', '/api/books', undefined],
        ['PUT', '/api/books/1', { id: 1, name: 'Persuasion', stock: 2 }],
      ]);
      expect(errors).toEqual([]);
    });
  }
});
