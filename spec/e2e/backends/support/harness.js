// Runs the library in Firefox against a real server, behind a proxy as in production.
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import puppeteer from 'puppeteer-core';
import { firefox } from '../../../../scripts/system.js';
import { HOST, serve } from './programs.js';

const PAGE = '<!doctype html><script src="/angular.js"></script><script src="/page.js"></script>';

let files, browser;
afterAll(() => browser?.close());

function pageFiles() {
  const entryPoints = [join(import.meta.dirname, 'page.js')];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, target: 'es2022', write: false });
  return new Map([
    ['/', ['text/html', PAGE]],
    ['/favicon.ico', ['image/x-icon', '']],
    ['/angular.js', ['text/javascript', readFileSync('node_modules/angular/angular.js')]],
    ['/page.js', ['text/javascript', outputFiles[0].contents]],
  ]);
}

/** Serves the page, and hands all else to the server: under its own address, and without a leading `/api`. */
function serveFront(port, log) {
  files ??= pageFiles();
  return serve((incoming, outgoing) => {
    const { method, url } = incoming;
    if (files.has(url)) {
      const [type, body] = files.get(url);
      return outgoing.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
    }
    const path = url.replace(/^\/api(?=\/)/, '');
    const headers = { ...incoming.headers, host: `${HOST}:${port}`, origin: `http://${HOST}:${port}` };
    const forwarded = request({ host: HOST, port, method, path, headers, agent: false }, (reply) => {
      log.push(`${method} ${decodeURI(path)}`);
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
    });
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
}

/**
 * Keeps a server and a page for the specs of a suite. Each spec finds the seed in the server's store.
 *
 *   inShop(action, input)   runs `action({ books, authors, tags, shelves, open, library }, input)` in the browser,
 *                           in a new app with this `config` (see page.js). `open(changes)` makes another app.
 *   requests                what the current spec has sent to the server
 *   expectChange(change)    expects the store to differ from the seed by just what `change(state)` does
 */
export function useBackEnd(start, config) {
  const requests = [];
  let server, front, page, seed;

  // A first run may have to install the server.
  beforeAll(async () => {
    server = await start();
    front = await serveFront(server.port, requests);
    browser ??= await puppeteer.launch({ browser: 'firefox', executablePath: firefox(), timeout: 120_000 });
    page = await browser.newPage();
    await page.goto(`http://${HOST}:${front.port}/`, { timeout: 120_000 });
  }, 900_000);
  beforeEach(async () => {
    requests.length = 0;
    await server.store?.reset();
    seed = await server.store?.read();
  });
  afterAll(async () => {
    await page?.close();
    front?.stop();
    server?.stop();
  });

  return {
    requests,
    get store() {
      return server.store;
    },
    get origin() {
      return `http://${HOST}:${front.port}`;
    },
    addScript: (content) => page.addScriptTag({ content }),
    async inShop(action, input) {
      const call = `runInShop(${action}, ${JSON.stringify(config)}, ${JSON.stringify(input)})`;
      const { value, failure } = JSON.parse(await page.evaluate(call));
      if (failure) throw new Error(`${failure}\nRequests: ${requests.join(', ')}`);
      return value;
    },
    async expectChange(change = () => {}) {
      const expected = structuredClone(seed);
      change(expected);
      expect(await server.store.read()).toEqual(expected);
    },
  };
}
