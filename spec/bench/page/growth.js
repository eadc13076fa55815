// Work whose time must grow no faster than its size.
import { authorIdOf, book, check, checkBooks, json } from './data.js';
import { meanOf, open, pause, time } from './harness.js';

/** One change and its digest, beside pooled records that a list or an inverse relation holds. */
const changeBeside = (holder, title, { change, isDone }) => ({
  title: `${title}, beside records with ${holder === 'list' ? 'a list' : 'an inverse list'} in use`,
  sizes: [1000, 100_000],
  limit: 3,
  async prepare(library, size) {
    const make = (id) => ({ ...book(id), authorId: authorIdOf(id) });
    const { app, books, load } = open(library, json(size, make), 'graph');
    const setAll = () => JSON.parse(app.text).map((data) => books.set(data));
    app.scope.held = await app.run(holder === 'list' ? load : setAll);
    if (holder === 'inverse') {
      const related = app.injector.get('authors').set({ id: 1 }).books;
      app.scope.$watchCollection(() => related, angular.noop);
    }
    // The pool releases what is beyond `retain` in later tasks.
    for (let task = 0; task < 30; task++) await pause();

    let turn = 0;
    const batch = 20;
    return async () => {
      // A step with no common factor spreads the changes over the records, and hits none twice.
      const steps = Array.from({ length: batch }, () => ({
        books,
        id: 1 + ((++turn * 7919) % size),
        added: { ...make(size + turn), authorId: 1 },
      }));
      const { took } = await time(async () => {
        for (const step of steps) await app.run(() => change(step));
      });
      check(steps.every(isDone), title);
      return took / batch;
    };
  },
});

const CHANGES = {
  push: {
    title: 'Push a change',
    change: ({ books, id }) => books.push({ type: 'set', data: { id, name: 'Pushed' } }),
    isDone: ({ books, id }) => books.peek(id).name === 'Pushed',
  },
  add: {
    title: 'Push a new record',
    change: ({ books, added }) => books.push({ type: 'set', data: added }),
    isDone: ({ books, added }) => books.peek(added.id),
  },
  delete: {
    title: 'Delete',
    change: ({ books, id }) => books.delete(id),
    isDone: ({ books, id }) => !books.peek(id),
  },
};

/**
 * `prepare(library, size)` gives a function that does the work once, checks it, and gives its milliseconds.
 * The larger of the `sizes` may take `limit` times as long as the smaller, or else 15 times.
 */
export const WORKS = {
  load: {
    title: 'Load records',
    sizes: [10_000, 100_000],
    prepare(library, size) {
      const text = json(size, book);
      return async () => {
        const { app, load } = open(library, text);
        const { took, result } = await time(() => app.run(load));
        checkBooks(result, size);
        app.injector.get('entityPool').clear();
        app.stop();
        return took;
      };
    },
  },
  ...Object.fromEntries(
    Object.entries(CHANGES).map(([name, kind]) => [
      `inverse-${name}`,
      changeBeside('inverse', kind.title, kind),
    ]),
  ),
};

/** The milliseconds of one work at its two sizes. The larger goes first, so that both run on warm code. */
export async function grow(library, { work }) {
  const { sizes, prepare } = WORKS[work];
  const large = await meanOf(await prepare(library, sizes[1]), 1500);
  const small = await meanOf(await prepare(library, sizes[0]), 1500);
  return [small, large];
}
