import { createApp, manager } from '../support/app.js';

describe('a push that loses to what the record has', () => {
  function afterPatch() {
    const app = createApp({ books: manager({ version: 'rev', patch: true }) });
    const book = app.books.set({ id: 1, rev: 1, name: 'Emma', price: 5 });
    book.name = 'Mine';
    book.$save();
    app.next().ok({ id: 1, rev: 3 });
    return { ...app, book };
  }

  it('has the server asked, where the later version came without its field', () => {
    const { books, book, next } = afterPatch();
    books.push({ type: 'set', data: { id: 1, rev: 2, price: 99 } });
    next('GET /books/1').ok({ id: 1, rev: 3, name: 'Mine', price: 99 });
    expect(book.price).toBe(99);
  });

  it('has the server asked, where the later version came with a part of its nested field', () => {
    const { books, next } = createApp({ books: manager({ version: 'rev' }) });
    const book = books.set({ id: 1, rev: 1, name: 'Emma', place: { room: 'A', shelf: 1 } });
    books.push({ type: 'set', data: { id: 1, rev: 3, place: { room: 'A' } } });
    books.push({ type: 'set', data: { id: 1, rev: 2, place: { room: 'A', shelf: 2 } } });
    next('GET /books/1').ok({ id: 1, rev: 3, place: { room: 'A', shelf: 2 } });
    expect(book.place.shelf).toBe(2);
  });

  it('has the server asked again, where a part has overtaken the answer', () => {
    const { books, book, next } = afterPatch();
    books.push({ type: 'set', data: { id: 1, rev: 2, price: 99 } });
    const overtaken = next('GET /books/1');
    books.push({ type: 'set', data: { id: 1, rev: 4, name: 'Theirs' } });
    overtaken.ok({ id: 1, rev: 3, name: 'Mine', price: 99 });
    next('GET /books/1').ok({ id: 1, rev: 4, name: 'Theirs', price: 99 });
    expect(book.price).toBe(99);
  });

  it('is ignored, where the later version came with its field', () => {
    const { books, book, open } = afterPatch();
    books.push({ type: 'set', data: { id: 1, rev: 2, name: 'Earlier' } });
    expect([book.name, open()]).toEqual(['Mine', []]);
  });

  it('has the server asked, where it had to wait for the reply to a create', () => {
    const { books, next } = createApp();
    const book = books.build({ name: 'Mine' });
    book.$save();
    const create = next();
    books.push({ type: 'set', data: { id: 1, name: 'Renamed' } });
    create.respond(201, { id: 1, name: 'Mine' });
    next('GET /books/1').ok({ id: 1, name: 'Renamed' });
    expect(book.name).toBe('Renamed');
  });

  it('has the server asked, where it has a version and the reply to the create had none', () => {
    const { books, next } = createApp({ books: manager({ version: 'rev' }) });
    const book = books.build({ name: 'Mine' });
    book.$save();
    const create = next();
    books.push({ type: 'set', data: { id: 1, rev: 1, name: 'Mine' } });
    books.push({ type: 'set', data: { id: 1, rev: 2, name: 'Renamed' } });
    create.respond(201, { id: 1 });
    next('GET /books/1').ok({ id: 1, rev: 2, name: 'Renamed' });
    expect(book.name).toBe('Renamed');
  });

  it('has the server asked, where another such push has filled its field', () => {
    const { books, next } = createApp({ books: manager({ version: 'rev', summaries: true }) });
    const book = books.set({ id: 1, rev: 4 });
    for (const rev of [2, 3]) books.push({ type: 'set', data: { id: 1, rev, price: rev } });
    next('GET /books/1').ok({ id: 1, rev: 4, price: 3 });
    expect(book.price).toBe(3);
  });
});
