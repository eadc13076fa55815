import { createApp, ids, manager, watch } from '../../support/app.js';

const BATCH = { path: 'batch', method: 'PATCH' };

/** An app with `count` books, of which each has been renamed. */
function edited(count, settings) {
  const app = createApp({ books: manager(settings) });
  const rows = Array.from({ length: count }, (_, index) =>
    app.books.set({ id: index + 1, name: 'old', rev: 1 }),
  );
  for (const row of rows) row.name = ` new ${row.id}`;
  return { ...app, rows };
}

const failuresOf = ({ error }) => error.failures.map((failure) => [failure.entity.id, failure.error.code]);
const dirty = (rows) => ids(rows.filter((row) => row.$dirty));

describe('saveAll without a path', () => {
  it('sends a few at a time, goes on after a failure, and names those that failed', () => {
    const { books, rows, open, next } = edited(6);
    const result = watch(books.saveAll(rows, { patch: true }));
    expect(open().length).toBe(4);
    next('PATCH /books/2').respond(422, { errors: { name: ['Taken.'] } });
    while (open().length) next().respond(204);

    expect([result.error.code, result.error.errors]).toEqual(['invalid', { '1.name': ['Taken.'] }]);
    expect([failuresOf(result), dirty(rows), rows[1].$errors]).toEqual([
      [[2, 'invalid']],
      [2],
      { name: ['Taken.'] },
    ]);
  });

  it('resolves with the shared objects, in order', () => {
    const { books, rows, open, next } = edited(2);
    const [result, none] = [
      books.saveAll([rows[1].$draft(), rows[0], rows[0]]),
      books.saveAll([], BATCH),
    ].map(watch);
    expect(open().length).toBe(2);
    while (open().length) next().respond(204);
    expect([result.value.map((book) => rows.indexOf(book)), none.value]).toEqual([[1, 0, 0], []]);
  });

  it('sends no more after clear', () => {
    const { books, rows, sent } = edited(6);
    const result = watch(books.saveAll(rows));
    sent();
    books.clear();
    expect([sent().length, result.error.failures.length, result.error.code]).toEqual([4, 6, 'cancelled']);
  });
});

describe('saveAll with a path', () => {
  it('sends one request, takes what the server made of each row, and keeps what is typed meanwhile', () => {
    const { books, rows, next, sent } = edited(3, { version: 'rev', conditional: true });
    rows[2].$revert();
    const result = watch(books.saveAll(rows, BATCH));
    expect(next('PATCH /books/batch').body).toEqual([
      { id: 1, rev: 1, name: ' new 1' },
      { id: 2, rev: 1, name: ' new 2' },
    ]);
    expect(rows.map((row) => row.$saving)).toEqual([true, true, false]);
    rows[1].name = 'typed';
    next().ok({ data: [2, 1].map((id) => ({ id, rev: 2, name: `new ${id}` })) });

    expect(rows.map((row) => [row.name, row.$conflicts])).toEqual([
      ['new 1', {}],
      ['typed', {}],
      ['old', {}],
    ]);
    expect([result.value, dirty(rows), sent().length]).toEqual([rows, [2], 1]);
  });

  it('gives new records their ids, in any order and with no twins', () => {
    const { books, next } = createApp();
    const list = books.list();
    next().ok([]);
    const news = ['a', 'b'].map((name) => books.build({ name }));
    books.saveAll(news, { path: '' });
    const request = next('POST /books');
    const saved = [
      { ...request.body[1], id: 7 },
      { ...request.body[0], id: 8 },
    ];
    books.push({ type: 'set', data: saved[0] });
    request.ok(saved);

    expect([ids(news), news.map((book) => book.$new), ids(list)]).toEqual([
      [8, 7],
      [false, false],
      [8, 7],
    ]);
    expect([books.peek(7) === news[1], books.peekAll().length]).toEqual([true, 2]);
  });

  it('takes bare ids, and a mere receipt for updates but not for creates', () => {
    const { books, rows, next } = edited(1);
    const [first, second] = [books.build({ name: 'a' }), books.build({ name: 'b' })];
    books.saveAll([rows[0], first], BATCH);
    next().ok([1, 9]);
    rows[0].name = 'again';
    const result = watch(books.saveAll([rows[0], second], BATCH));
    next().ok({ updated: 2 });
    expect([first.id, rows[0].$dirty, second.$new]).toEqual([9, false, true]);
    expect(failuresOf(result)).toEqual([[undefined, 'bad-reply']]);
  });

  const replies = {
    'an error in its place': [[{ id: 1 }, { errors: { name: ['Taken.'] } }, { id: 3 }], 'invalid'],
    'an error beside its id': [
      [{ id: 3 }, { id: 1 }, { id: 2, name: 'x', errors: { name: ['Taken.'] } }],
      'invalid',
    ],
    'a status': [[{ status: 200, data: { id: 1 } }, { id: 2, status: 404 }, { id: 3 }], 'not-found'],
    null: [[{ id: 1 }, null, { id: 3 }], 'bad-reply'],
    'no row': [{ saved: [{ id: 1 }, { id: 3 }], failed: [{ id: 2 }] }, 'bad-reply'],
    'the row of another record': [[{ id: 1 }, { id: 99 }, { id: 3 }], 'bad-reply'],
  };
  for (const [kind, [reply, code]] of Object.entries(replies)) {
    it(`loses nothing of a record that is answered with ${kind}`, () => {
      const { books, rows, next } = edited(3);
      const result = watch(books.saveAll(rows, BATCH));
      next().respond(207, reply);
      expect([failuresOf(result), dirty(rows), rows[1].name]).toEqual([[[2, code]], [2], ' new 2']);
    });
  }

  it('files the errors of a refused batch under their rows, and keeps every edit', () => {
    const { books, rows, next } = edited(2);
    const result = watch(books.saveAll(rows, BATCH));
    next().respond(422, { errors: { '1.name': ['Taken.'] } });
    expect(failuresOf(result)).toEqual([
      [1, 'http'],
      [2, 'invalid'],
    ]);
    expect([rows[0].$errors, rows[1].$errors, dirty(rows)]).toEqual([{}, { name: ['Taken.'] }, [1, 2]]);
  });

  it('keeps every edit when the request is lost, or a page or a list of failures answers it', () => {
    for (const reply of [[-1], [200, '<html>'], [200, { success: false }], [200, { failed: [{ id: 1 }] }]]) {
      const { books, rows, next } = edited(2);
      const result = watch(books.saveAll(rows, BATCH));
      next().respond(...reply);
      expect([result.error.failures.length, dirty(rows)]).toEqual([2, [1, 2]]);
    }
  });

  it('waits for earlier writes and for parts, and goes without a record that is not valid', () => {
    const { books, rows, next, sent } = edited(2);
    const part = books.set({ id: 3 }, { partial: true }).setData({ name: 'part' });
    rows[1].validate = () => ({ name: 'No.' });
    rows[0].$save();
    rows[0].name = 'later';
    const result = watch(books.saveAll([part, ...rows], { path: 'batch', method: 'PUT' }));
    expect(sent()).toEqual(['PUT /books/1']);
    next().respond(204);
    next('GET /books/3').ok({ id: 3, name: 'old', rev: 5 });
    expect(next('PUT /books/batch').body).toEqual([
      { id: 3, name: 'part', rev: 5 },
      { id: 1, name: 'later', rev: 1 },
    ]);
    next().respond(204);
    expect(failuresOf(result)).toEqual([[2, 'invalid']]);
  });

  it('merges after a 412, and tries once more without those that conflict', () => {
    const { books, rows, next } = edited(2, { version: 'rev' });
    const result = watch(books.saveAll(rows, BATCH));
    next().respond(412);
    next('GET /books/1').ok({ id: 1, name: 'theirs', rev: 2 });
    next('GET /books/2').ok({ id: 2, name: 'old', rev: 3 });
    expect(next().body).toEqual([{ id: 2, rev: 3, name: ' new 2' }]);
    next().respond(204);
    expect(failuresOf(result)).toEqual([[1, 'conflict']]);
  });

  it('refuses what one request cannot do', () => {
    const { books, rows, sent } = edited(1);
    const tagged = edited(1, { conditional: true });
    const results = [
      books.saveAll(rows[0]),
      books.saveAll([{ id: 1 }]),
      books.saveAll(rows, { method: 'PUT' }),
      books.saveAll([rows[0], rows[0].$draft()], BATCH),
      tagged.books.saveAll(tagged.rows, BATCH),
    ].map(watch);
    expect([sent(), tagged.sent()]).toEqual([[], []]);
    expect(results.map(({ error }) => error.code)).toEqual(Array(5).fill('config'));
  });
});

it("a subclass's own saveAll and urlKey run as they did", () => {
  const saveAll = jasmine.createSpy('saveAll');
  const { books, sent } = createApp({ books: manager({ saveAll, urlKey: () => 'ours' }) });
  books.set({ id: 1 }).$save();
  expect([sent(), saveAll.calls.count(), books.urlKey()]).toEqual([['PUT /books/1'], 0, 'ours']);
});
