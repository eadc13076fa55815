// An app in ES5 on AngularJS 1.4, built by gulp with concat, ng-annotate and uglify-js 2, on the demo's server.
import puppeteer from 'puppeteer-core';
import { serve } from '../../demo/server/serve.js';
import { firefox } from '../../scripts/system.js';
import { newFolder } from '../e2e/package/support.js';
import { Tab } from '../e2e/support/tab.js';
import { load, newApp, node, pathOf, read } from './support/project.js';

describe('an ES5 app that gulp has built', () => {
  let server, browser;

  beforeAll(async () => {
    const packages = ['gulp', 'gulp-concat', 'gulp-ng-annotate', 'gulp-uglify'];
    const app = newApp({ fixture: 'gulp-app', packages });
    const uglify = load.resolve('uglify-js/package.json', { paths: [pathOf('gulp-uglify')] });
    expect(load(uglify).version).toMatch(/^2\./);
    await node(app, pathOf('gulp/bin/gulp.js'));

    const assets = new Map([
      ['shelf.html', read(app, 'shelf.html')],
      ['angular.js', read(app, 'node_modules/angular/angular.min.js')],
      ['app.js', read(app, 'build/app.js')],
    ]);
    server = await serve({ port: 0, folder: newFolder(), assets });
    browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefox(), timeout: 0 });
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  it('lists, edits and saves books in Firefox', async () => {
    const errors = [];
    const page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
    const tab = new Tab(page);
    const firstOnServer = async () => (await (await fetch(`${server.url}/api/books`)).json()).items[0];
    const before = await firstOnServer();

    await page.goto(`${server.url}/shelf.html`, { timeout: 0 });
    await tab.shows('h1', 'AngularJS 1.4.14');
    await tab.shows('li', 'Pride and Prejudice by Jane Austen');
    await tab.click('#more');
    await tab.counts('li', 24);

    await tab.click('li button');
    await tab.type('[name=name]', 'First Impressions');
    await tab.type('[name=isbn]', '123');
    await tab.click('form button');
    await tab.shows('form p', 'An ISBN has 13 digits.');
    await tab.shows('li', 'Pride and Prejudice by Jane Austen');

    await tab.type('[name=isbn]', '9780000000002');
    await tab.click('form button');
    await tab.counts('form', 0);
    await tab.shows('li', 'First Impressions by Jane Austen');

    const { price, stores, authorId } = before;
    expect(await firstOnServer()).toEqual(
      jasmine.objectContaining({ name: 'First Impressions', isbn: '9780000000002', price, stores, authorId }),
    );
    expect(errors).toEqual([]);
  });
});
