import { createPool, Entity, EntityManager } from 'angularjs-entity-pool';
import { expectFailure } from '../../support/errors.js';

class Book extends Entity {}

const Books = EntityManager.extend({ model: Book, url: '/books' });
const booksOver = (fetch, defaults) =>
  createPool({ managers: { books: Books }, fetch, defaults }).managers.books;
const failureOf = (promise) => promise.then(fail, (error) => error);

describe('createPool', () => {
  it('gives a manager the services and the other managers that it names', () => {
    class Shelves extends Books {
      static $inject = ['$injector', 'books', 'clock'];
      constructor($injector, books, clock) {
        super($injector);
        Object.assign(this, { books, clock });
      }
    }
    const { managers } = createPool({
      managers: { shelves: Shelves, books: Books },
      services: { clock: Date },
    });
    expect(managers.shelves.books).toBe(managers.books);
    expect(managers.shelves.clock).toBe(Date);
  });

  it('says what is wrong with its options', () => {
    const injecting = (name) => Books.extend({}, { $inject: ['$injector', name] });
    const refuses = (options, part) => expectFailure(() => createPool(options), 'config', part);
    refuses(undefined, '{ managers }');
    refuses({ managers: { books: {} } }, '"books" must be a class');
    refuses({ managers: {}, baseUrl: '/api' }, 'baseUrl');
    refuses({ managers: {}, fetch: 'yes' }, 'fetch');
    refuses({ managers: { books: injecting('$log') } }, 'no service "$log"');
    refuses({ managers: { a: injecting('b'), b: injecting('a') } }, 'injects itself');
  });

  it('asks for a baseUrl where there is no page to be relative to', async () => {
    const error = await failureOf(booksOver().get(1));
    expect([error.code, error.message]).toEqual(['config', jasmine.stringContaining('baseUrl')]);
  });

  it('tells a lost connection from a refusal by its fetch, which is not tried again', async () => {
    const retry = { times: 1, delay: 1 };
    const lost = jasmine.createSpy().and.rejectWith(new TypeError('fetch failed'));
    expect([(await failureOf(booksOver(lost, { retry }).get(1))).code, lost.calls.count()]).toEqual([
      'network',
      2,
    ]);

    const signedOut = new Error('Signed out.');
    const refusing = jasmine.createSpy().and.throwError(signedOut);
    const { code, cause } = await failureOf(booksOver(refusing, { retry }).get(1));
    expect([code, cause, refusing.calls.count()]).toEqual(['http', signedOut, 1]);
  });

  it('sends a record in a custom request as JSON, and a form as it is', async () => {
    const sent = [];
    const books = booksOver(async (url, init) => {
      sent.push(new Request(`http://localhost${url}`, init));
      return Response.json({});
    });
    const form = new FormData();
    form.set('name', 'Emma');
    await books.request({ method: 'POST', data: books.set({ id: 1 }) });
    await books.request({ method: 'POST', data: form, headers: { 'Content-Type': undefined } });
    expect([await sent[0].json(), (await sent[1].formData()).get('name')]).toEqual([{ id: 1 }, 'Emma']);
  });
});
