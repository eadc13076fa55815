// What a server holds, read and written behind its back. Every store has the same three members:
//   reset()              puts the seed in place of whatever is there
//   read()               gives { books, authors, shelves }, each by id, in the seed's form
//   rename(id, name)     changes a book as another user would
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const book = (name, author, more) => ({
  ...{ name, publishedOn: '1815-12-23', price: 12.5, inPrint: true, meta: {} },
  ...{ cover: null, author, tags: [], ...more },
});

export const SEED = {
  authors: { 1: { name: 'Jane Austen' }, 2: { name: 'Anne Brontë' } },
  tags: { 1: { name: 'classic' }, 2: { name: 'romance' }, 3: { name: 'letters' } },
  shelves: {},
  books: {
    1: book('Emma', 1, { tags: [1, 2] }),
    2: book('Persuasion', 1, { tags: [2] }),
    3: book('Sanditon', 1, { inPrint: false }),
    4: book('Agnes Grey', 2),
    5: book('Lady Susan', 1),
  },
};

/** The records of one kind in the seed, each with its `id`. */
export const seeded = (kind) => Object.entries(SEED[kind]).map(([id, fields]) => ({ id: +id, ...fields }));

export const byId = (records) => Object.fromEntries(records.map(({ id, ...fields }) => [id, fields]));

/** What the table of links holds for a book and a tag, beside their ids. */
export const weightOf = (bookId, tagId) => bookId * 10 + tagId;

/** What is in an uploaded file. */
const coverIn = (folder, path) => (path ? readFileSync(join(folder, path), 'utf8') : null);

const literal = (value) => (typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : `${value}`);

const insert = (table, row) =>
  `INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.values(row).map(literal)});`;

/** The shop.db in a folder. A `small` one is CAP's, which has no tags, meta or covers. */
export function sqliteStore(folder, { small = false } = {}) {
  const run = (input) => {
    const args = ['-json', '-bail', '-cmd', '.timeout 30000', join(folder, 'shop.db')];
    return JSON.parse(execFileSync('sqlite3', args, { input, encoding: 'utf8' }) || '[]');
  };
  const named = (table) => byId(run(`SELECT id AS id, name FROM ${table}`));
  const tables = small
    ? ['books', 'authors', 'shelves']
    : ['books_tags', 'tags', 'books', 'authors', 'shelves'];

  const rows = {
    authors: seeded('authors'),
    tags: seeded('tags'),
    shelves: [],
    books: seeded('books').map(({ id, name, publishedOn, price, inPrint, author }) => ({
      ...{ id, name, published_on: publishedOn, price, in_print: inPrint, author_id: author },
      ...(small && { changed_at: '2020-01-01T00:00:00.000Z' }),
    })),
    books_tags: seeded('books').flatMap(({ id, tags }) =>
      tags.map((tag) => ({ book_id: id, tag_id: tag, weight: weightOf(id, tag) })),
    ),
  };

  function readBooks() {
    const links = small ? [] : run('SELECT book_id, tag_id FROM books_tags ORDER BY tag_id');
    return run('SELECT *, id AS id, author_id AS author FROM books').map((row) => ({
      id: row.id,
      name: row.name,
      publishedOn: row.published_on,
      price: row.price,
      inPrint: !!row.in_print,
      // PHP writes an empty object as [].
      meta: { ...JSON.parse(row.meta ?? '{}') },
      cover: coverIn(folder, row.cover),
      author: row.author,
      tags: links.filter((link) => link.book_id === row.id).map((link) => link.tag_id),
    }));
  }

  return {
    run,
    reset() {
      const refill = (table) => [`DELETE FROM ${table};`, ...rows[table].map((row) => insert(table, row))];
      run(['BEGIN IMMEDIATE;', ...tables.flatMap(refill), 'COMMIT;'].join('\n'));
    },
    read: () => ({ books: byId(readBooks()), authors: named('authors'), shelves: named('shelves') }),
    rename(id, name) {
      const newVersion = small
        ? "changed_at = '2021-01-01T00:00:00.000Z'"
        : 'lock_version = lock_version + 1';
      run(`UPDATE books SET name = ${literal(name)}, ${newVersion} WHERE id = ${id}`);
    },
  };
}

/** The memory of a server that has a /state. One that `embeds` keeps related records, where the other keeps ids. */
export function memoryStore(folder, port, { embeds = false } = {}) {
  const url = `http://127.0.0.1:${port}/state`;
  const get = async () => (await fetch(url)).json();
  async function put(state) {
    const headers = { 'Content-Type': 'application/json' };
    const reply = await fetch(url, { method: 'PUT', headers, body: JSON.stringify(state) });
    if (!reply.ok) throw new Error(`The server refused its state: ${await reply.text()}`);
  }

  const toServer = ({ author, tags, ...fields }) =>
    embeds
      ? {
          ...fields,
          author: { id: author, ...SEED.authors[author] },
          tags: tags.map((id) => ({ id, ...SEED.tags[id] })),
        }
      : { ...fields, authorId: author, tagIds: tags };
  const fromServer = ({ id, name, publishedOn, price, inPrint, meta, cover, ...links }) => ({
    ...{ id, name, publishedOn, price, inPrint, meta, cover: coverIn(folder, cover) },
    author: embeds ? (links.author?.id ?? null) : links.authorId,
    tags: (embeds ? links.tags.map((tag) => tag.id) : links.tagIds).toSorted(),
  });

  return {
    reset() {
      const state = {
        authors: seeded('authors'),
        tags: seeded('tags'),
        books: seeded('books').map(toServer),
      };
      return put(embeds ? state : { ...state, shelves: [] });
    },
    async read() {
      const { books, authors, shelves = [] } = await get();
      return { books: byId(books.map(fromServer)), authors: byId(authors), shelves: byId(shelves) };
    },
    async rename(id, name) {
      const state = await get();
      const book = state.books.find((each) => each.id === id);
      Object.assign(book, { name, lockVersion: book.lockVersion + 1 });
      await put(state);
    },
  };
}
