import { describeBehaviour } from './support/behaviour.js';
import { SERVERS } from './support/servers.js';

describe('Rails', () => {
  const { inShop, expectChange } = describeBehaviour(SERVERS.rails);

  it('answers with HTML without the dialect, which is a bad reply', async () => {
    const message = await inShop(({ open }) => {
      const { books } = open({ dialect: ['rest'] });
      return books.query().catch((error) => error.message);
    });
    expect(message).toMatch(/HTML page.*dialect/);
  });

  it('takes a flat body, through wrap_parameters, and a form under the name of its model', async () => {
    await inShop(async ({ open }) => {
      const book = await open({ bookOptions: {} }).books.get(1);
      await Object.assign(book, { price: 7.25 }).$save();
      await Object.assign(book, { author: 2, cover: new Blob(['text']) }).$save();
    });
    await expectChange(({ books }) => Object.assign(books[1], { price: 7.25, author: 2, cover: 'text' }));
  });

  it('refuses a record as a whole', async () => {
    const errors = await inShop(async ({ books }) => {
      const book = Object.assign(await books.get(1), { price: 0 });
      return book.$save().catch(() => book.$errors);
    });
    expect(errors).toEqual({ $record: ['A book is not free'] });
  });
});
