import express from 'express';

const book = (id, name, more) => ({
  id,
  name,
  genre: 'Romance',
  publishedOn: '1815-12-23',
  price: 12,
  cover: null,
  position: id - 1,
  authorId: 1,
  ...more,
});

const IN_EVERY_LIST = { inPrint: true, seriesId: 1, tagIds: [1, 2] };
const ELSEWHERE = { inPrint: false, seriesId: 2, tagIds: [2] };

/** The first shelf, series and tag, and the books in print, are each Emma, Persuasion and Sanditon. */
export function seed() {
  const books = [
    ...['Emma', 'Persuasion', 'Sanditon'].map((name, at) => book(at + 1, name, IN_EVERY_LIST)),
    ...['Dracula', 'Frankenstein'].map((name, at) => book(at + 4, name, ELSEWHERE)),
  ];
  return structuredClone({
    books,
    authors: ['Jane Austen', 'Bram Stoker', 'Mary Shelley'].map((name, at) => ({ id: at + 1, name })),
    shelves: [
      {
        id: 1,
        featuredId: 1,
        bookIds: [1, 2, 3],
        picks: books.slice(0, 3).map(({ id, name }) => ({ id, name })),
      },
      { id: 2, featuredId: null, bookIds: [4, 5], picks: [] },
    ],
    series: [
      { id: 1, name: 'Regency', parentId: 3 },
      { id: 2, name: 'Gothic', parentId: 3 },
      { id: 3, name: 'Novels', parentId: null },
    ],
    tags: [
      { id: 1, name: 'Austen' },
      { id: 2, name: 'Classic' },
    ],
  });
}

/** `?seriesId=1` matches that value, and `?tagIds=1` an array that has it. */
const matches = (row, query) =>
  Object.entries(query).every(([name, value]) => [row[name]].flat().map(String).includes(value));

/** A multipart body changes the files that it has. The record keeps each as its name and its text. */
async function filesIn(request) {
  const form = await new Response(request.body, { headers: request.headers }).formData();
  const files = [...form].filter(([, value]) => typeof value !== 'string');
  const described = files.map(async ([name, file]) => [name, `${file.name}: ${await file.text()}`]);
  return Object.fromEntries(await Promise.all(described));
}

/** A REST API that stores whatever it is sent in `stage.data`, so that a wrong body shows there. */
export function api(stage) {
  const router = express.Router().use(express.json(), express.raw({ type: 'multipart/*' }));
  const rowsOf = ({ params }) => stage.data[params.table];
  const indexOf = (request) => rowsOf(request).findIndex(({ id }) => String(id) === request.params.id);

  router.get('/:table', (request, response) => {
    const rows = rowsOf(request).filter((row) => matches(row, request.query));
    response.json(rows.sort((a, b) => a.position - b.position));
  });
  router.post('/:table', (request, response) => {
    const row = { ...request.body, id: rowsOf(request).length + 1 };
    rowsOf(request).push(row);
    response.status(201).json(row);
  });
  router.get('/:table/:id', (request, response) => response.json(rowsOf(request)[indexOf(request)]));
  router.put('/:table/:id', async (request, response) => {
    const [rows, index] = [rowsOf(request), indexOf(request)];
    rows[index] = request.is('multipart') ? { ...rows[index], ...(await filesIn(request)) } : request.body;
    response.json(rows[index]);
  });
  return router;
}
