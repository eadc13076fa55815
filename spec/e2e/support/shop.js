import puppeteer from 'puppeteer-core';
import { firefox } from '../../../scripts/system.js';
import { Relay } from './relay.js';
import { Server } from './server.js';
import { Tab } from './tab.js';
import { until } from './until.js';

/** Ids in the seeded catalogue. The first two head the list, and the last is on its last page. */
export const PRIDE = 60;
export const MOBY = 59;
export const AWAKENING = 1;

export const titleOf = (id) => `#book-list a[href="/books/${id}"] .title`;

/** Gives each spec of a suite a fresh shop and an empty browser profile, and fails it if a page logs an error. */
export function useShop() {
  let browser, profiles, errors;

  const shop = {
    /** Opens a tab. Tabs of one `visitor` share their storage, and those of two share only the server. */
    async open(path, { visitor = 'first', width = 1366, height = 900 } = {}) {
      if (!profiles.has(visitor)) profiles.set(visitor, await browser.createBrowserContext());
      const isFirstTab = !(await profiles.get(visitor).pages()).length;
      const page = await profiles.get(visitor).newPage();
      page.on('pageerror', (error) => errors.push(error.message));
      // Firefox may take a connection that the relay cuts for an empty XML document.
      const isOurs = (text) => !text.startsWith('XML Parsing Error');
      page.on(
        'console',
        (line) => line.type() === 'error' && isOurs(line.text()) && errors.push(line.text()),
      );
      page.on('dialog', (dialog) => (shop.confirms ? dialog.accept() : dialog.dismiss()));
      page.setDefaultTimeout(90_000);
      await page.setViewport({ width, height });
      const navigate = () => page.goto(shop.relay.url + path);
      // A visitor's further tabs share the stream of the first.
      await (isFirstTab ? shop.loading(navigate) : navigate());
      return new Tab(page);
    },

    /** Loads a page and waits for its event stream, so that it hears of whatever the spec does next. */
    async loading(navigate) {
      const { streams, blocks } = shop.relay;
      await navigate();
      if (!blocks('GET /api/events')) await until(() => shop.relay.streams > streams, true);
    },
  };

  beforeAll(async () => {
    browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefox(), timeout: 120_000 });
  });
  afterAll(() => browser?.close());

  beforeEach(async () => {
    [profiles, errors] = [new Map(), []];
    shop.confirms = true;
    shop.server = new Server();
    shop.relay = await new Relay(shop.server).start();
    await shop.server.start();
  });

  afterEach(async () => {
    expect(errors).withContext('errors in the console').toEqual([]);
    try {
      for (const profile of profiles.values()) await profile.close();
    } finally {
      shop.relay.close();
      await shop.server.dispose();
    }
  });

  return shop;
}
