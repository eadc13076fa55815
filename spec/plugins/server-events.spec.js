import { serverEvents } from 'angularjs-entity-pool';
import { createApp, ids, manager } from '../support/app.js';
import { useEventSources } from '../support/event-source.js';

describe('serverEvents', () => {
  const sources = useEventSources();
  let app;

  beforeEach(() => {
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
    app.destroy();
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

  it('refreshes what was read before the stream was first open', () => {
    app.books.list();
    app.next().ok([]);
    sources[0].onopen();
    jasmine.clock().tick(0);
    expect(app.sent()).toEqual(['GET /api/books/', 'GET /api/books/']);
  });

  it('waits ever longer while the stream is refused, and not at all once the network is back', () => {
    for (let second = 0; second < 300; second++) {
      if (sources.at(-1).readyState === 1) sources.at(-1).refuse();
      jasmine.clock().tick(1000);
    }
    expect(sources.length).toBeLessThan(13);
    sources.at(-1).refuse();
    dispatchEvent(new Event('online'));
    expect(sources.at(-1).readyState).toBe(1);
  });

  it('replaces a stream that never opens, and one that has been silent for five minutes', () => {
    jasmine.clock().tick(62_000);
    sources[1].onopen();
    jasmine.clock().tick(299_000);
    expect(sources.length).toBe(2);
    jasmine.clock().tick(3000);
    expect(sources.map(({ readyState }) => readyState)).toEqual([2, 2, 1]);
  });

  it('connects anew after a refusal and after logout, and closes with the app', () => {
    sources[0].refuse();
    jasmine.clock().tick(5000);
    app.entityPool.clear();
    jasmine.clock().tick(5000);
    sources[2].send('books', { type: 'set', data: { id: 1 } });
    expect(ids(app.books.peekAll())).toEqual([1]);
    app.destroy();
    expect(sources.map(({ readyState }) => readyState)).toEqual([2, 2, 2]);
  });
});
