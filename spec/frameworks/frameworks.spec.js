// One page, written in each framework, beside an AngularJS app that edits the same books.
import { setTimeout as pause } from 'node:timers/promises';
import puppeteer from 'puppeteer-core';
import { firefox } from '../../scripts/system.js';
import { Tab } from '../e2e/support/tab.js';
import { until } from '../e2e/support/until.js';
import { bundle, compileReact, serveShop } from './support.js';

/* global page */

function olderReact(major) {
  const root = major < 18 && { 'react-dom/client': './pages/old-react-root.js' };
  const alias = { react: `react-${major}`, 'react-dom': `react-dom-${major}`, ...root };
  return { modules: ['./pages/react.jsx'], alias, version: new RegExp(`^${major}\\.`) };
}

// The binding is outside this folder, and would find the root's older Angular.
const angular = { alias: { '@angular/core': '@angular/core' } };

const FRAMEWORKS = {
  'React 16': olderReact(16),
  'React 17': olderReact(17),
  'React 18': olderReact(18),
  'React 19': { modules: ['./pages/react.jsx'], version: /^19\./ },
  'React 19, compiled': { modules: ['./pages/react.jsx'], plugins: [compileReact], version: /^19\./ },
  'Angular with zones': {
    ...angular,
    modules: ['zone.js', './pages/angular.js'],
    version: /^22.* with zones$/,
  },
  'Angular without zones': { ...angular, modules: ['./pages/angular.js'], version: /^22[\d.]+$/ },
  Vue: { modules: ['./pages/vue.js'], alias: { vue: 'vue/dist/vue.esm-bundler.js' }, version: /^3\./ },
};

describe('a pool that AngularJS shares with', () => {
  let browser, shop, tab, complaints;

  beforeAll(async () => {
    browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefox(), timeout: 120_000 });
  });
  afterAll(() => browser?.close());

  const inPage = (action, ...args) => tab.page.evaluate(action, ...args);
  const frames = () =>
    inPage(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

  /** The names of the components that have rendered since this was last asked. */
  async function takeRenders() {
    await frames();
    return inPage(() => [...page.renders].filter((name) => page.renders.delete(name)).sort());
  }

  for (const [name, framework] of Object.entries(FRAMEWORKS)) {
    describe(name, () => {
      // Angular's `ngModel` itself marks the components around it.
      const aroundTyping = name.startsWith('Angular') ? ['list'] : [];
      let script;
      beforeAll(async () => (script = await bundle(framework)));

      beforeEach(async () => {
        complaints = [];
        shop = await serveShop(script);
        tab = new Tab(await browser.newPage());
        tab.page.on('pageerror', (error) => complaints.push(error.message));
        tab.page.on('console', (line) => /^(error|warn)/.test(line.type()) && complaints.push(line.text()));
        await tab.page.goto(shop.url, { timeout: 120_000 });
        await tab.shows('#names', 'Emma,Dracula,Ivanhoe');
        await tab.shows('#picked', 'Nothing at the shop');
        await takeRenders();
      });

      afterEach(async () => {
        await tab.page.close();
        shop.close();
        expect(complaints).toEqual([]);
      });

      it('shows typing on either side in the other, renders one row, and rests', async () => {
        expect(await inPage(() => page.version)).toMatch(framework.version);
        expect(shop.requests.sort()).toEqual(['GET /books by $http', 'GET /settings by $http']);

        await tab.type('#ng-2', 'Carmilla');
        await tab.shows('#row-2 input', 'Carmilla');
        await tab.shows('#names', 'Emma,Carmilla,Ivanhoe');
        expect(await takeRenders()).toEqual([...aroundTyping, 'row 2']);

        // Each letter would go to the end if the caret had jumped.
        await tab.press('#row-1 input', 'Home', 'ArrowRight', 'x', 'y', 'z');
        await tab.shows('#ng-1', 'Exyzmma');
        await tab.shows('#row-1 .status', 'edited');
        expect(await takeRenders()).toEqual([...aroundTyping, 'row 1']);

        await inPage(() => page.$rootScope.$digest());
        expect(await takeRenders()).toEqual([]);
        const digests = await inPage(() => page.digests);
        await pause(200);
        expect(await inPage(() => page.digests)).toBe(digests);
      });

      it('follows nested and related data, methods, saves, pushes, another id and invalidation', async () => {
        await inPage(() => page.$rootScope.$apply('books.peek(1).stores.push({ quantity: 5 })'));
        await tab.shows('#row-1 .stores', '1,5');
        await tab.click('#row-1 .restock');
        await tab.shows('#row-1 .stores', '2,5');
        await tab.shows('#row-1 .stock', '7');
        await tab.click('#row-1 .save');
        await tab.shows('#row-1 .status', 'saved');
        expect(shop.books[0].stores).toEqual([{ quantity: 2 }, { quantity: 5 }]);

        await takeRenders();
        await inPage(() => page.pool.managers.authors.push({ type: 'set', data: { id: 3, name: 'Scott' } }));
        await tab.shows('#row-3 .author', 'Scott');
        expect(await takeRenders()).toEqual(['row 3']);
        await inPage(() => page.pool.managers.books.push({ type: 'delete', id: 2 }));
        await tab.shows('#names', 'Emma,Ivanhoe');
        expect((await takeRenders()).filter((each) => each !== 'row 2')).toEqual(['list']);

        await tab.click('#row-1 .pick');
        await tab.shows('#picked', 'Emma at the shop');
        await tab.click('#row-3 .pick');
        await tab.shows('#picked', 'Ivanhoe at the shop');
        await inPage(() => page.pool.managers.settings.invalidate());
        await until(() => shop.requests.filter((line) => line.startsWith('GET /settings')).length, 2);
      });

      it('goes on when AngularJS has gone, and stops looking when it is unmounted', async () => {
        await tab.type('#ng-1', 'Left');
        await inPage(() => page.$rootScope.$destroy());
        await tab.press('#row-1 input', 'End', 's');
        await tab.shows('#names', 'Lefts,Dracula,Ivanhoe');
        await tab.click('#row-1 .save');
        await tab.shows('#row-1 .status', 'saved');
        expect([shop.requests.pop(), shop.books[0].name]).toEqual(['PATCH /books/1 by fetch', 'Lefts']);

        await inPage(() => page.unmount());
        await frames();
        const looks = await inPage(async () => {
          const { books } = page.pool.managers;
          let count = 0;
          Object.defineProperty(books.peek(2), 'name', { enumerable: true, get: () => void count++ });
          await books.peek(1).$reload();
          await new Promise((resume) => setTimeout(resume));
          return count;
        });
        expect(looks).toBe(0);
      });

      if (name !== 'Vue') return;

      it('leaves alone a record, a list, a selection and a manager in reactive or ref', async () => {
        const results = await inPage(async () => {
          const { books, settings } = page.pool.managers;
          const things = [books, settings, books.peek(1), books.list(), books.selection()];
          const state = page.reactive({ book: books.peek(1), list: books.list() });
          await state.book.setData({ name: 'Held' }).$save();
          return [
            things.every((thing) => page.ref(thing).value === thing),
            state.book.$dirty,
            state.list.$total,
          ];
        });
        expect([results, shop.books[0].name]).toEqual([[true, false, 3], 'Held']);
      });
    });
  }
});
