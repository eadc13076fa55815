// Reads whose time must grow no faster than their size.
import { book, check, checkBooks, json } from './data.js';
import { open, openPool, time } from './harness.js';

const PAGE = 20;

const pages = (title, read) => ({
  title,
  sizes: [100, 1000],
  prepare(_library, size) {
    const texts = Array.from({ length: size }, (_, page) => {
      const next = page + 1 < size ? `/books?after=${page + 1}` : null;
      return `{"next":${JSON.stringify(next)},"results":${json(PAGE, book, page * PAGE + 1)}}`;
    });
    const answer = ({ url }) => texts[url.split('=')[1] ?? 0];
    return async () => {
      const { books } = openPool({ books: { model: window.EntityPool.Entity.extend() } }, answer).managers;
      const { took, result } = await time(() => read(books));
      checkBooks(result, size * PAGE);
      return took;
    };
  },
});

/** As Json.NET writes books that share authors: each author once, and then by `$ref`. */
function referringBook(id) {
  const authorId = Math.ceil(id / 20);
  const author =
    id % 20 === 1 ? { $id: `a${authorId}`, id: authorId, name: 'Ann' } : { $ref: `a${authorId}` };
  return { $id: `b${id}`, ...book(id), author };
}

const countNodes = (node) => node.children.reduce((sum, child) => sum + countNodes(child), 1);

export const READS = {
  load: {
    title: 'Load records',
    sizes: [10_000, 100_000],
    prepare(library, size) {
      const text = json(size, book);
      return async () => {
        const { app, load } = open(library, text);
        const { took, result } = await time(() => app.run(load));
        checkBooks(result, size);
        app.injector.get('entityPool').clear();
        app.stop();
        return took;
      };
    },
  },
  more: pages(`\`$more()\` through pages of ${PAGE}`, async (books) => {
    const list = await books.query();
    while (list.$hasMore) await list.$more();
    return list;
  }),
  'load-all': pages(`\`loadAll\` through pages of ${PAGE}`, (books) => books.loadAll()),
  references: {
    title: 'Load records that share objects by `$ref`',
    sizes: [1000, 10_000],
    prepare(_library, size) {
      const { Entity, field, rest } = window.EntityPool;
      const text = json(size, referringBook);
      const model = Entity.extend({}, { fields: { author: field.one('authors') } });
      const settings = {
        books: { model, dialect: rest({ references: true }) },
        authors: { model: Entity.extend() },
      };
      return async () => {
        const { books } = openPool(settings, () => text).managers;
        const { took, result } = await time(() => books.query());
        checkBooks(result, size);
        check(result.at(-1).author.name === 'Ann', 'the last author');
        return took;
      };
    },
  },
  tree: {
    title: "Walk a tree's `children`, with no AngularJS",
    sizes: [1000, 10_000],
    prepare(_library, size) {
      const { Entity, field } = window.EntityPool;
      const text = json(size, (id) => ({ id, parentId: id > 1 ? Math.ceil((id - 1) / 4) : null }));
      const fields = { parent: field.one('nodes'), children: field.many('nodes', { inverse: 'parent' }) };
      const model = Entity.extend({}, { fields });
      return async () => {
        const [root] = await openPool({ nodes: { model } }, () => text).managers.nodes.query();
        const { took, result } = await time(() => countNodes(root));
        check(result === size, `${result} nodes`);
        return took;
      };
    },
  },
};
