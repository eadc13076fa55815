import { describeBehaviour } from './support/behaviour.js';
import { SERVERS } from './support/servers.js';

describe('JSON:API from Fortune', () => {
  const { inShop, requests, expectChange } = describeBehaviour(SERVERS.fortune);

  it('pools included records', async () => {
    const names = await inShop(async ({ books }) => {
      const [book] = await books.query({ include: ['author', 'tags'] });
      return [book.author.name, ...book.tags.map((tag) => tag.name)];
    });
    expect(names).toEqual(['Jane Austen', 'classic', 'romance']);
    expect(requests.length).toBe(1);
  });

  it('refuses a record as a whole', async () => {
    const errors = await inShop(async ({ books }) => {
      const book = Object.assign(await books.get(1), { name: '' });
      return book.$save().catch(() => book.$errors);
    });
    expect(errors).toEqual({ $record: ['A book needs a name.'] });
    await expectChange();
  });
});
