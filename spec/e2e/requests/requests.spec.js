// What only a real browser can show: its cache, its preflights, binary replies and the progress of an upload.
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { build } from 'esbuild';
import express from 'express';
import puppeteer from 'puppeteer-core';
import { firefox } from '../../../scripts/system.js';

async function serve(script) {
  const app = express().set('etag', false);
  const methods = [];
  let reads = 0;
  app.get('/', (_, response) => response.send('<!doctype html><script src="/angular.js"></script>'));
  app.get('/angular.js', (_, response) =>
    response.sendFile(resolve('node_modules/angular/angular.js'), { dotfiles: 'allow' }),
  );
  app.get('/stories.js', (_, response) => response.type('js').send(script));
  app.use('/books', (request, response, next) => {
    methods.push(request.method);
    response.set('Access-Control-Allow-Origin', '*');
    next();
  });
  // With an old date and no Cache-Control, a browser takes a reply for fresh for months.
  app.get('/books/1', (_, response) => {
    response.set('Last-Modified', new Date(Date.UTC(2015, 0, 1, 0, 0, ++reads)).toUTCString());
    response.json({ id: 1, reads });
  });
  app.get('/books/1/pdf', (_, response) => response.type('pdf').send(Buffer.from([37, 255, 0])));
  app.put('/books/1', async (request, response) => {
    const chunks = [];
    for await (const chunk of request) {
      chunks.push(chunk);
      await pause(3);
    }
    const headers = { 'Content-Type': request.get('Content-Type') };
    const form = await new Response(Buffer.concat(chunks), { headers }).formData();
    response.json({
      id: 1,
      cover: `${form.get('name')}: ${form.get('cover').name}, ${form.get('cover').size}`,
    });
  });
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, methods, close };
}

describe('requests in Firefox', () => {
  let script, browser, home, other;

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
    browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefox(), timeout: 120_000 });
  });
  afterAll(() => browser?.close());
  beforeEach(async () => ([home, other] = await Promise.all([serve(script), serve(script)])));
  afterEach(() => [home, other].forEach((server) => server.close()));

  async function tell(...story) {
    const page = await browser.newPage();
    await page.goto(home.url, { timeout: 90_000 });
    const told = page.evaluate(`import('/stories.js').then(({ tell }) => tell(...${JSON.stringify(story)}))`);
    return told.finally(() => page.close());
  }

  for (const host of ['$http', 'fetch']) {
    describe(`over ${host}`, () => {
      it('revalidates a reload', async () => {
        expect(await tell('reload', host)).toBe(1);
      });

      it('needs no preflight for a reload from another origin', async () => {
        await tell('reload', host, other.url);
        // Only `fetch` can revalidate without a header.
        expect(other.methods).toEqual(host === 'fetch' ? ['GET', 'GET'] : ['GET']);
      });

      it('downloads a blob', async () => {
        expect(await tell('download', host)).toEqual([200, [37, 255, 0], 'application/pdf']);
      });

      it('uploads a file, with as much progress as the host reports', async () => {
        const cover = 'Emma: a "cover".png, 20000000';
        expect(await tell('upload', host)).toEqual({ cover, end: 1, wasBetween: host === '$http' });
      });
    });
  }
});
