// Feathers with its memory services, and a JSON schema for books.
import express, { errorHandler, json, rest } from '@feathersjs/express';
import { feathers } from '@feathersjs/feathers';
import { MemoryService } from '@feathersjs/memory';
import { Ajv, hooks } from '@feathersjs/schema';
import { byId, seeded } from '../../support/stores.js';

const BOOK = { type: 'object', properties: { name: { type: 'string', minLength: 1 } } };
const NUMBER = { type: 'number' };
const QUERY = {
  type: 'object',
  properties: {
    id: { type: 'object', properties: { $in: { type: 'array', items: NUMBER } } },
    authorId: NUMBER,
    inPrint: { type: 'boolean' },
    $skip: NUMBER,
    $limit: { ...NUMBER, default: 2 },
  },
};

function addDefaults({ data }) {
  for (const book of [data].flat()) book.price ??= 10;
}

export function createFeathers() {
  const app = express(feathers()).use(json()).configure(rest());
  for (const name of ['authors', 'books', 'shelves', 'tags']) {
    app.use(name, new MemoryService({ paginate: { default: 2 }, multi: ['create'], startId: 100 }));
  }
  app.use(errorHandler({ logger: false }));

  const checkData = hooks.validateData(new Ajv().compile({ $async: true, ...BOOK }));
  const checkQuery = hooks.validateQuery(
    new Ajv({ coerceTypes: true, useDefaults: true }).compile({ $async: true, ...QUERY }),
  );
  app.service('books').hooks({
    before: { find: [checkQuery], create: [checkData, addDefaults], update: [checkData], patch: [checkData] },
  });

  const all = (name) => Object.values(app.service(name).store);
  const store = {
    reset() {
      const books = seeded('books').map(({ author, tags, ...rest }) => ({
        ...rest,
        authorId: author,
        tagIds: tags,
      }));
      const records = { authors: seeded('authors'), tags: seeded('tags'), shelves: [], books };
      for (const [name, list] of Object.entries(records)) {
        app.service(name).store = Object.fromEntries(
          list.map((record) => [record.id, structuredClone(record)]),
        );
      }
    },
    read() {
      const books = all('books').map(({ authorId = null, tagIds = [], ...rest }) => ({
        ...{ cover: null, meta: {}, ...rest },
        author: authorId,
        tags: tagIds.toSorted(),
      }));
      return { books: byId(books), authors: byId(all('authors')), shelves: byId(all('shelves')) };
    },
    rename: (id, name) => app.service('books').patch(id, { name }),
  };
  return { store, handler: app };
}
