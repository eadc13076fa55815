// What it costs to observe rows, as another framework's components do.
/* global EntityPool */
import { book, check, json, linkedBook } from './data.js';
import { meanOf, open, time } from './harness.js';

const ROWS = 2000;

/** The two ways in which another framework can learn that a row has changed. */
const BRIDGES = {
  observe: (_scope, row, render) => EntityPool.observe(row, render),
  deepWatch: (scope, row, render) => scope.$watch(() => row, render, true),
};

/** The milliseconds of an idle digest, with a component for each row. */
export async function bridgedDigest(library, { bridge }) {
  const { app, load } = open(library, json(ROWS, linkedBook), 'graph');
  const books = await app.run(load);
  let renders = 0;
  for (const row of books) BRIDGES[bridge](app.scope, row, () => renders++);
  for (let turn = 0; turn < 200; turn++) app.scope.$digest();

  renders = 0;
  const batch = 20;
  const mean = await meanOf(async () => {
    const { took } = await time(() => {
      for (let turn = 0; turn < batch; turn++) app.scope.$digest();
    });
    return took / batch;
  });
  check(renders === 0, 'an idle digest rendered');
  app.scope.$apply(() => (books[ROWS / 2].name = 'Typed'));
  check(renders === 1, 'typing did not render one row');
  return mean;
}

export const OBSERVERS = {
  observers: {
    title: 'Observe a list and each of its rows, edit each, and stop',
    sizes: [1000, 10_000],
    async prepare(library, size) {
      const { app, load } = open(library, json(size, book));
      const books = await app.run(load);
      return async () => {
        let heard = 0;
        const { took } = await time(() => {
          const stops = [books, ...books].map((each) => EntityPool.observe(each, () => heard++));
          for (const row of books) EntityPool.edit(row, (edited) => (edited.name += '!'));
          for (const stop of stops) stop();
        });
        check(heard === 2 * size, 'an edit was not heard once by its row and once by the list');
        return took;
      };
    },
  },
};
