// The least app that uses the demo's books. The page has loaded a build of the library and, for one host, AngularJS.
const { createPool, Entity, EntityManager, offline, serverEvents } = window.EntityPool;
const options = new URLSearchParams(location.search);

class Book extends Entity {}

class Books extends EntityManager {
  model = Book;
  url = '/api/books';
  patch = true;
  plugins = options.has('live')
    ? [serverEvents('/api/events')]
    : [offline({ user: 'reader', timeout: Number(options.get('timeout') ?? 60_000) })];
}

function startAngularJs() {
  angular.module('app', ['entityPool']).service('books', Books);
  const injector = angular.bootstrap(document.body, ['app']);
  return { books: injector.get('books'), outbox: injector.get('entityPool').outbox };
}

function startPool() {
  const { managers, outbox } = createPool({ managers: { books: Books } });
  return { books: managers.books, outbox };
}

const { books, outbox } = window.angular ? startAngularJs() : startPool();

window.app = {
  books,
  outbox,
  /** Resolves with `saved`, `queued` or the code of the error. */
  create: async (name) =>
    books.create({ name, authorId: 1, price: 5, stores: [] }).then(
      (book) => (book.$queued ? 'queued' : 'saved'),
      (error) => error.code,
    ),
};
