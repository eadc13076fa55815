// The data of a history. Every text is unique, so a value tells who wrote it and when.
//
//   book    { id, rev, code, added, title, price, note, box: { x, y }, rows: [{ id, label, text }], authorId }
//   author  { id, rev, code, added, name, town }, whose `books` are the inverse of `authorId`
//
// Nobody edits `code` or `label`, so they tell when something was created twice. The server sets `added`.
// A book's `note` may be cleared, and is then left out.

export const KINDS = ['books', 'authors'];

/** The fields that hold a text. */
export const TEXTS = { books: ['title', 'price', 'box.x', 'box.y'], authors: ['name', 'town'] };

/** The fields whose values are followed from revision to revision. */
export const FOLLOWED = { books: [...TEXTS.books, 'authorId', 'rows'], authors: TEXTS.authors };

const PLACES = { 'box.x': ['box', 'x'], 'box.y': ['box', 'y'] };

export const topOf = (field) => PLACES[field]?.[0] ?? field;

/** A field's value, in a form that `===` can compare. */
export function read(record, field) {
  if (field === 'rows') return record.rows?.map(({ id, text }) => `${id}:${text}`).join();
  const place = PLACES[field];
  return place ? record[place[0]]?.[place[1]] : record[field];
}

export function write(record, field, value) {
  const place = PLACES[field];
  if (place) record[place[0]][place[1]] = value;
  else record[field] = value;
}

/** Whether a record, or a part of one, holds the value of an edit. */
export function holds(record, { field, value }) {
  return field === 'rows' ? !!record.rows?.some(({ text }) => text === value) : read(record, field) === value;
}

export const pick = (record, keys) =>
  Object.fromEntries(keys.filter((key) => key in record).map((key) => [key, record[key]]));

/** The data of a new record. `text` gives a text that was never used. */
export function newData(kind, text) {
  if (kind === 'authors') return { code: text(), name: text(), town: text() };
  const rows = [{ label: text(), text: text() }];
  return {
    code: text(),
    title: text(),
    price: text(),
    note: text(),
    box: { x: text(), y: text() },
    rows,
    authorId: null,
  };
}

/** Data as a trace shows it: with no quotes, and without the fields that never change. */
export function textOf(data) {
  const text = JSON.stringify(data, (key, value) =>
    ['code', 'added', 'label'].includes(key) ? undefined : value,
  );
  return text?.replaceAll('"', '') ?? '';
}
