import jsonServer from 'json-server';
import { useBackEnd } from './backends/support/harness.js';
import { serve } from './backends/support/programs.js';

const NAMES = ['Emma', 'Persuasion', 'Sanditon', 'Lady Susan', 'Mansfield Park'];

describe('json-server', () => {
  const { inShop, requests } = useBackEnd(
    () => {
      const router = jsonServer.router({
        authors: [{ id: 1, name: 'Jane Austen' }],
        books: NAMES.map((name, index) => ({
          id: index + 1,
          name,
          authorId: 1,
          shelf: { row: 1, place: index },
        })),
      });
      return serve(jsonServer.create().use(jsonServer.defaults({ logger: false }), router));
    },
    { dialect: ['rest'] },
  );

  it('lists everything, with embedded records', async () => {
    const result = await inShop(async ({ open }) => {
      const list = await open().books.query({ _expand: 'author' });
      return [
        list.map((book) => book.name),
        list.$hasMore,
        list[0].author.name,
        list[0].author === list[1].author,
      ];
    });
    expect(result).toEqual([NAMES, false, 'Jane Austen', true]);
  });

  it('pages by its Link header, which names the address behind the proxy', async () => {
    const result = await inShop(async ({ open }) => {
      const list = await open().books.query({ _page: 1, _limit: 2, _sort: 'name,id' });
      const first = [list.length, list.$total];
      while (list.$hasMore) await list.$more();
      return [first, list.map((book) => book.name)];
    });
    expect(result).toEqual([[2, 5], NAMES.toSorted()]);
    expect(requests.length).toBe(3);
  });

  it('has no links without _page, so that loadAll needs paging', async () => {
    const result = await inShop(async ({ open }) => [
      await open()
        .books.loadAll({ _limit: 2 })
        .catch((error) => error.code),
      (await open({ bookOptions: { paging: { offset: '_start' } } }).books.loadAll({ _limit: 2 })).length,
    ]);
    expect(result).toEqual(['bad-reply', 5]);
  });

  it('gets a record and a batch', async () => {
    const result = await inShop(async ({ open }) => {
      const book = await open().books.get('1', { include: 'author' });
      const books = open({ settings: { batch: true } }).books;
      const batch = [3, 99, 2].map((id) =>
        books.get(id).then(
          ({ name }) => name,
          ({ code }) => code,
        ),
      );
      return [book.author.name, await Promise.all(batch)];
    });
    expect(result).toEqual(['Jane Austen', ['Sanditon', 'not-found', 'Persuasion']]);
    expect(requests).toEqual(['GET /books/1', 'GET /authors/1', 'GET /books?id=3&id=99&id=2']);
  });

  it('creates, puts, patches and deletes, and hands out a deleted id again', async () => {
    const result = await inShop(async ({ open }) => {
      const books = open().books;
      const book = await books.create({ name: 'Watsons', author: 1, shelf: { row: 1, place: 5 } });
      book.name = 'The Watsons';
      await book.$save();
      book.shelf.row = 2;
      await book.$save({ patch: true });
      const stored = (await open().books.get(book.id)).toJSON();
      await book.$delete();
      const gone = await open()
        .books.get(book.id)
        .catch((error) => error.code);

      const other = await books.create({ name: 'Juvenilia', author: 1 });
      const states = [other.id, other.$deleted, book.$deleted, book.name];
      await other.$delete();
      return [stored, gone, states];
    });
    expect(result).toEqual([
      { id: 6, name: 'The Watsons', authorId: 1, shelf: { row: 2, place: 5 } },
      'not-found',
      [6, false, true, 'The Watsons'],
    ]);
    expect(requests.slice(0, 3)).toEqual(['POST /books', 'PUT /books/6', 'PATCH /books/6']);
  });
});
