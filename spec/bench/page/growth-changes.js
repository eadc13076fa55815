// One change beside many records. Its cost must hardly depend on how many they are.
import { book, check, json } from './data.js';
import { open, openPool, pause, time } from './harness.js';

const BATCH = 25;

/** Each author has 20 books, so that the list in use is as long in a small pool as in a large one. */
const bookOf = (id) => ({ ...book(id), authorId: Math.ceil(id / 20) });

/** The pool releases what is beyond `retain` in later tasks. */
async function settle() {
  for (let task = 0; task < 30; task++) await pause();
}

/** With no AngularJS, since a digest looks at every child for plain assignments. That look has a row of its own. */
const beside = (action, change, isDone) => ({
  title: `${action}, beside records with an inverse list in use`,
  sizes: [1000, 100_000],
  limit: 3,
  async prepare(_library, size) {
    const { Entity, field } = window.EntityPool;
    const Book = Entity.extend({}, { fields: { author: field.one('authors') } });
    const Author = Entity.extend({}, { fields: { books: field.many('books', { inverse: 'author' }) } });
    const { books, authors } = openPool(
      { books: { model: Book }, authors: { model: Author } },
      () => '',
    ).managers;
    const held = JSON.parse(json(size, bookOf)).map((data) => books.set(data));
    const author = authors.set({ id: 1 });
    check(author.books.length === 20, 'the inverse list');
    await settle();

    let turn = 0;
    // A step with no common factor spreads the changes over the records, and hits none twice.
    const nextStep = () => ({
      books,
      author,
      old: held[(++turn * 7919) % size],
      added: { ...bookOf(size + turn), authorId: turn % BATCH ? 2 : 1 },
    });
    return async () => {
      const steps = Array.from({ length: BATCH }, nextStep);
      const { took } = await time(async () => {
        for (const step of steps) {
          await change(step);
          check(author.books.length, 'the inverse list');
        }
      });
      check(steps.every(isDone), action);
      return took / BATCH;
    };
  },
});

export const CHANGES = {
  push: beside(
    'Push a change',
    ({ books, old }) => books.push({ type: 'set', data: { id: old.id, name: 'Pushed' } }),
    ({ old }) => old.name === 'Pushed',
  ),
  add: beside(
    'Push a new record',
    ({ books, added }) => books.push({ type: 'set', data: added }),
    ({ books, author, added }) => author.books.includes(books.peek(added.id)) === (added.authorId === 1),
  ),
  delete: beside(
    'Delete',
    ({ books, old }) => books.delete(old),
    ({ author, old }) => old.$deleted && !author.books.includes(old),
  ),
  look: {
    title: "A digest's look for plain assignments, with an inverse list in use",
    sizes: [10_000, 100_000],
    async prepare(library, size) {
      const { app, load } = open(library, json(size, bookOf), 'graph');
      const books = await app.run(load);
      const related = app.injector.get('authors').set({ id: 1 }).books;
      app.scope.$watchCollection(() => related, angular.noop);
      await settle();
      return async () => {
        const moved = books[size - related.length];
        moved.authorId = 1;
        const { took } = await time(() => app.scope.$digest());
        check(related.includes(moved), 'an assignment');
        return took;
      };
    },
  },
};
