import { createApp, manager } from '../support/app.js';

const start = (settings) => createApp({ books: manager(settings) });

describe('a late reply, after a summary with a part of a nested object', () => {
  it('adds what the summary lacked, so that a PUT destroys nothing', () => {
    const { books, next } = start({ summaries: true });
    const book = books.one(1);
    const late = next('GET /books/1');
    books.set({ id: 1, shelf: { room: 'New' } });
    late.ok({ id: 1, shelf: { room: 'Old', row: 4 } });

    book.$save();
    expect(next('PUT /books/1').body.shelf).toEqual({ room: 'New', row: 4 });
  });

  it("does not bring back a summary's value that a PUT has replaced", () => {
    const { books, next } = start({ summaries: true, version: 'rev' });
    const book = books.one(1);
    next().ok({ id: 1, rev: 1, shelf: { room: 'Old' } });
    book.$save();
    const put = next('PUT /books/1');
    book.$reload();
    books.set({ id: 1, rev: 2, shelf: { room: 'Replaced' } });
    put.ok({ id: 1, rev: 3 });
    next('GET /books/1').ok({ id: 1, rev: 3, shelf: { room: 'Old' } });
    expect(book.shelf).toEqual({ room: 'Old' });
  });

  it('updates what the summary lacked, in a field that was saved before', () => {
    const { books, next } = start({ summaries: true });
    const book = books.one(1);
    next().ok({ id: 1, shelf: { room: 'Old', row: 3 } });
    book.shelf.row = 4;
    book.$save();
    next().respond(204);
    book.$reload();
    const late = next();
    books.set({ id: 1, shelf: { room: 'New' } });
    late.ok({ id: 1, shelf: { room: 'Old', row: 5 } });
    expect(book.shelf).toEqual({ room: 'New', row: 5 });
  });

  it('updates what the summary lacked, in a record that was whole', () => {
    const { books, next } = start({ summaries: true });
    const book = books.one(1);
    next().ok({ id: 1, shelf: { room: 'Old', row: 4 } });
    book.$reload();
    const late = next();
    books.set({ id: 1, shelf: { room: 'New' } });
    late.ok({ id: 1, shelf: { room: 'Old', row: 5 } });
    expect(book.shelf).toEqual({ room: 'New', row: 5 });
  });
});

describe('the reply to a create, after a summary of the new record', () => {
  it('keeps the nested keys that the summary lacked', () => {
    const { books, next } = start({ summaries: true });
    const book = books.build({ shelf: { room: 'A', row: 4 } });
    book.$save();
    const create = next();
    books.query();
    next('GET /books').ok([{ id: 5, shelf: { room: 'A' } }]);
    create.respond(201, { id: 5, shelf: { room: 'A', row: 4 } });
    expect(book.shelf).toEqual({ room: 'A', row: 4 });
  });
});

describe('the reply to a create, after a get of the new record', () => {
  it('leaves the record knowing which fields get has given', () => {
    const { books, next } = start();
    const book = books.build({ note: 'Lent' });
    book.$save();
    const create = next();
    books.get(5);
    next('GET /books/5').ok({ id: 5, note: 'Lent' });
    create.respond(201, { id: 5, note: 'Lent' });
    book.$reload();
    next().ok({ id: 5 });
    expect(book.note).toBeUndefined();
  });
});

describe('parts of a nested object count by their own dates', () => {
  it('in a record that was never whole', () => {
    const { books, next } = start({ summaries: true });
    const book = books.set({ id: 1, shelf: { room: 'Old', row: 4 } });
    book.$reload();
    const late = next();
    books.set({ id: 1, shelf: { room: 'New' } });
    late.ok({ id: 1, shelf: { room: 'Old', row: 5 } });
    expect(book.shelf).toEqual({ room: 'New', row: 5 });
  });

  it('where one came before the late read left, and one after', () => {
    const { books, next } = start({ summaries: true });
    const book = books.one(1);
    next().ok({ id: 1, shelf: { room: 'Old', row: 3 } });
    books.set({ id: 1, shelf: { row: 4 } });
    book.$reload();
    const late = next();
    books.set({ id: 1, shelf: { room: 'New' } });
    late.ok({ id: 1, shelf: { room: 'Old', row: 5 } });
    expect(book.shelf).toEqual({ room: 'New', row: 5 });
  });

  it('and not at all once the field holds a plain value', () => {
    const { books, next } = start({ summaries: true });
    const book = books.one(1);
    next().ok({ id: 1, lentTo: null });
    books.set({ id: 1, lentTo: 3 });
    book.$reload();
    const late = next();
    books.set({ id: 1, lentTo: 4 });
    late.ok({ id: 1, lentTo: 3 });
    expect(book.lentTo).toBe(4);
  });
});

describe('the reply to a save that a later version has overtaken', () => {
  function save(data) {
    const app = start({ version: 'rev' });
    const book = app.books.set({ id: 1, rev: 1, name: 'Emma', price: 5 });
    book.setData(data).$save();
    return { ...app, book, put: app.next() };
  }

  it('does not outrank a read of that version', () => {
    const { books, book, put, next } = save({ name: 'Mine' });
    book.$reload();
    const read = next('GET /books/1');
    books.push({ type: 'set', data: { id: 1, rev: 3 } });
    put.ok({ id: 1, rev: 2, name: 'Mine', price: 5 });
    read.ok({ id: 1, rev: 3, name: 'Mine', price: 99 });
    expect(book.price).toBe(99);
  });

  it('does not undo a change back to the old value', () => {
    const { books, book, put } = save({ name: 'Mine' });
    books.push({ type: 'set', data: { id: 1, rev: 3, name: 'Emma' } });
    put.ok({ id: 1, rev: 2, name: 'Mine', price: 5 });
    expect([book.name, book.$dirty]).toEqual(['Emma', false]);
  });
});

describe('the reply to a save with no version', () => {
  it('has the server asked, where pushes have changed its field and changed it back', () => {
    const { books, next } = start({ patch: true });
    const book = books.set({ id: 1, name: 'Emma' });
    book.setData({ name: 'Mine' }).$save();
    const patch = next();
    for (const name of ['Mine', 'Emma']) books.push({ type: 'set', data: { id: 1, name } });
    patch.respond(204);
    next('GET /books/1').ok({ id: 1, name: 'Emma' });
    expect([book.name, book.$dirty]).toEqual(['Emma', false]);
  });
});

describe('the load before a PUT', () => {
  it('is made after a reply that could not be put in order with a part of the same version', () => {
    const { books, next, open } = start({ version: 'rev' });
    const book = books.set({ id: 1, rev: 1, name: 'Emma', price: 5 });
    book.setData({ name: 'Mine' }).$save();
    const put = next();
    book.$save();
    books.push({ type: 'set', data: { id: 1, rev: 2, price: 99 } });
    books.push({ type: 'set', data: { id: 1, rev: 3 } });
    book.name = 'Later';
    put.ok({ id: 1, rev: 3, name: 'Mine', price: 5 });
    for (const read of open()) read.ok({ id: 1, rev: 3, name: 'Mine', price: 5 });
    expect(next('PUT /books/1').body).toEqual({ id: 1, rev: 3, name: 'Later', price: 5 });
  });

  it('is repeated when a summary with a later version has overtaken it', () => {
    const { books, next } = start({ summaries: true, version: 'rev' });
    books.set({ id: 1, rev: 1, name: 'Mine' }).$save();
    const late = next('GET /books/1');
    books.set({ id: 1, rev: 2 });
    late.ok({ id: 1, rev: 1, price: 5 });
    next('GET /books/1').ok({ id: 1, rev: 2, price: 99 });
    expect(next('PUT /books/1').body).toEqual({ id: 1, rev: 2, name: 'Mine', price: 99 });
  });
});
