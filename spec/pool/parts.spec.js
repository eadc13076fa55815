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

describe('the load before a PUT', () => {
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
