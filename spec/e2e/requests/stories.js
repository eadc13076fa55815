// Runs in the page. Each story takes managers, and gives what the spec checks.
import entityPool, { createPool, Entity, EntityManager, field, register } from 'angularjs-entity-pool';

const Book = Entity.extend({}, { fields: { cover: field.file() } });

function start(host, baseUrl) {
  const Books = EntityManager.extend({ model: Book, url: '/books', baseUrl });
  if (host === 'fetch') return createPool({ managers: { books: Books } }).managers.books;
  register(angular);
  const setUp = ['$provide', ($provide) => void $provide.service('books', Books)];
  return angular.bootstrap(document.createElement('div'), [entityPool, setUp]).get('books');
}

const stories = {
  async reload(books) {
    const book = await books.get(1);
    const first = book.reads;
    await book.$reload();
    return book.reads - first;
  },

  async download(books) {
    const options = { id: 1, path: 'pdf', http: { responseType: 'blob' }, as: 'response' };
    const { status, data, headers } = await books.request(options);
    return [status, [...new Uint8Array(await data.arrayBuffer())], headers('Content-Type')];
  },

  async upload(books) {
    const book = books.set({ id: 1, name: 'Emma', cover: null });
    const seen = new Set();
    const timer = setInterval(() => seen.add(book.$progress), 5);
    book.cover = new File([new Uint8Array(20_000_000)], 'a "cover".png');
    await book.$save().finally(() => clearInterval(timer));
    return { cover: book.cover, end: book.$progress, wasBetween: [...seen].some((it) => it > 0 && it < 1) };
  },
};

export const tell = (story, host, baseUrl = '') => stories[story](start(host, baseUrl));
