// JSON:API from Fortune, over its own memory adapter.
import fortune from 'fortune';
import fortuneHttp from 'fortune-http';
import jsonApi from 'fortune-json-api';
import { byId, seeded } from '../../support/stores.js';

const TYPES = {
  author: { name: String, books: [Array('book'), 'author'] },
  tag: { name: String },
  shelf: { name: String },
  book: {
    ...{ name: String, publishedOn: String, price: Number, inPrint: Boolean, meta: Object },
    author: ['author', 'books'],
    tags: Array('tag'),
  },
};

function checkBook({ request: { method } }, record, update) {
  if (method === 'create') record.price ??= 10;
  const written = method === 'update' ? update.replace : record;
  // Fortune has turned an empty text into null.
  if (written?.name === null) throw new fortune.errors.BadRequestError('A book needs a name.');
  return method === 'update' ? update : record;
}

export function createFortune() {
  let database, listener;
  const all = async (type) => (await database.find(type)).payload.records;
  const named = async (type) => byId((await all(type)).map(({ id, name }) => ({ id, name })));

  const store = {
    async reset() {
      database = fortune(TYPES, { hooks: { book: [checkBook] } });
      listener = fortuneHttp(database, { serializers: [[jsonApi, { inflectKeys: false, maxLimit: 2 }]] });
      await database.create('author', seeded('authors'));
      await database.create('tag', seeded('tags'));
      await database.create('book', seeded('books'));
    },
    async read() {
      const books = (await all('book')).map((book) => ({
        ...book,
        meta: { ...book.meta },
        cover: null,
        tags: book.tags.toSorted(),
      }));
      return { books: byId(books), authors: await named('author'), shelves: await named('shelf') };
    },
    rename: (id, name) => database.update('book', { id, replace: { name } }),
  };
  // The listener rejects with what it has already answered with.
  return { store, handler: (request, response) => listener(request, response).catch(() => {}) };
}
