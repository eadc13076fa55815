// What an app does with `createPool`. The spec runs each story in Node and in a page, against the demo's server.
import {
  createPool,
  crossTab,
  Entity,
  EntityManager,
  field,
  offline,
  poll,
  serverEvents,
} from 'angularjs-entity-pool';

class Book extends Entity {
  static fields = { author: field.one('authors'), reviews: field.many('reviews', { inverse: 'book' }) };
}

class Author extends Entity {
  static fields = { books: field.many('books', { inverse: 'author' }) };
}

class Review extends Entity {
  static fields = { book: field.one('books') };
}

const managers = {
  books: EntityManager.extend({ model: Book, url: '/books', conditional: true }),
  authors: EntityManager.extend({ model: Author, url: '/authors' }),
  reviews: EntityManager.extend({ model: Review, url: '/books/:bookId/reviews' }),
};

const PRIDE = 60;
const codeOf = (promise) => promise.catch((error) => error.code);

async function until(condition) {
  while (!condition()) await new Promise((resume) => setTimeout(resume, 20));
}

const stories = {
  async reads(open) {
    const { books, sent } = open();
    const promise = books.get(PRIDE);
    const [first, second] = await Promise.all([promise, books.get(`${PRIDE}`)]);
    const all = await books.loadAll();
    return {
      hasAngularJs: 'angular' in globalThis,
      isNative: promise instanceof Promise,
      isShared: first === second && all.includes(first),
      name: first.name,
      total: all.length,
      gets: sent.filter(({ line }) => line === `GET /books/${PRIDE}`).length,
      missing: await codeOf(books.get(999)),
    };
  },

  async saves(open) {
    const [mine, theirs] = [open().books, open().books];
    const book = await mine.create({ name: 'Sanditon', authorId: 1, price: 5, stores: [] });
    const stale = await theirs.get(book.id);
    await book.setData({ price: 6 }).$save();
    const conflict = await codeOf(stale.setData({ price: 7 }).$save());
    const refusal = await codeOf(book.setData({ price: -1 }).$save());
    const refused = Object.keys(book.$errors);
    await book.$revert().$delete();
    return { conflict, refusal, refused, price: book.price, afterDelete: await codeOf(stale.$reload()) };
  },

  async relations(open) {
    const { books, authors, reviews } = open();
    const book = await books.get(PRIDE, { include: ['reviews', 'author.books'] });
    const [held, count] = [book.author.books, book.reviews.length];
    const wasListed = held.includes(book);
    await reviews.create({ book, stars: 5, text: 'Witty.' });
    const author = book.author.name;
    book.author = await authors.create({ name: 'A Lady' });
    await book.$save();
    return {
      author,
      wasListed,
      isListed: held.includes(book),
      newReviews: book.reviews.length - count,
      saved: (await open().books.get(PRIDE)).author.name,
    };
  },

  async cancelling(open) {
    const { books, sent } = open();
    const controller = new AbortController();
    const cancelled = codeOf(books.get(PRIDE, { signal: controller.signal }));
    controller.abort();
    const code = await cancelled;
    await until(() => sent[0].signal.aborted);
    return { code, next: (await books.get(PRIDE)).name };
  },

  async plugins(open) {
    const [polling, writer] = [open({ plugins: [poll(50), crossTab()] }), open()];
    const listening = open({ plugins: [crossTab()] });
    const [polled, told] = await Promise.all([polling, listening].map(({ books }) => books.get(PRIDE)));
    await (await writer.books.get(PRIDE)).setData({ price: 1 }).$save();
    await until(() => polled.price === 1);
    await polled.setData({ price: 2 }).$save();
    await until(() => told.price === 2);
    return listening.sent.map(({ line }) => line);
  },

  async browserPlugins(open) {
    const listening = await open({ plugins: [serverEvents('/api/events')] }).books.get(PRIDE);
    const away = open({ plugins: [offline({ user: 'reader' })] });
    const book = await away.books.get(PRIDE);
    away.network.isDown = true;
    await book.setData({ name: 'First Impressions' }).$save();
    const queued = away.pool.outbox.length;
    away.network.isDown = false;
    await until(() => (dispatchEvent(new Event('online')), !away.pool.outbox.length));
    await until(() => listening.name === book.name);
    return { queued, heard: listening.name };
  },
};

export async function tell(name, origin) {
  const baseUrl = `${origin}/api`;
  const pools = [];

  function open(defaults) {
    const [sent, network] = [[], { isDown: false }];
    const recordAndFetch = (url, init) => {
      sent.push({ line: `${init.method} ${url.slice(baseUrl.length)}`, signal: init.signal });
      return network.isDown ? Promise.reject(new TypeError('No network.')) : fetch(url, init);
    };
    const pool = createPool({ managers, defaults: { baseUrl, ...defaults }, fetch: recordAndFetch });
    pools.push(pool);
    return { ...pool.managers, pool, sent, network };
  }

  try {
    return await stories[name](open);
  } finally {
    for (const pool of pools) pool.destroy();
  }
}
