import { serverEvents } from 'angularjs-entity-pool';
import { createApp, ids, manager } from '../support/app.js';

describe('serverEvents', () => {
  const RealSource = EventSource;
  let app, sources;

  beforeEach(() => {
    sources = [];
    window.EventSource = class extends EventTarget {
      static CLOSED = 2;
      readyState = 1;
      constructor() {
        super();
        sources.push(this);
      }
      close() {
        this.readyState = 2;
      }
      send(type, data) {
        this.dispatchEvent(
          new MessageEvent(type, { data: typeof data === 'string' ? data : JSON.stringify(data) }),
        );
      }
    };
    jasmine.clock().install();
    const managers = {
      books: manager({ url: '/api/books/', version: 'rev' }),
      reviews: manager({ url: '/api/books/:bookId/reviews.json' }),
    };
    app = createApp(managers, { defaults: { plugins: [serverEvents('/events')] } });
    app.books.peekAll();
    app.reviews.peekAll();
  });
  afterEach(() => {
    window.EventSource = RealSource;
    jasmine.clock().uninstall();
  });

  it('uses one connection, and gives each manager its own events', () => {
    sources[0].send('books', { type: 'set', data: { id: 1 } });
    sources[0].send('reviews', { type: 'set', data: { id: 2, bookId: 1 } });
    expect([sources.length, ids(app.books.peekAll()), ids(app.reviews.peekAll())]).toEqual([1, [1], [2]]);
    sources[0].send('books', { type: 'delete', id: 1 });
    expect(app.books.peekAll()).toEqual([]);
  });

  it('reports an event that it cannot read, and rounds no integer', () => {
    sources[0].send('books', 'nonsense');
    sources[0].send('books', '{"type":"set","data":{"id":1,"isbn":9007199254740993}}');
    expect([app.logged.map(({ code }) => code), app.books.peekAll()]).toEqual([
      ['bad-reply', 'bad-reply'],
      [],
    ]);
  });

  it('catches up after a gap, and keeps a push that overtakes the reply', () => {
    const list = app.books.list();
    app.next().ok([{ id: 1, rev: 1 }]);
    sources[0].onopen();
    expect(app.open()).toEqual([]);
    sources[0].onerror();
    sources[0].onopen();
    sources[0].send('books', { type: 'set', data: { id: 1, rev: 5 } });
    app.next().ok([
      { id: 1, rev: 4 },
      { id: 2, rev: 1 },
    ]);
    expect(list.map(({ rev }) => rev)).toEqual([5, 1]);
  });

  it('connects anew after a refusal and after logout, and closes with the app', () => {
    sources[0].close();
    sources[0].onerror();
    jasmine.clock().tick(5000);
    app.entityPool.clear();
    jasmine.clock().tick(5000);
    sources[2].send('books', { type: 'set', data: { id: 1 } });
    expect(ids(app.books.peekAll())).toEqual([1]);
    app.destroy();
    expect(sources.map(({ readyState }) => readyState)).toEqual([2, 2, 2]);
  });
});
