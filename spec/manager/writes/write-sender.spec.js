import { rest } from 'angularjs-entity-pool';
import { createApp, manager, watch } from '../../support/app.js';

function create(status, body, headers, values) {
  const app = createApp();
  const book = app.books.build({ name: 'Emma', ...values });
  const call = watch(book.$save());
  app.next('POST /books').respond(status, body, headers);
  return { ...app, book, error: call.error };
}

describe('the reply to a create', () => {
  for (const [body, Location, id] of [
    [{ id: 7, name: 'Emma', stores: [] }, undefined, 7],
    [{ id: 7 }, undefined, 7],
    [{ data: { id: 7 } }, undefined, 7],
    [{ success: true, book: { id: 7 } }, undefined, 7],
    [{ id: 7 }, '/books/emma', 7],
    [{ id: 0 }, undefined, 0],
    [7, undefined, 7],
    ['"5f3a-9c"', undefined, '5f3a-9c'],
    ['', '/books/7', 7],
    ['Created', 'http://app:8000/api/books/7/?view=full', 7],
    [1, '/books/7.json', 7],
    [{ status: 'created' }, '/Books(7)', 7],
    ['', "/Books('it''s')", "it's"],
    ['', '/books?id=7', 7],
    ['', '/books/a%2Fb', 'a/b'],
    ['', '/books/007', '007'],
    ['', '/books/9007199254740993', '9007199254740993'],
  ]) {
    it(`may be ${JSON.stringify(body)} with the Location ${Location}`, () => {
      const { book, books } = create(201, body, Location && { Location });
      expect([book.id, book.name, book.status]).toEqual([id, 'Emma', undefined]);
      expect([book.$new, book.$dirty]).toEqual([false, false]);
      expect(books.peek(id)).toBe(book);
    });
  }

  it('may be a part of the record, beside a Location', () => {
    const { book } = create(201, { name: 'EMMA' }, { Location: '/books/7' });
    expect([book.id, book.name]).toEqual([7, 'EMMA']);
  });

  it('may be empty when the app chose the id', () => {
    const { book } = create(204, '', {}, { id: 'emma' });
    expect([book.id, book.$new]).toEqual(['emma', false]);
  });

  for (const [status, body, Location] of [
    [201, ''],
    [200, { ok: true }],
    [200, 'OK'],
    [201, '', '/books/'],
    [202, '', '/jobs/5'],
    [200, '<title>Sign in</title>'],
  ]) {
    it(`is refused as ${status} ${JSON.stringify(body)} with the Location ${Location}`, () => {
      const { book, books, error } = create(status, body, Location && { Location });
      expect([error.code, book.$new, book.name, books.peekAll()]).toEqual(['bad-reply', true, 'Emma', []]);
    });
  }

  it('that has only the id makes the next PUT load the record first', () => {
    const { book, next } = create(201, { id: 7 });
    book.name = 'Persuasion';
    book.$save();
    next('GET /books/7').ok({ id: 7, name: 'Emma', owner: 'me' });
    expect(next('PUT /books/7').body).toEqual(jasmine.objectContaining({ name: 'Persuasion', owner: 'me' }));
  });
});

describe('the reply to an update', () => {
  function update(body) {
    const { books, next } = createApp();
    const book = books.set({ id: 1, name: 'Emma', status: 'draft', data: { a: 1 } });
    book.name = 'Persuasion';
    const call = watch(book.$save());
    next().ok(body);
    return { book, error: call.error };
  }

  for (const body of ['', 'OK', 1, [1], {}, { status: 'ok' }, { affected: 1 }, { data: { id: 1 } }]) {
    it(`may be ${JSON.stringify(body)}, which changes no field`, () => {
      const { book } = update(body);
      expect([book.id, book.name, book.status, book.data]).toEqual([1, 'Persuasion', 'draft', { a: 1 }]);
      expect([book.$dirty, book.affected]).toEqual([false, undefined]);
    });
  }

  for (const body of ['<title>Sign in</title>', '{"id":1,']) {
    it(`does not pass for a success as ${body}`, () => {
      const { book, error } = update(body);
      expect([error.code, book.$dirty]).toEqual(['bad-reply', true]);
    });
  }

  for (const body of [
    { success: false, message: 'Locked.' },
    { ok: false, error: 'Locked.' },
    { status: 'error', message: 'Locked.' },
    { error: { message: 'Locked.' } },
    { errors: ['Locked.'] },
    { status: false, message: 'Locked.' },
    { success: 0, message: 'Locked.' },
    { error: 1, message: 'Locked.' },
  ]) {
    it(`is a refusal as ${JSON.stringify(body)}, even with status 200`, () => {
      const { book, error } = update(body);
      expect([error.code, book.$dirty, book.$errors]).toEqual(['invalid', true, { $record: ['Locked.'] }]);
    });
  }

  for (const body of [
    { success: true, error: null, errors: [] },
    { id: 1, status: 'failed' },
    { name: 'Persuasion', status: 'failed' },
    { success: true, error: { code: 0 } },
    { data: { id: 1 }, error: { code: 0 } },
    { status: 0, error: 0 },
  ]) {
    it(`is no refusal as ${JSON.stringify(body)}`, () => {
      const { book, error } = update(body);
      expect([error, book.$dirty]).toEqual([undefined, false]);
    });
  }

  it('is no refusal where it repeats a field that was sent', () => {
    const { books, next } = createApp();
    const job = books.set({ id: 1 }).setData({ status: 'failed', error: 'Out of paper' });
    job.$save();
    next().ok({ status: 'failed', error: 'Out of paper' });
    expect(job.$dirty).toBeFalse();
  });

  it('may bring a new slug, which keeps its object', () => {
    const { books, next } = createApp({ books: manager({ key: 'slug', dialect: rest({ wrap: 'book' }) }) });
    const list = books.list();
    next().ok({ books: [{ slug: 'emma', name: 'Emma' }], booksCount: 1 });
    const [book] = list;
    book.name = 'Persuasion';
    book.$save();
    next('PUT /books/emma').ok({ book: { slug: 'persuasion', name: 'Persuasion' } });

    expect(books.peek('persuasion')).toBe(book);
    expect([books.peek('emma'), list.length, books.peekAll().length]).toEqual([undefined, 1, 1]);
    book.slug = 'chosen';
    book.$save();
    next('PUT /books/persuasion').respond(204);
    expect(books.peek('chosen')).toBe(book);
  });
});

describe('the reply to a delete', () => {
  for (const [status, deleted] of [
    [204, true],
    [404, true],
    [410, true],
    [409, false],
  ]) {
    it(`with ${status} ${deleted ? 'removes' : 'keeps'} the record`, () => {
      const { books, next } = createApp();
      const book = books.set({ id: 1 });
      const call = watch(book.$delete());
      next('DELETE /books/1').respond(status);
      expect([book.$deleted, !call.error]).toEqual([deleted, deleted]);
    });
  }

  it('keeps the record when it reports a failure with status 200', () => {
    const { books, next } = createApp();
    const book = books.set({ id: 1 });
    const call = watch(book.$delete());
    next().ok({ success: false, message: 'It is on loan.' });
    expect([book.$deleted, call.error.errors]).toEqual([false, { $record: ['It is on loan.'] }]);
  });
});
