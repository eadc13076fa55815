import { PRIDE, useShop } from './support/shop.js';

const CARDS = ['AngularJS', 'React', 'Angular', 'Vue'];
const inAll = (value) => CARDS.map(() => value);

describe('the Migration page', () => {
  const shop = useShop();

  it('fetches its frameworks when it is opened, and edits one book in all four', async () => {
    const tab = await shop.open('/books');
    const cardScripts = () =>
      tab.page.evaluate(
        () => performance.getEntriesByType('resource').filter(({ name }) => /-card-/.test(name)).length,
      );
    await tab.shows('#book-count', '60');
    expect(await cardScripts()).toBe(0);

    await Promise.all([tab.page.waitForNavigation(), tab.click('nav a[href="/migration"]')]);
    await tab.shows('.frameworks [name=name]', inAll('Pride and Prejudice'));
    expect(await cardScripts()).toBe(3);
    const requests = await tab.texts('#requests li');
    expect(requests.filter((line) => line.includes('/api/books/'))).toEqual([`GET /api/books/${PRIDE} 200`]);

    for (const [index, card] of CARDS.entries()) {
      await tab.type(`#${card} [name=name]`, `By ${card}`);
      await tab.type(`#${card} label:first-child [type=number]`, `${index + 11}`);
      await tab.shows('.frameworks [name=name]', inAll(`By ${card}`));
      await tab.shows('.frameworks label:first-child [type=number]', inAll(`${index + 11}`));
      await tab.shows('.frameworks .status', inAll('Edited'));

      await tab.click(`#${card} .primary`);
      await tab.shows('.frameworks .status', inAll('Saved'));
      const { name, stores } = await shop.server.get(`/api/books/${PRIDE}`);
      expect([name, stores[0].quantity]).toEqual([`By ${card}`, index + 11]);
    }

    await tab.type('#Vue [name=name]', '');
    await tab.shows('.frameworks .field-error', inAll('Give the book a title.'));
    await tab.click('#React button:not(.primary)');
    await tab.shows('.frameworks [name=name]', inAll('By Vue'));
    await tab.click('nav a[href="/authors"]');
    await tab.counts('.frameworks', 0);
  });
});
