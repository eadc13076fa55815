// What runs in a page. Each scenario checks its result, outside the time that it reports.
/* global heapInUse */
import { authorIdOf, book, check, checkBooks, json, linkedBook } from './data.js';
import { meanOf, open, pause, time } from './harness.js';

export { bridgedDigest } from './observers.js';

const BOOKS = 10_000;

/**
 * What was loaded is held to the end of a turn, as a page holds what it shows. Data that is dropped at once costs
 * the garbage collector nothing, which would flatter whichever library happens to let go first.
 */
const shown = [];

/** Twelve samples of the slowest peers would take minutes. */
const budgetOf = ({ isPeer }) => (isPeer ? 2500 : Infinity);

export function load(library, options) {
  const text = json(BOOKS, book);
  return meanOf(async () => {
    const { app, load } = open(library, text);
    const { took, result } = await time(() => app.run(load));
    checkBooks(result, BOOKS);
    shown.push(app, result);
    return took;
  }, budgetOf(options));
}

/** Each sample is the first reload of a new app, so that work put off by the load is paid for here. */
export function reload(library, options) {
  const texts = [0, 1].map((edition) => json(BOOKS, (id) => book(id, edition)));
  return meanOf(async () => {
    const { app, load, reload = load } = open(library, texts[0]);
    const books = await app.run(load);
    const changed = books[99];
    app.text = texts[1];
    await pause();
    const run = await time(() => app.run(() => reload(books)));
    checkBooks(run.result, BOOKS, 1);
    check(app.requests === 2, `${app.requests} requests`);
    check(!library.pools || run.result[99] === changed, 'a book lost its identity');
    shown.push(app, run.result);
    return run.took;
  }, budgetOf(options));
}

/** The time includes reading every relation and date once, which a library may leave until then. */
export function graph(library, options) {
  const text = json(BOOKS, linkedBook);
  const digest = (books) =>
    books.reduce((sum, it) => sum + it.author.born + (it.updatedAt.getTime() - it.addedAt.getTime()), 0);
  const expected = digest(JSON.parse(text, (key, value) => (key.endsWith('At') ? new Date(value) : value)));
  return meanOf(async () => {
    const { app, load } = open(library, text, 'graph');
    const run = await time(() => app.run(load).then((books) => ({ books, sum: digest(books) })));
    const { books, sum } = run.result;
    checkBooks(books, BOOKS);
    check(sum === expected, 'the dates or authors');
    check(!library.pools || books[0].author === books[500].author, 'an author is not shared');
    shown.push(app, books);
    return run.took;
  }, budgetOf(options));
}

export async function heap(library) {
  const text = json(BOOKS, book);
  const loadAndHold = async () => {
    const opened = open(library, text);
    return { ...opened, result: await opened.app.run(opened.load) };
  };
  // The first load compiles code. It is held to the end too, so that none of it is freed in between.
  const held = [await loadAndHold()];
  const before = await heapInUse();
  held.push(await loadAndHold());
  const bytes = (await heapInUse()) - before;
  for (const { result } of held) checkBooks(result, BOOKS);
  return bytes;
}

/** `flag` is the third thing that each row binds. */
export async function digest(library, { flag = '$dirty' }) {
  const rows = 2000;
  const { app, load } = open(library, json(rows, linkedBook), 'graph');
  const books = (app.scope.books = await app.run(load));
  const isLive = !!library.pools && flag === '$dirty';
  if (!isLive) for (const each of books) each[flag] = false;
  const element = app.injector.get('$compile')(
    `<ul><li ng-repeat="book in books"><b>{{book.name}}</b> <i>{{book.author.name}}</i> {{book.${flag}}}</li></ul>`,
  )(app.scope)[0];
  // A digest is over so soon that the compilers need hundreds to settle.
  for (let turn = 0; turn < 500; turn++) app.scope.$digest();

  const batch = 50;
  const mean = await meanOf(async () => {
    const { took } = await time(() => {
      for (let turn = 0; turn < batch; turn++) app.scope.$digest();
    });
    return took / batch;
  });
  const shows = (text) => check(element.lastElementChild.textContent === text, 'the last row');
  shows(`Book number ${rows} Author ${authorIdOf(rows)} false`);
  app.scope.$apply(() => (books[rows - 1].name = 'Edited'));
  shows(`Edited Author ${authorIdOf(rows)} ${isLive}`);
  return mean;
}

/** Ten thousand distinct searches bring a hundred new records each. Returns the heap after every tenth part. */
export async function churn(library) {
  const { app, books } = open(library, json(100, book));
  // A suspended function keeps its temporaries, so the list itself must not pass through this one.
  const held = await app.run(() => books.query({ search: 'first' }).then((list) => list[0]));
  books.peek(2).name = 'Edited';
  const empty = await heapInUse();
  const heaps = [];
  for (let search = 1; search <= 10_000; search++) {
    app.text = json(100, book, search * 100 + 1);
    const found = await app.run(() => books.query({ search }));
    check(found.length === 100 && found[0].id === search * 100 + 1, `search ${search}`);
    if (search % 20 === 0) await pause();
    if (search % 1000 === 0) heaps.push((await heapInUse()) - empty);
  }
  check(books.peek(1) === held, 'a held record lost its identity');
  check(books.peek(2)?.name === 'Edited', 'an edit was released');
  check(!books.peek(3), 'an idle record was kept');
  return heaps;
}
