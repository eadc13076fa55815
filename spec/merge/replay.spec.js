import { createShop, Edition } from '../support/bookshop.js';

const rowsOf = (book) => book.toJSON().editions;

/** Saves `sent`, runs `edit` while that is in flight, and answers with `answer`. */
function editDuringSave(sent, edit, answer) {
  const { books, next } = createShop({ books: { patch: true } });
  const book = Object.assign(books.set({ id: 1, editions: [] }), { editions: sent });
  book.$save();
  edit(book.editions);
  next().ok({ id: 1, editions: answer });
  return book;
}

describe('a nested list that is edited during its save', () => {
  it('gives a new id to the edited row that was sent, and not to one that was put before it', () => {
    function edit(rows) {
      rows[0].copies = 2;
      rows.unshift({ isbn: 'b', copies: 3 });
    }
    const book = editDuringSave([{ isbn: 'a', copies: 1 }], edit, [{ id: 7, isbn: 'a', copies: 1 }]);
    expect(rowsOf(book)).toEqual([
      { isbn: 'b', copies: 3 },
      { id: 7, isbn: 'a', copies: 2 },
    ]);
  });

  it('gains the rows and values that the reply adds', () => {
    const edit = (rows) => rows.push({ copies: (rows[0].copies = 2) });
    const book = editDuringSave([{ id: 1, copies: 1, rev: 1 }], edit, [
      { id: 1, copies: 1, rev: 2 },
      { id: 9 },
    ]);
    expect(rowsOf(book)).toEqual([{ id: 1, copies: 2, rev: 2 }, { copies: 2 }, { id: 9 }]);
  });

  it('loses a row that the reply drops', () => {
    const sent = [{ id: 1, _destroy: true }, { id: 2 }];
    const book = editDuringSave(sent, (rows) => (rows[1].copies = 5), [{ id: 2 }]);
    expect(rowsOf(book)).toEqual([{ id: 2, copies: 5 }]);
  });

  for (const id of [0, -1]) {
    it(`takes real ids for rows that went as ${id}, in the same objects`, () => {
      const sent = [1, 2].map((copies) => ({ id, copies }));
      const [, row] = sent;
      const answer = [1, 2].map((copies) => ({ id: copies + 6, copies }));
      const book = editDuringSave(sent, () => (row.copies = 5), answer);
      expect(rowsOf(book)).toEqual([answer[0], { id: 8, copies: 5 }]);
      expect(book.editions[1]).toBe(row);
    });
  }
});

describe('a plain row that the app pushes', () => {
  for (const isDraft of [false, true]) {
    it(`becomes the model of a ${isDraft ? 'draft' : 'record'}, so that later edits to it count`, () => {
      const { books, next } = createShop();
      const shared = books.set({ id: 1, editions: [] });
      const book = isDraft ? shared.$draft() : shared;
      const row = { copies: 5 };
      book.editions.push(row);
      book.$save();
      next().ok({ id: 1, editions: [{ id: 2, copies: 5 }] });
      expect([row instanceof Edition, book.$dirty]).toEqual([true, false]);
      row.copies = 6;
      expect([rowsOf(book), shared.$dirty]).toEqual([[{ id: 2, copies: 6 }], !isDraft]);
    });
  }
});

describe('a conflict in a row', () => {
  function start() {
    const { books } = createShop();
    const send = (copies) => books.set({ id: 1, editions: [{ id: 1 }, { id: 2, copies }, { id: 3 }] });
    const book = send(1);
    book.editions[1].copies = 20;
    send(22);
    return book;
  }

  it('follows the row when that moves', () => {
    const book = start();
    book.editions.shift();
    expect(book.$conflicts).toEqual({ 'editions.0.copies': { base: 1, mine: 20, theirs: 22 } });
    expect(rowsOf(book.$resolve('editions.0.copies', 'theirs'))).toEqual([{ id: 2, copies: 22 }, { id: 3 }]);
  });

  it('ends when the row is removed', () => {
    const book = start();
    book.editions.splice(1, 1);
    expect(book.$conflicts).toEqual({});
  });
});
