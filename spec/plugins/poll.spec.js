import { poll } from 'angularjs-entity-pool';
import { createApp, ids, manager } from '../support/app.js';

describe('poll', () => {
  let app, list;
  const lines = () => app.open().map(({ line }) => line);

  beforeEach(() => {
    jasmine.clock().install();
    app = createApp({ books: manager({ plugins: [poll(1000)] }) });
    list = app.books.list();
    app.books.one(1);
    app.books.one(9);
    app.next('GET /books').ok([{ id: 1 }]);
    for (const request of app.open()) request.ok({ id: +request.url.at(-1) });
  });
  afterEach(() => {
    app.destroy();
    jasmine.clock().uninstall();
  });

  it('reloads the lists in use, then the records that they did not bring', () => {
    jasmine.clock().tick(1000);
    app.next('GET /books').ok([{ id: 1 }, { id: 2 }]);
    expect([ids(list), lines()]).toEqual([[1, 2], ['GET /books/9']]);
  });

  it('never overlaps itself, and goes on quietly after a failure', () => {
    jasmine.clock().tick(5000);
    expect(lines()).toEqual(['GET /books']);
    while (app.open().length) app.next().drop();
    jasmine.clock().tick(1000);
    expect([lines(), app.logged]).toEqual([['GET /books'], []]);
  });

  it('rests while the tab is hidden, and catches up when it shows', () => {
    const hidden = spyOnProperty(Document.prototype, 'hidden').and.returnValue(true);
    jasmine.clock().tick(5000);
    expect(lines()).toEqual([]);
    hidden.and.returnValue(false);
    document.dispatchEvent(new Event('visibilitychange'));
    expect(lines()).toEqual(['GET /books']);
  });

  it('refuses an interval that is none', () => {
    for (const interval of [0, undefined, Infinity])
      expect(() => poll(interval)).toThrowError(/milliseconds/);
  });
});
