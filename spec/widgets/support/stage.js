import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import express from 'express';
import puppeteer from 'puppeteer-core';
import { firefox } from '../../../scripts/system.js';
import { api, seed } from './api.js';
import { Screen } from './screen.js';
import { WidgetTab } from './widget-tab.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

function pageOf({ modules, files, before = [] }, { html, controllers }) {
  const tagOf = (file) =>
    file.endsWith('.css') ? `<link rel="stylesheet" href="/${file}">` : `<script src="/${file}"></script>`;
  return `<!doctype html>
    <meta charset="utf-8"><link rel="icon" href="data:,">
    ${[...before, 'angular/angular.js', ...files, 'entity-pool.min.js'].map(tagOf).join('')}
    <body ng-app="app" ng-controller="Page" data-modules="${modules.join(' ')}" style="padding: 20px">
      <p>
        <button id="revert" ng-click="revert()">Revert</button>
        <button id="refresh" ng-click="refresh()">Refresh</button>
        <button id="save" ng-click="save()">Save</button>
        <span id="status">{{ status() }}</span>
      </p>
      <main ng-if="book" style="width: 600px">${html}</main>
      <script>window.controllers = [${controllers.filter(Boolean)}];</script>
      <script src="/app.js"></script>
    </body>`;
}

/**
 * Gives a suite a Firefox and a server. Each spec starts with fresh data, and fails if its page logs an error.
 * `widget` has the AngularJS `modules`, the `files` in node_modules, and those that load `before` AngularJS.
 */
export function useStage(widget) {
  let server, screen, browser, page, errors, content;

  const stage = {
    /** The server's rows, by table. */
    data: undefined,

    /** Shows `html`. Each of the `controllers` runs in the page, with the scope and `$timeout`, once the records are loaded. */
    async open(html, ...controllers) {
      content = { html, controllers };
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      const tab = new WidgetTab(page, screen);
      await tab.shows('#status', 'clean');
      return tab;
    },
  };

  beforeAll(async () => {
    const app = express();
    app.get('/', (_request, response) => response.send(pageOf(widget, content)));
    app.use('/api', api(stage));
    for (const folder of ['../page', '../node_modules', '../../../dist'])
      app.use(express.static(pathOf(folder), { maxAge: '1h' }));
    await once((server = app.listen(0, '127.0.0.1')), 'listening');

    screen = widget.needsScreen ? await Screen.start() : undefined;
    browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: firefox(),
      timeout: 120_000,
      ...(screen
        ? { headless: false, env: screen.env, defaultViewport: null }
        : { defaultViewport: { width: 1000, height: 800 } }),
    });
    page = screen ? (await browser.pages())[0] : await browser.newPage();
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
  });

  afterAll(async () => {
    try {
      await browser?.close();
    } finally {
      screen?.stop();
      server.close();
      server.closeAllConnections();
    }
  });

  beforeEach(() => {
    stage.data = seed();
    errors = [];
  });

  afterEach(() => expect(errors).withContext('errors in the console').toEqual([]));

  return stage;
}
