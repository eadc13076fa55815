import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG, pngOfSize } from './support/images.js';
import { MOBY, PRIDE, useShop } from './support/shop.js';
import { until } from './support/until.js';

describe('The back office', () => {
  const shop = useShop();
  const stored = (id) => shop.server.get(`/api/books/${id}`);

  describe('uploads a cover', () => {
    const NAME = '#editor [name=name]';
    const widthOfCover = (tab) => tab.page.$eval('.hero .cover', (image) => image.naturalWidth);

    async function choose(tab, name, bytes) {
      const path = join(shop.server.folder, name);
      writeFileSync(path, bytes);
      await (await tab.page.waitForSelector('#cover-file')).uploadFile(path);
      await tab.shows('#cover-name', name);
    }

    it('with the edits beside it, shows its progress, and can remove it', async () => {
      const tab = await shop.open(`/books/${MOBY}`);
      await choose(tab, '<b>whale "1".png', pngOfSize(1_500_000));
      await tab.type(NAME, 'The Whale');
      await tab.type('[name=stock1]', '42');
      const release = shop.relay.hold(`PATCH /api/books/${MOBY}`);
      await tab.save();
      await until(() => tab.page.evaluate(() => document.querySelector('progress')?.value), 1);
      release();
      await tab.shows('#status', 'Saved');
      await until(() => widthOfCover(tab), 1);

      const book = await stored(MOBY);
      expect([book.name, book.stores[1]]).toEqual(['The Whale', { name: 'Station', quantity: 42 }]);
      expect((await (await fetch(shop.server.url + book.cover)).arrayBuffer()).byteLength).toBe(1_500_000);
      expect(shop.relay.writes).toEqual([`PATCH /api/books/${MOBY}`]);

      await tab.click('#remove-cover');
      await tab.save();
      await until(async () => (await stored(MOBY)).cover, null);
    });

    it('for a new book', async () => {
      const tab = await shop.open('/books');
      await tab.fillNewBook('Typee', 'Herman Melville');
      await choose(tab, 'typee.png', PNG);
      await tab.save();
      await until(() => widthOfCover(tab), 1);
      expect(await stored(61)).toEqual(jasmine.objectContaining({ name: 'Typee', authorId: 2, year: null }));
    });

    it('and keeps the file and the edits when the server refuses it', async () => {
      const tab = await shop.open(`/books/${MOBY}`);
      await choose(tab, 'huge.png', pngOfSize(3_000_000));
      await tab.type(NAME, 'The Whale');
      await tab.save();
      await tab.shows('#save-error', /too large/);
      await tab.shows('#cover-name', 'huge.png');
      await tab.shows(NAME, 'The Whale');
      await tab.shows('#status', 'Unsaved changes');

      await choose(tab, 'notes.png', Buffer.from('No image.'));
      await tab.save();
      await tab.shows('#cover-error', 'Use a PNG, JPEG, GIF or WebP image.');
      expect((await stored(MOBY)).version).toBe(1);

      await choose(tab, 'small.png', PNG);
      await tab.counts('#cover-error', 0);
      await tab.save();
      await tab.shows('#status', 'Saved');
      expect((await stored(MOBY)).name).toBe('The Whale');
    });
  });

  describe('saves the edited rows of the stock table', () => {
    const BATCH = 'PATCH /api/books/batch';
    const cell = (id, name) => `#row-${id} [name=${name}]`;

    async function editTwoRows(price) {
      const tab = await shop.open('/stock');
      await tab.type(cell(PRIDE, 'stock2'), '42');
      await tab.type(cell(MOBY, 'price'), price);
      await tab.shows('#status', '2 edited rows');
      return tab;
    }

    it('in one request, and keeps what is typed meanwhile', async () => {
      const tab = await editTwoRows('20');
      const release = shop.relay.hold(BATCH);
      await tab.click('#save');
      await tab.shows('#status', 'Saving…');
      await tab.type(cell(PRIDE, 'price'), '5');
      release();
      await tab.shows('#status', '1 edited row');
      await tab.shows(cell(PRIDE, 'price'), '5');

      const [pride, moby] = [await stored(PRIDE), await stored(MOBY)];
      expect([pride.stores[2].quantity, pride.price, moby.price]).toEqual([42, '7.99', '20.00']);
      expect(shop.relay.writes).toEqual([BATCH]);

      await tab.click('#save');
      await tab.shows('#status', 'Saved');
      expect((await stored(PRIDE)).price).toBe('5.00');
    });

    it('and loses none when the server refuses one', async () => {
      const tab = await editTwoRows('10000');
      await tab.click('#save');
      await tab.shows(`#row-${MOBY} .field-error`, /from 0 to 9999/);
      await tab.counts(`#row-${PRIDE} .field-error`, 0);
      await tab.shows('#save-error', 'Some fields need a second look. Your edits are still here.');
      await tab.shows('#status', '2 edited rows');

      await tab.type(cell(MOBY, 'price'), '20');
      await tab.click('#save');
      await tab.shows('#status', 'Saved');
      expect([(await stored(PRIDE)).stores[2].quantity, (await stored(MOBY)).price]).toEqual([42, '20.00']);
    });

    it('and says so when the shop cannot be reached, as a batch never waits in the outbox', async () => {
      const tab = await editTwoRows('20');
      await tab.click('#offline');
      await tab.click('#save');
      await tab.shows('#save-error', 'The shop cannot be reached. Your edits are still here.');
      await tab.shows('#status', '2 edited rows');
      await tab.click('#discard');
      await tab.shows(cell(MOBY, 'price'), '12.5');
    });
  });

  describe('has settings', () => {
    it('that are one record for every page, and outlast the server', async () => {
      const tab = await shop.open('/settings');
      await tab.type('[name=lowStock]', '999');
      await tab.type('[name=supplier]', '<i>Ahab</i>');
      await tab.click('#save');
      await tab.shows('#status', 'Saved');
      await tab.click('nav a[href="/stock"]');
      await tab.counts('.ledger .badge', 12);
      expect(shop.relay.requests.filter((line) => line.includes('settings'))).toEqual([
        'GET /api/settings',
        'PATCH /api/settings',
      ]);

      await shop.server.kill();
      await shop.server.start();
      const other = await shop.open('/stock', { visitor: 'second' });
      await other.shows('#reorder-rule', 'At 999 copies or fewer, reorder from <i>Ahab</i>.');
    });

    it("that merge with someone else's save", async () => {
      const tab = await shop.open('/settings');
      await tab.type('[name=lowStock]', '3');
      await shop.server.send('PATCH', '/api/settings', { supplier: 'Ahab' });
      await tab.click('#save');
      await tab.shows('#status', 'Saved');
      await tab.shows('[name=supplier]', 'Ahab');
      expect(await shop.server.get('/api/settings')).toEqual({ lowStock: 3, supplier: 'Ahab', version: 3 });
    });
  });
});
