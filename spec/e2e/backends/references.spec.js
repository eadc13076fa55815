// The real serialisers write a graph of three books, whose authors list them in turn, and read our saves back.
import { useBackEnd } from './support/harness.js';
import { startJackson, startJsonNet } from './support/start.js';

const GRAPH = [
  [1, 'Emma', 'Jane Austen', ['classic', 'romance'], 'London'],
  [2, 'Persuasion', 'Jane Austen', ['classic'], 'London'],
  [3, 'Agnes Grey', 'Anne Bronte', [], 'London'],
];

/** `style` is the first step of the server's paths, and says how it writes a repeated object. */
function describeStyle({ inShop, requests }, style, dialect) {
  const config = { dialect, settings: { baseUrl: `/${style}` } };

  describe(`in the style "${style}", with ${dialect[0]}()`, () => {
    it('reads a list, with its relations and a repeated value', async () => {
      const [graph, siblings] = await inShop(async ({ open }, config) => {
        const list = await open(config).books.loadAll();
        const tagsOf = (book) => book.tags.map((tag) => tag.name);
        const graph = list.map((book) => [
          book.id,
          book.name,
          book.author.name,
          tagsOf(book),
          book.publisher.city ?? book.publisher.City,
        ]);
        return [graph, list[0].author.books.map((book) => list.indexOf(book))];
      }, config);
      expect(graph).toEqual(GRAPH);
      expect(siblings).toEqual([0, 1]);
      expect(requests.length).toBe(1);
    });

    it('reads the same list for a model that declares no relations, and can save a row', async () => {
      const [rows, received] = await inShop(async ({ open, library }, config) => {
        const list = await open({ ...config, books: { model: library.Entity.extend({}) } }).books.loadAll();
        const rows = list.map((book) => [book.id, book.name, book.author.name ?? book.author.Name]);
        await Object.assign(list[1], { name: 'The Elliots' }).$save();
        return [rows, await (await fetch('/received/')).json()];
      }, config);
      expect(rows).toEqual(GRAPH.map((row) => row.slice(0, 3)));
      expect(received).toBe('book 2: The Elliots, author 2, tags [1], publisher John Murray');
    });

    it('sends a save that the serialiser reads as meant', async () => {
      const received = await inShop(async ({ open }, config) => {
        const book = await open(config).books.get(2);
        await Object.assign(book, { name: 'The Elliots', author: 1, tags: [2, 1] }).$save();
        return (await fetch('/received/')).json();
      }, config);
      expect(received).toBe('book 2: The Elliots, author 1, tags [2, 1], publisher John Murray');
    });
  });
}

describe('Jackson', () => {
  const backEnd = useBackEnd(startJackson, { dialect: ['rest'] });
  for (const style of ['property', 'sequence', 'uuid', 'jhipster']) {
    describeStyle(backEnd, style, ['spring', { relationsAs: 'object' }]);
  }
  describeStyle(backEnd, 'property', ['rest', { relationsAs: 'object', references: true }]);
});

describe('Json.NET', () => {
  const backEnd = useBackEnd(startJsonNet, { dialect: ['rest'] });
  const options = { keys: 'pascal', relationsAs: 'object' };
  for (const style of ['objects', 'all', 'envelope']) describeStyle(backEnd, style, ['aspNet', options]);
  describeStyle(backEnd, 'all', ['rest', { ...options, references: true }]);

  it('reads a ModelState that has an $id', async () => {
    const errors = await backEnd.inShop(async ({ open }, options) => {
      const { books } = open({ dialect: ['aspNet', options], settings: { baseUrl: '/all' } });
      const book = Object.assign(await books.get(1), { name: '' });
      return book.$save().catch(() => book.$errors);
    }, options);
    expect(errors).toEqual({ name: ['A book needs a name.'] });
  });
});
