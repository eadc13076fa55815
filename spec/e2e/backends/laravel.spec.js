import { describeBehaviour } from './support/behaviour.js';
import { SERVERS } from './support/servers.js';
import { weightOf } from './support/stores.js';

describe('Laravel', () => {
  const { inShop, requests, expectChange } = describeBehaviour(SERVERS.laravel);

  for (const paginator of ['simple', 'cursor', 'resource', 'nested']) {
    it(`keeps a filter on every page of a ${paginator} paginator`, async () => {
      const ids = await inShop(async ({ books }, paginator) => {
        const list = await books.loadAll({ paginator, in_print: true, id: [1, 2, 3, 5] });
        return list.map((book) => book.id);
      }, paginator);
      expect(ids).toEqual([1, 2, 5]);
      expect(requests.length).toBe(2);
    });
  }

  it('goes on from a page[number] of ours', async () => {
    const ids = await inShop(async ({ books }) => {
      const list = await books.loadAll({ paginator: 'nested', page: { number: 2 } });
      return list.map((book) => book.id);
    });
    expect(ids).toEqual([3, 4, 5]);
  });

  it('gives each pair of a book and a tag its own pivot', async () => {
    const weights = await inShop(async ({ books, tags }) => {
      const list = await books.query();
      return list.map((book) => book.tags.$pivot(tags.peek(2)).weight);
    });
    expect(weights).toEqual([weightOf(1, 2), weightOf(2, 2)]);
  });

  it('fills a nested model that came as []', async () => {
    await inShop(async ({ open, library: { Entity, Model, field } }) => {
      const model = Entity.extend({}, { fields: { meta: field.model(Model.extend({})) } });
      const book = await open({ books: { model, patch: true } }).books.get(1);
      book.meta.color = 'red';
      await book.$save();
    });
    await expectChange(({ books }) => (books[1].meta = { color: 'red' }));
  });
});
