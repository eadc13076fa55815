import { describeBehaviour } from './support/behaviour.js';
import { SERVERS } from './support/servers.js';

describe('Django REST Framework', () => {
  const { inShop, requests, expectChange } = describeBehaviour(SERVERS.django);

  it('follows links that name the address behind the proxy', async () => {
    await inShop(({ books }) => books.loadAll({ author: 1 }).then(() => {}));
    expect(requests).toEqual(['GET /books/?author=1', 'GET /books/?author=1&page=2']);
  });

  it('refuses a write without its CSRF token', async () => {
    const status = await inShop(async ({ open, library }) => {
      const { books } = open({ books: { dialect: library.django({ xsrf: undefined }) } });
      return (await books.get(1)).$delete().catch((error) => error.status);
    });
    expect(status).toBe(403);
    await expectChange();
  });

  it('cannot be told of an emptied list in a PATCH with a file, which is therefore not sent', async () => {
    const message = await inShop(async ({ books }) => {
      const book = Object.assign(await books.get(1), { cover: new Blob(['text']), tags: [] });
      return book.$save().catch((error) => error.message);
    });
    expect(message).toContain('Save tags first');
    await expectChange();
  });

  it('refuses a relation, and a record as a whole', async () => {
    const errors = await inShop(async ({ books }) => {
      const book = await books.get(1);
      const refuse = (values) =>
        Object.assign(book, values)
          .$save()
          .catch(() => book.$errors);
      return [await refuse({ author: 99 }), await refuse({ author: 1, price: 0 })];
    });
    expect(errors).toEqual([
      { author: [jasmine.stringContaining('99')] },
      { $record: ['A book is not free'] },
    ]);
  });
});

describe('Django REST Framework with hyperlinked serializers', () => {
  const { inShop } = describeBehaviour(SERVERS.hyperlinkedDjango);

  it('reads ids in place of URLs', async () => {
    const ids = await inShop(async ({ books }) => {
      const [book] = await books.query();
      return [book.id, book.authorId, book.tagIds];
    });
    expect(ids).toEqual([1, 1, [1, 2]]);
  });
});
