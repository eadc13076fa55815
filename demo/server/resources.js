import { image } from './covers.js';
import { decimal, integer, numeric, optional, text } from './rules.js';

/**
 * What the API offers. `shape` names the fields and their rules, `filters` turns query params into SQL,
 * `parent` is a param of the path, and `writes` lists what a client may do besides reading.
 * `prepare` turns valid fields into those that are stored.
 */
export function resourcesOf({ authors, books, reviews, currencies, proposals, covers }) {
  const idIn = (table, message) =>
    numeric((id) => (Number.isInteger(id) && table.find(id) ? undefined : message));

  function isbn(value, id = 0) {
    if (typeof value !== 'string' || !/^\d{13}$/.test(value)) return 'An ISBN has 13 digits.';
    const [other] = books.select("data ->> 'isbn' = ? AND id != ?", [value, id]);
    if (other) return `“${other.name}” already has this ISBN.`;
  }

  const money = { amount: decimal(0, 1e9), currencyId: idIn(currencies, 'Choose a currency.') };
  const engineering = {
    material: [{ name: text(80), quantity: integer(0, 1e5), unitCost: money, unitPrice: money }],
    labour: [{ name: text(80), hours: integer(0, 1e5), hourlyCost: money, hourlyPrice: money }],
  };

  return [
    {
      path: '/authors',
      table: authors,
      pageSize: 100,
      writes: ['create', 'update'],
      shape: { name: text(80) },
    },
    {
      path: '/books',
      table: books,
      pageSize: 12,
      writes: ['create', 'update', 'batch', 'delete'],
      shape: {
        name: text(120),
        authorId: idIn(authors, 'Choose an author.'),
        year: optional(integer(1, 2100)),
        isbn: optional(isbn),
        price: decimal(0, 9999),
        stores: [{ name: text(40), quantity: integer(0, 999) }],
        cover: optional(image),
      },
      prepare: (fields, stored) => ({ ...fields, cover: covers.replace(stored?.cover, fields.cover) }),
      filters: {
        authorId: "data ->> 'authorId' = CAST(? AS NUMERIC)",
        q: `instr(fold(concat_ws(' ', data ->> 'name',
          (SELECT data ->> 'name' FROM authors WHERE id = books.data ->> 'authorId'))), fold(?))`,
      },
      present: (book) => ({ ...book, author: authors.find(book.authorId) }),
      onDelete(book) {
        covers.replace(book.cover, null);
        for (const { id } of reviews.select("data ->> 'bookId' = ?", [book.id])) reviews.delete(id);
      },
    },
    {
      path: '/books/:bookId/reviews',
      table: reviews,
      parent: { param: 'bookId', table: books },
      pageSize: 100,
      writes: ['create', 'delete'],
      shape: { stars: integer(1, 5), text: text(500) },
      stamp: () => ({ writtenAt: new Date().toISOString() }),
    },
    {
      path: '/currencies',
      table: currencies,
      pageSize: 100,
      writes: ['update'],
      shape: { rate: decimal(0.01, 100) },
    },
    {
      path: '/proposals',
      table: proposals,
      pageSize: 100,
      writes: ['update'],
      shape: { name: text(80), aircraft: integer(1, 500), recurring: engineering, oneOff: engineering },
    },
  ];
}
