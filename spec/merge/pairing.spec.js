import { createApp, manager } from '../support/app.js';
import { createShop } from '../support/bookshop.js';

describe('a row that is added to a nested list', () => {
  const edits = {
    edited: [(rows) => (rows[1].copies = 9), [[1, 1], [2, 9], [3, 3]]],
    moved: [(rows) => rows.reverse(), [[3, 3], [2, 2], [1, 1]]],
    'left by another': [(rows) => rows.splice(1, 1), [[1, 1], [3, 3]]],
    'joined by another': [(rows) => rows.unshift({ copies: 4 }), [[undefined, 4], [1, 1], [2, 2], [3, 3]]],
  }; // prettier-ignore

  for (const [what, [edit, expected]] of Object.entries(edits)) {
    it(`gets its id though it is ${what} during the save`, () => {
      const { books, next } = createShop({ books: { patch: true } });
      const book = books.set({ id: 1, editions: [{ id: 1, copies: 1 }] });
      book.editions.push({ copies: 2 }, { copies: 3 });
      book.$save();
      edit(book.editions);
      next().ok({ id: 1, editions: [3, 2, 1].map((id) => ({ id, copies: id })) });
      expect(book.editions.map(({ id, copies }) => [id, copies])).toEqual(expected);
      expect(book.$conflicts).toEqual({});
    });
  }

  for (const field of ['editions', 'undeclared']) {
    it(`keeps its object in ${field} wherever the reply puts it`, () => {
      const { books, next } = createShop();
      const book = books.set({ id: 1, [field]: [{ id: 1, copies: 1 }] });
      const [old, two, three] = [book[field][0], { copies: 2 }, { id: 0, copies: 3 }];
      book[field].unshift(three, two);
      book.$save();
      next().ok({ id: 1, [field]: [1, 2, 3].map((id) => ({ id, copies: id })) });
      expect([old, two, three].map((row) => book[field].indexOf(row))).toEqual([0, 1, 2]);
      expect([two.id, three.id, book.$dirty]).toEqual([2, 3, false]);
    });
  }

  it('keeps its object where the server changes a similar row before it', () => {
    const { books, next } = createShop();
    const rows = [{ copies: '1', printer: 'A' }, { printer: 'A' }];
    // A local field may hold anything.
    rows[0].open = { row: rows[0] };
    Object.assign(books.set({ id: 1 }), { editions: [...rows] }).$save();
    next().ok({ id: 1, editions: [7, 8].map((id) => ({ id, printer: 'A', copies: id })) });
    expect(rows.map(({ id }) => id)).toEqual([7, 8]);
  });

  it('keeps the fields that the reply leaves out', () => {
    const { books, next } = createShop();
    const book = books.set({ id: 1 }).setData({ editions: [{ copies: 2, printer: 'A' }] });
    book.$save();
    next().ok({ id: 1, editions: [{ id: 7, copies: 2 }] });
    expect(book.toJSON().editions).toEqual([{ id: 7, copies: 2, printer: 'A' }]);
  });

  it('takes no field from another new row that the server has sorted and changed', () => {
    const { books, next } = createShop();
    const stores = [
      { name: 'York', price: 5, note: 'Late' },
      { name: 'Bath', price: 5 },
    ];
    const book = books.set({ id: 1 }).setData({ stores });
    book.$save();
    next().ok({ id: 1, stores: ['Bath', 'York'].map((name) => ({ id: name, name, price: '5.00' })) });
    expect(book.stores[0]).toEqual({ id: 'Bath', name: 'Bath', price: '5.00' });
  });

  it('gets its id in a draft that was made before it was saved', () => {
    const { books, next } = createShop({ books: { patch: true } });
    const book = books.set({ id: 1, editions: [] });
    book.editions.push({ copies: 1 });
    const draft = book.$draft();
    book.$save();
    next().ok({ id: 1, editions: [{ id: 7, copies: 1 }] });
    draft.editions[0].copies = 2;
    draft.$save();
    expect(next().body).toEqual({ editions: [{ id: 7, copies: 2 }] });
  });

  it('is a conflict in such a draft if someone has changed it since', () => {
    const { books } = createShop();
    const book = books.set({ id: 1, editions: [] });
    book.editions.push({ copies: 1 });
    const draft = book.$draft();
    books.set({ id: 1, editions: [{ id: 7, copies: 5 }] });
    draft.$save().catch(() => {});
    expect(Object.keys(draft.$conflicts)).toEqual(['editions']);
  });
});

describe('nested rows that come in part', () => {
  const WHOLE = [
    { id: 1, copies: 1, printer: 'A' },
    { id: 2, copies: 2, printer: 'B' },
  ];
  const editions = [{ id: 3 }, { id: 2, copies: 9 }];
  const ways = {
    'a push': ({ books }) => books.push({ type: 'set', data: { id: 1, editions } }),
    'a summary': ({ books, next }) => (books.list(), next().ok([{ id: 1, editions }])),
    'an embedded record': ({ reviews }) => reviews.set({ id: 1, book: { id: 1, editions } }),
    'the reply to a save': ({ books, next }) => (books.peek(1).$save(), next().ok({ id: 1, editions })),
  };

  for (const [way, arrive] of Object.entries(ways)) {
    it(`in ${way} keep the fields that it leaves out`, () => {
      const shop = createShop({ books: { summaries: true } });
      const book = shop.books.set({ id: 1, editions: WHOLE }, { partial: false });
      arrive(shop);
      book.$save();
      expect(shop.next().body.editions).toEqual([{ id: 3 }, { id: 2, copies: 9, printer: 'B' }]);
    });
  }

  it('lose those that a whole read leaves out', () => {
    const { books, next } = createShop();
    const book = books.set({ id: 1, editions: WHOLE });
    book.$reload();
    next().ok({ id: 1, editions });
    expect(book.toJSON().editions).toEqual(editions);
  });

  it('take nothing from rows that share an id, or have none', () => {
    const { books } = createShop();
    const book = books.set({ id: 1, a: [{ id: 5, gift: true }, { id: 5 }], b: [{ gift: true }] });
    books.push({ type: 'set', data: { id: 1, a: [{ id: 5 }], b: [{ size: 1 }] } });
    expect([book.a, book.b]).toEqual([[{ id: 5 }], [{ size: 1 }]]);
  });
});

describe('an invalid input in a row with no id', () => {
  function savedAfter(edit) {
    const { books, next } = createApp({ books: manager() });
    const book = books.set({ id: 1, stores: ['a', 'b'].map((name, quantity) => ({ name, quantity })) });
    book.stores[1].quantity = undefined;
    edit(book.stores);
    book.$save();
    return next().body.stores.map(({ name, quantity }) => `${name} ${quantity}`);
  }

  it('keeps the value of that very row', () => {
    expect(savedAfter((rows) => rows.shift())).toEqual(['b 1']);
    expect(savedAfter((rows) => rows.reverse())).toEqual(['b 1', 'a 0']);
    expect(savedAfter((rows) => (rows[1].name = 'c'))).toEqual(['a 0', 'c 1']);
  });

  it('sends no value where the row cannot be told', () => {
    expect(savedAfter((rows) => (rows.shift(), (rows[0].name = 'c')))).toEqual(['c undefined']);
  });
});
