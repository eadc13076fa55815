import { describeBehaviour } from './support/behaviour.js';
import { SERVERS } from './support/servers.js';

for (const [version, server] of [
  [4, SERVERS.odata4],
  [2, SERVERS.odata2],
]) {
  describe(`OData ${version} from SAP CAP`, () => {
    const { inShop, requests, expectChange } = describeBehaviour(server);

    it('filters by a related key in the spelling that the server has shown', async () => {
      const ids = await inShop(async ({ open }, version) => {
        // Authors get the dialect's own Pascal case, in which `id` would be `Id`.
        const forBooks = { bookOptions: { keys: 'camel' }, books: { key: 'ID' } };
        const { authors, books } = open({ dialect: ['odata', { version }], idWire: undefined, ...forBooks });
        await authors.get(2);
        return (await books.loadAll({ author: 2 })).map((book) => book.ID);
      }, version);
      expect(ids).toEqual([4]);
      expect(requests.at(-1)).toContain('author%2FID eq 2');
    });

    it('does not take an expanded list that is cut short for the whole relation', async () => {
      const lengths = await inShop(async ({ authors }, version) => {
        // OData 2 has no options in an $expand, and there CAP gives every book.
        const $expand = version === 4 ? 'books($top=1)' : 'books';
        const author = await authors.get(1, { params: { $expand } });
        const lengths = [author.books.length];
        lengths.push((await authors.get(1, { include: 'books' })).books.length);
        lengths.push((await authors.get(1, { params: { $expand } })).books.length);
        await Object.assign(author, { name: 'J. Austen' }).$save();
        return lengths;
      }, version);
      expect(lengths).toEqual([version === 4 ? 1 : 4, 4, 4]);
      await expectChange(({ authors }) => (authors[1].name = 'J. Austen'));
    });

    it('pools expanded records', async () => {
      const names = await inShop(async ({ books }) => {
        const list = await books.query({ $expand: 'author' });
        return list.map((book) => book.author.name);
      });
      expect(names).toEqual(['Jane Austen', 'Jane Austen']);
      expect(requests.length).toBe(1);
    });
  });
}
