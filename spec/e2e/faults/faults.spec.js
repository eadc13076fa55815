/* global app */
import { until } from '../support/until.js';
import { BROWSERS, hasRelease, QUOTA, useRig } from './rig.js';

const POST = 'POST /api/books';
const isPost = (line) => line === POST;
const never = () => false;

const create = (tab, name) => tab.evaluate((name) => app.create(name), name);
const beginCreate = (tab, name) => tab.evaluate((name) => void app.create(name), name);
const reconnect = (tab) => tab.evaluate(() => void dispatchEvent(new Event('online')));
const queued = (tab) => tab.evaluate(() => app.outbox.length);
const storeError = (tab) => tab.evaluate(() => app.outbox.$error?.message);

/** How many writes the store has, first attempts included. */
const storedWrites = (tab) =>
  tab.evaluate(async () => {
    const result = (request) => new Promise((done) => (request.onsuccess = () => done(request.result)));
    const database = await result(indexedDB.open('entity-pool'));
    const count = await result(database.transaction('outbox').objectStore('outbox').count());
    database.close();
    return count;
  });

/** Adds ever smaller rows of noise to the app's own database, until the browser takes no more. */
const fillStore = (tab) =>
  tab.evaluate(async () => {
    const opening = indexedDB.open('entity-pool');
    const database = await new Promise((done) => (opening.onsuccess = () => done(opening.result)));
    const noise = (size) => new Uint8Array(size).map(() => Math.random() * 256);
    const add = (size) =>
      new Promise((done) => {
        const transaction = database.transaction('lists', 'readwrite');
        transaction.objectStore('lists').put(noise(size), Math.random());
        transaction.oncomplete = () => done(true);
        transaction.onabort = () => done(false);
        // After a quota error, Firefox lets one transaction do nothing but delete.
      }).catch(() => add(size));
    for (let size = 2 ** 19; size > 100; size /= 4) while (await add(size));
    database.close();
  });

const deleteStore = (tab) =>
  tab.evaluate(
    () =>
      new Promise((done) => {
        const request = indexedDB.deleteDatabase('entity-pool');
        request.onsuccess = () => done('deleted');
        request.onblocked = () => done('blocked');
      }),
  );

for (const browserName of Object.keys(BROWSERS)) {
  describe(`In ${browserName},`, () => {
    const rig = useRig(browserName);
    const { open, count } = rig;
    const posts = () => rig.relay.writes.length;
    let name;
    beforeEach(() => (name = rig.newName()));

    /** Queues a create for each name, with the network down. It stays down. */
    async function queue(tab, ...names) {
      rig.relay.blocks = isPost;
      for (const each of names) expect(await create(tab, each)).toBe('queued');
    }

    async function expectOnce(tab, ...names) {
      for (const each of names)
        await until(async () => (await count(each)) > 0, true, 'The write has arrived');
      await until(() => storedWrites(tab), 0);
      await until(() => queued(tab), 0);
      for (const each of names) expect(await count(each)).toBe(1);
    }

    describe('a write lands once when its tab closes', () => {
      async function reopen(tab) {
        await tab.close();
        rig.relay.blocks = rig.relay.intercepts = never;
        return open();
      }

      it('while its request hangs', async () => {
        const tab = await open();
        rig.relay.intercepts = isPost;
        await beginCreate(tab, name);
        await until(posts, 1);
        await expectOnce(await reopen(tab), name);
      });

      it('while its reply hangs', async () => {
        const tab = await open();
        const release = rig.relay.hold(POST);
        await beginCreate(tab, name);
        await until(() => count(name), 1);
        const next = await reopen(tab);
        release();
        await until(posts, 2);
        await expectOnce(next, name);
      });

      it('after its reply, and before the store has heard of that', async () => {
        const tab = await open();
        await tab.evaluate(() => void delete IDBObjectStore.prototype.delete);
        expect(await create(tab, name)).toBe('saved');
        const next = await reopen(tab);
        await until(posts, 2);
        await expectOnce(next, name);
      });

      it('during its replay, beside a tab that stays open', async () => {
        const tab = await open();
        await queue(tab, name);
        const release = rig.relay.hold(POST);
        rig.relay.blocks = never;
        await reconnect(tab);
        await until(() => count(name), 1);
        const other = await open();
        await until(() => queued(other), 1);
        await tab.close();
        release();
        await expectOnce(other, name);
      });
    });

    it('three tabs on plain HTTP post each queued write once', async () => {
      const names = [name, rig.newName(), rig.newName()];
      const tabs = [await open(), await open(), await open()];
      await queue(tabs[0], ...names);
      for (const tab of tabs) await until(() => queued(tab), 3);
      rig.relay.blocks = never;
      await Promise.all(tabs.map(reconnect));
      for (const tab of tabs) await expectOnce(tab, ...names);
      expect(posts()).toBe(3);
    });

    it('a write lands once through a hang, a login page and a lost reply', async () => {
      const tab = await open({ secure: true, query: 'timeout=1000' });
      await queue(tab, name);
      const loginPage = (response) => response.setHeader('Content-Type', 'text/html').end('<h1>Sign in</h1>');
      const obstacles = [() => {}, loginPage];
      rig.relay.intercepts = (line, response) => {
        const obstacle = isPost(line) && obstacles.shift();
        if (obstacle) obstacle(response);
        return !!obstacle;
      };
      rig.relay.losesReplyTo = isPost;
      rig.relay.blocks = never;
      await until(async () => (await reconnect(tab), count(name)), 1);
      rig.relay.losesReplyTo = never;
      await reconnect(tab);
      await expectOnce(tab, name);
      expect([obstacles.length, new Set(rig.relay.keys).size]).toEqual([0, 1]);
    });

    it('a full store repeats no write, and stops no online work', async () => {
      const tab = await open();
      if (browserName === 'Chromium') {
        const session = await tab.createCDPSession();
        await session.send('Storage.overrideQuotaForOrigin', {
          origin: new URL(tab.url()).origin,
          quotaSize: QUOTA,
        });
      }
      await queue(tab, name);
      await fillStore(tab);
      const refusedNames = [];
      const names = [name];
      // There may be room for a few small rows yet.
      while (!refusedNames.length) {
        const next = rig.newName();
        ((await create(tab, next)) === 'queued' ? names : refusedNames).push(next);
      }
      expect(await storeError(tab)).toContain('QuotaExceededError');

      rig.relay.blocks = never;
      await reconnect(tab);
      await until(() => queued(tab), 0);
      const online = rig.newName();
      expect(await create(tab, online)).toBe('saved');
      await expectOnce(tab, ...names, online);
      expect([posts(), await count(refusedNames[0])]).toEqual([names.length + 1, 0]);
      await tab.evaluate(
        () => new Promise((done) => (indexedDB.deleteDatabase('entity-pool').onsuccess = done)),
      );
    });

    it('a write outlives the deletion of the store under its tab', async () => {
      const tab = await open();
      await queue(tab, name);
      await deleteStore(tab);
      const later = rig.newName();
      await queue(tab, later);
      await tab.close();
      rig.relay.blocks = never;
      await expectOnce(await open(), name, later);
    });

    it('a blocked deletion of the store stops no online write, and fails an offline one plainly', async () => {
      const tab = await open();
      expect(await create(tab, rig.newName())).toBe('saved');
      await tab.evaluate(
        () => new Promise((done) => ((window.blocker = indexedDB.open('entity-pool')).onsuccess = done)),
      );
      expect(await deleteStore(tab)).toBe('blocked');
      expect([await create(tab, name), await count(name)]).toEqual(['saved', 1]);
      rig.relay.blocks = isPost;
      expect(await create(tab, rig.newName())).toBe('storage');
    });

    for (const secure of hasRelease ? [true, false] : []) {
      it(`a tab of release 1.0 neither loses nor repeats a write, on ${secure ? 'a secure origin' : 'plain HTTP'}`, async () => {
        const names = [name, rig.newName()];
        const old = await open({ app: 'release', secure });
        await queue(old, names[0]);
        const tab = await open({ secure });
        await queue(tab, names[1]);
        await until(() => queued(old), 2);

        const release = rig.relay.hold(POST);
        rig.relay.blocks = never;
        await Promise.all([old, tab].map(reconnect));
        await until(() => count(name), 1);
        await Promise.all([old, tab].map(reconnect));
        release();
        for (const each of [tab, old]) await expectOnce(each, ...names);
        expect(posts()).toBe(2);
      });
    }

    describe('the event stream', () => {
      async function openLive() {
        const tab = await open({ query: 'live' });
        await tab.evaluate(async () => void (await app.books.get(1)));
        return tab;
      }

      async function expectAllToHear(tabs) {
        const name = rig.newName();
        await rig.rename(1, name);
        for (const tab of tabs) await until(() => tab.evaluate(() => app.books.peek(1).name), name);
      }

      it('is one for seven tabs, and outlives the tab that held it', async () => {
        const tabs = [];
        while (tabs.length < 7) tabs.push(await openLive());
        await until(() => rig.relay.openStreams, 1);
        await expectAllToHear(tabs);
        await tabs.shift().close();
        await expectAllToHear(tabs);
        await until(() => rig.relay.openStreams, 1);
      });

      it('misses no change that falls between the first read and its first open', async () => {
        rig.relay.intercepts = (line, response) =>
          line === 'GET /api/events' && !!response.writeHead(401).end();
        const tab = await openLive();
        await rig.rename(1, name);
        rig.relay.intercepts = never;
        await until(() => tab.evaluate(() => app.books.peek(1).name), name);
      });

      if (browserName !== 'Chromium') return;
      it('moves on from a frozen tab, which catches up when it thaws', async () => {
        const tabs = [await openLive(), await openLive()];
        await until(() => rig.relay.openStreams, 1);
        const thaw = await freeze(tabs[0]);
        await expectAllToHear([tabs[1]]);
        await thaw();
        await expectAllToHear(tabs);
        await until(() => rig.relay.openStreams, 1);
      });
    });

    if (browserName !== 'Chromium') return;
    it('a write lands once when the tab that replays it freezes', async () => {
      const tab = await open({ secure: true });
      await queue(tab, name);
      rig.relay.intercepts = isPost;
      rig.relay.blocks = never;
      await reconnect(tab);
      await until(posts, 1);
      const other = await open({ secure: true });
      const thaw = await freeze(tab);
      rig.relay.intercepts = never;
      await expectOnce(other, name);
      await thaw();
      await expectOnce(tab, name);
      expect(posts()).toBe(2);
    });
  });
}

/** Stops a tab's tasks, as Chromium does to save power. Firefox offers no way to. Returns what thaws it. */
async function freeze(tab) {
  const session = await tab.createCDPSession();
  await session.send('Page.setWebLifecycleState', { state: 'frozen' });
  return () => session.send('Page.setWebLifecycleState', { state: 'active' });
}
