// Saves and deletes whose time must grow no faster than their size.
import { book, check, json } from './data.js';
import { openPool, time, until } from './harness.js';

const plainModel = () => window.EntityPool.Entity.extend({ name: '' });

const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** The server gives each new row an id, and returns them in another order, so that they must be found by value. */
const nestedRows = (title, fieldsOf) => ({
  title,
  sizes: [300, 3000],
  prepare: (_library, size) => async () => {
    const model = window.EntityPool.Entity.extend({}, { fields: fieldsOf(window.EntityPool) });
    const answer = ({ body }) => {
      const { lines } = JSON.parse(body);
      return JSON.stringify({ id: 1, lines: lines.map((line) => ({ ...line, id: line.copies })).reverse() });
    };
    const order = openPool({ orders: { model } }, answer).managers.orders.set({ id: 1, lines: [] });
    const lines = range(size).map((copies) => ({ name: `Line ${copies}`, copies }));
    order.lines.push(...lines);
    const { took } = await time(() => order.$save());
    check(!order.$dirty && lines.every(({ id, copies }) => id === copies), 'the ids of the rows');
    return took;
  },
});

/** `write` is given the manager and its loaded list. A save is answered with what it sent. */
const onList = (title, write, isDone) => ({
  title,
  sizes: [300, 3000],
  prepare(_library, size) {
    const text = json(size, book);
    return async () => {
      const answer = ({ method, body = '' }) => (method === 'GET' ? text : body);
      const { books } = openPool({ books: { model: plainModel() } }, answer).managers;
      const list = await books.query();
      const { took } = await time(() => write(books, [...list]));
      check(isDone(list), title);
      return took;
    };
  },
});

const saveAll = (title, options) =>
  onList(
    title,
    (books, rows) =>
      books.saveAll(
        rows.map((row) => Object.assign(row, { name: 'Edited' })),
        options,
      ),
    (list) => list.every((row) => row.name === 'Edited' && !row.$dirty),
  );

/** Queues writes in a new IndexedDB database while the server is down, and then lets them through. */
async function queueAndReplay(size, idOf) {
  const database = `bench-${Math.random()}`;
  const plugins = [window.EntityPool.offline({ user: () => 'reader', database })];
  let isUp = false;
  let delivered = 0;
  const pool = openPool({ books: { model: plainModel(), plugins } }, ({ body }) => {
    if (!isUp) throw new TypeError('The server is down.');
    delivered++;
    return body;
  });
  const rows = range(size).map((turn) => pool.managers.books.set(book(idOf(turn))));

  const queue = await time(async () => {
    for (const [turn, row] of rows.entries()) await row.setData({ name: `Edit ${turn}` }).$save();
  });
  const queued = pool.outbox.length;
  isUp = true;
  const replay = await time(() => {
    dispatchEvent(new Event('online'));
    return until(() => !pool.outbox.length);
  });
  check(queued === size && delivered === size && !rows.some((row) => row.$dirty), 'the queued writes');
  pool.destroy();
  return { queue: queue.took, replay: replay.took };
}

const offlineWrites = (title, step, idOf) => ({
  title,
  sizes: [30, 300],
  prepare: (_library, size) => async () => (await queueAndReplay(size, idOf))[step],
});

export const WRITES = {
  'nested-rows': nestedRows('Save new nested rows', () => ({})),
  'nested-models': nestedRows('Save new nested models', ({ field, Model }) => ({
    lines: field.list(Model.extend({ name: '' })),
  })),
  'save-all': saveAll('`saveAll`, in one request', { path: 'batch' }),
  'save-each': saveAll('`saveAll`, one request each'),
  'delete-each': onList(
    'Delete every row of a list, optimistically',
    (books, rows) => Promise.all(rows.map((row) => books.delete(row, { optimistic: true }))),
    (list) => !list.length,
  ),
  queue: offlineWrites('Queue offline writes', 'queue', (turn) => turn),
  replay: offlineWrites('Replay offline writes', 'replay', (turn) => turn),
  'queue-one': offlineWrites('Queue offline writes to one record', 'queue', () => 1),
  'replay-one': offlineWrites('Replay offline writes to one record', 'replay', () => 1),
};
