// The app that the back-end specs drive in the browser.
import * as library from '../../../../lib/index.ts';

const { Entity, EntityManager, field } = library;

/**
 * The managers of a new app, whose pools are empty.
 *
 *   dialect    the name of a dialect, and its options
 *   settings   for all managers
 *   books      for the manager of books, whose dialect also gets `bookOptions`
 *   urls       by manager, where it is not `/books` and so on
 *   idWire     the key's name on the wire, where it does not follow from `id`
 *   authorKey  the property that holds a book's author's id, where it is not `authorId`
 */
function openShop({ dialect: [name, options], settings, books, bookOptions, urls, idWire, authorKey }) {
  class Record extends Entity {
    static fields = idWire ? { id: field.plain({ wire: idWire }) } : {};
  }
  class Author extends Record {
    static fields = { books: field.many('books', { inverse: 'author' }) };
  }
  class Book extends Record {
    static fields = {
      publishedOn: field.day(),
      price: field.number(),
      cover: field.file(),
      author: field.one('authors', authorKey && { key: authorKey }),
      tags: field.many('tags'),
    };
  }

  const models = { authors: Author, books: Book, shelves: Record, tags: Record };
  const forBooks = { dialect: library[name]({ ...options, ...bookOptions }), ...books };
  const setUp = ($provide, entityPoolProvider) => {
    for (const [service, model] of Object.entries(models)) {
      const url = urls?.[service] ?? `/${service}`;
      $provide.service(service, EntityManager.extend({ model, url, ...(model === Book && forBooks) }));
    }
    Object.assign(
      entityPoolProvider.defaults,
      { baseUrl: '/api', timeout: 60_000, dialect: library[name](options) },
      settings,
    );
  };
  const modules = [library.default, ['$provide', 'entityPoolProvider', setUp]];
  const $injector = angular.bootstrap(document.createElement('div'), modules, { strictDi: true });
  return Object.fromEntries(Object.keys(models).map((service) => [service, $injector.get(service)]));
}

/** Puppeteer would lose an error's code and the server's own words. */
async function runInShop(action, config, input) {
  const open = (changes) =>
    openShop({ ...config, ...changes, books: { ...config.books, ...changes?.books } });
  try {
    return JSON.stringify({ value: await action({ ...open(), open, library }, input) });
  } catch (error) {
    return JSON.stringify({
      failure: `${error.code}: ${error.message} ${JSON.stringify(error.response?.data)}`,
    });
  }
}

Object.assign(globalThis, { library, runInShop });
