// Each library as its manual has it. `flat` and `graph` take an injector and return how to load the books.
/* global Breeze, EntityPool, JSData, TanStack */

/** What an app does itself where its library knows neither dates nor relations. */
function linkByHand(books) {
  const authors = new Map();
  for (const book of books) {
    book.addedAt = new Date(book.addedAt);
    book.updatedAt = new Date(book.updatedAt);
    if (!authors.has(book.author.id)) authors.set(book.author.id, book.author);
    book.author = authors.get(book.author.id);
  }
  return books;
}

const byHand = (modules, flat) => ({
  modules,
  flat,
  graph(injector) {
    const { load } = flat(injector);
    return { load: () => load().then(linkByHand) };
  },
});

const http = () =>
  byHand([], (injector) => {
    const $http = injector.get('$http');
    return { load: () => $http.get('/books').then((reply) => reply.data) };
  });

const ngresource = () =>
  byHand(['ngResource'], (injector) => {
    const Book = injector.get('$resource')('/books/:id', { id: '@id' });
    return { load: () => Book.query().$promise };
  });

const restangular = () =>
  byHand(['restangular'], (injector) => {
    const books = injector.get('Restangular').all('books');
    return { load: () => books.getList() };
  });

function restmod() {
  const model = (injector, url, definition) =>
    injector
      .get('restmod')
      .model(url)
      .mix({ $config: { style: 'plain' }, ...definition });
  const loader = (Book) => ({
    load: () => Book.$search().$asPromise(),
    reload: (books) => books.$refresh().$asPromise(),
  });
  const date = { decode: (text) => new Date(text) };
  return {
    modules: ['restmod'],
    flat: (injector) => loader(model(injector, '/books')),
    graph(injector) {
      const author = { belongsTo: model(injector, '/authors') };
      return loader(model(injector, '/books', { addedAt: date, updatedAt: date, author }));
    },
  };
}

function jsData() {
  function storeOf(injector) {
    const $http = injector.get('$http');
    const store = new JSData.DataStore();
    const findAll = () => Promise.resolve($http.get('/books')).then((reply) => reply.data);
    store.registerAdapter('http', { findAll }, { default: true });
    return store;
  }
  const loader = (store) => ({ load: () => store.findAll('book', {}, { force: true }) });
  return {
    modules: [],
    pools: true,
    flat(injector) {
      const store = storeOf(injector);
      store.defineMapper('book');
      return loader(store);
    },
    graph(injector) {
      const store = storeOf(injector);
      store.defineMapper('author');
      store.defineMapper('book', {
        relations: { belongsTo: { author: { localField: 'author', foreignKey: 'authorId' } } },
        afterFindAll(_query, _options, books) {
          for (const book of books) {
            Object.assign(book, { addedAt: new Date(book.addedAt), updatedAt: new Date(book.updatedAt) });
          }
        },
      });
      return loader(store);
    },
  };
}

/** A query collection over `$http`. It is spared a join: the graph's dates and authors are linked by hand. */
function tanstack() {
  const { createCollection, QueryClient, queryCollectionOptions } = TanStack;
  function loader(injector, convert) {
    const $http = injector.get('$http');
    const queryClient = new QueryClient();
    const books = createCollection(
      queryCollectionOptions({
        queryClient,
        queryKey: ['books'],
        queryFn: () => $http.get('/books').then((reply) => convert(reply.data)),
        getKey: (book) => book.id,
      }),
    );
    return {
      load: () => books.toArrayWhenReady(),
      reload: () => books.utils.refetch().then(() => books.toArray),
    };
  }
  return {
    modules: [],
    flat: (injector) => loader(injector, (books) => books),
    graph: (injector) => loader(injector, linkByHand),
  };
}

function breeze() {
  Breeze.ModelLibraryBackingStoreAdapter.register();
  Breeze.UriBuilderJsonAdapter.register();
  const ajax = Breeze.AjaxAngularjsAdapter.register();
  Breeze.DataServiceWebApiAdapter.register();

  const [text, integer, date] = ['String', 'Int32', 'DateTime'].map((dataType) => ({ dataType }));
  const id = { ...integer, isPartOfKey: true };
  const bookProperties = {
    ...{ id, name: text, isbn: text, genre: text, year: integer, pages: integer },
    price: { dataType: 'Double' },
    inPrint: { dataType: 'Boolean' },
    // Breeze 2.2 drops the items of an array of complex types, so the stores stay untracked JSON.
    stores: { dataType: 'Undefined' },
  };
  const linkedBook = {
    shortName: 'Book',
    dataProperties: { ...bookProperties, addedAt: date, updatedAt: date, authorId: integer },
    navigationProperties: {
      author: { entityTypeName: 'Author:#Shop', associationName: 'Wrote', foreignKeyNames: ['authorId'] },
    },
  };
  const author = { shortName: 'Author', dataProperties: { id, name: text, born: integer } };

  // The reply names no types and has no foreign keys, both of which Breeze expects.
  const jsonResultsAdapter = new Breeze.JsonResultsAdapter({
    name: 'plain',
    visitNode(node, _mapping, { navigationProperty }) {
      if (node?.author) node.authorId = node.author.id;
      return { entityType: navigationProperty?.entityType };
    },
  });

  function loader(injector, types) {
    ajax.setHttp(injector.get('$http'));
    const metadataStore = new Breeze.MetadataStore();
    for (const type of types) metadataStore.addEntityType({ ...type, namespace: 'Shop' });
    const dataService = new Breeze.DataService({
      serviceName: '/',
      hasServerMetadata: false,
      jsonResultsAdapter,
    });
    const manager = new Breeze.EntityManager({ dataService, metadataStore });
    const query = Breeze.EntityQuery.from('books').toType('Book');
    return { load: () => manager.executeQuery(query).then(({ results }) => results) };
  }
  return {
    modules: [],
    pools: true,
    flat: (injector) => loader(injector, [{ shortName: 'Book', dataProperties: bookProperties }]),
    graph: (injector) => loader(injector, [author, linkedBook]),
  };
}

/** This library, given its three models and a way to make a manager. */
function poolOf({ Book, LinkedBook, Author }, manager) {
  angular
    .module('bench', ['entityPool'])
    .service('books', manager(Book, '/books'))
    .service('linkedBooks', manager(LinkedBook, '/books'))
    .service('authors', manager(Author, '/authors'));
  const loader = (books) => ({ books, load: () => books.query() });
  return {
    modules: ['bench'],
    pools: true,
    flat: (injector) => loader(injector.get('books')),
    graph: (injector) => loader(injector.get('linkedBooks')),
  };
}

const linkedFields = ({ field }) => ({
  addedAt: field.date(),
  updatedAt: field.date(),
  author: field.one('authors'),
});
const authorFields = ({ field }) => ({ books: field.many('linkedBooks', { inverse: 'author' }) });

function pool() {
  const { Entity, EntityManager } = EntityPool;
  class Book extends Entity {
    name = '';
    stores = [];
  }
  class LinkedBook extends Book {
    static fields = linkedFields(EntityPool);
  }
  class Author extends Entity {
    static fields = authorFields(EntityPool);
    name = '';
  }
  const manager = (model, url) =>
    class extends EntityManager {
      model = model;
      url = url;
    };
  return poolOf({ Book, LinkedBook, Author }, manager);
}

function es5() {
  const { Entity, EntityManager } = EntityPool;
  const Book = Entity.extend({ name: '', stores: [] });
  const LinkedBook = Book.extend({}, { fields: linkedFields(EntityPool) });
  const Author = Entity.extend({ name: '' }, { fields: authorFields(EntityPool) });
  return poolOf({ Book, LinkedBook, Author }, (model, url) => EntityManager.extend({ model, url }));
}

export const libraries = {
  http,
  pool,
  es5,
  tanstack,
  breeze,
  'js-data': jsData,
  ngresource,
  restmod,
  restangular,
};
