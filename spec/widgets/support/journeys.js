// What every widget goes through: it is edited, reverted, refreshed from the server, edited again and saved.
import { until } from '../../e2e/support/until.js';

const NAMES = ['Emma', 'Persuasion', 'Sanditon', 'Dracula', 'Frankenstein'];

export const namesOf = (ids) => ids.map((id) => NAMES[id - 1]);

const idsWhere = ({ books }, test) =>
  books
    .filter(test)
    .sort((a, b) => a.position - b.position)
    .map(({ id }) => id);

/** Makes `ids` the books for which `put(book, true)` was called, in that order. */
function arrange({ books }, ids, put) {
  for (const book of books) {
    put(book, ids.includes(book.id));
    if (ids.includes(book.id)) book.position = ids.indexOf(book.id);
  }
}

/** Each kind of list: its `expression` in a template, and how the server reads and writes its ids. */
export const LISTS = {
  own: {
    title: 'an array in a record',
    expression: 'shelf.picks',
    holdsOrder: true,
    read: ({ shelves }) => shelves[0].picks.map(({ id }) => id),
    write: ({ shelves }, ids) => (shelves[0].picks = ids.map((id) => ({ id, name: NAMES[id - 1] }))),
  },
  keys: {
    title: 'a list of keys',
    expression: 'shelf.books',
    holdsOrder: true,
    read: ({ shelves }) => shelves[0].bookIds,
    write: ({ shelves }, ids) => (shelves[0].bookIds = ids),
  },
  inverse: {
    title: 'an inverse list',
    expression: 'series.books',
    read: (data) => idsWhere(data, (book) => book.seriesId === 1),
    write: (data, ids) => arrange(data, ids, (book, isIn) => (book.seriesId = isIn ? 1 : 2)),
  },
  manyToMany: {
    title: 'the inverse of a list of keys',
    expression: 'tag.books',
    read: (data) => idsWhere(data, (book) => book.tagIds.includes(1)),
    write: (data, ids) => arrange(data, ids, (book, isIn) => (book.tagIds = isIn ? [1, 2] : [2])),
  },
  live: {
    title: 'a live list',
    expression: 'inPrint',
    read: (data) => idsWhere(data, (book) => book.inPrint),
    write: (data, ids) => arrange(data, ids, (book, isIn) => (book.inPrint = isIn)),
  },
};

export const RELATION_LISTS = [LISTS.keys, LISTS.inverse, LISTS.manyToMany];

/** The ways in which a template reaches the first book. */
const PLACES = {
  'a record': '[book]',
  'a draft': '[draft]',
  'a related record': '[shelf.featured]',
  'a row of a list of keys': 'shelf.books',
  'a row of an inverse list': 'series.books',
  'a row of a live list': 'inPrint',
};

/**
 * A widget that edits one field of a book, which its `html` calls `row`. `edit(tab)` turns the value `first` into
 * `mine`, while `theirs` comes from the server. Each is `[as stored, as shown]`.
 */
export function editsField(stage, { html, controller, shown, edit, field, first, mine, theirs, places }) {
  for (const title of places ?? Object.keys(PLACES)) {
    it(`edits ${field} in ${title}`, async () => {
      const tab = await stage.open(
        `<div ng-repeat="row in ${PLACES[title]} | limitTo: 1">${html}</div>`,
        controller,
      );
      await tab.shows(shown, first[1]);

      await edit(tab);
      await tab.shows(shown, mine[1]);
      await tab.shows('#status', 'edited');
      await tab.command('revert');
      await tab.shows(shown, first[1]);

      stage.data.books[0][field] = theirs[0];
      await tab.command('refresh');
      await tab.shows(shown, theirs[1]);

      const expected = { ...stage.data.books[0], [field]: mine[0] };
      await edit(tab);
      await tab.shows(shown, mine[1]);
      await tab.command('save');
      await tab.shows(shown, mine[1]);
      expect(stage.data.books[0]).toEqual(expected);
    });
  }
}

export const AUTHOR = {
  field: 'authorId',
  first: [1, 'Jane Austen'],
  mine: [2, 'Bram Stoker'],
  theirs: [3, 'Mary Shelley'],
};

export const GENRE = {
  field: 'genre',
  first: ['Romance', 'Romance'],
  mine: ['Horror', 'Horror'],
  theirs: ['Satire', 'Satire'],
  places: ['a record'],
};

export const NAME = {
  field: 'name',
  first: ['Emma', 'Emma'],
  mine: ['Mine', 'Mine'],
  theirs: ['Theirs', 'Theirs'],
};

/** A widget that picks the members of a list. `html` is given the list's expression. */
export function picksMembers(stage, { html, controller, shown, add, remove }) {
  for (const { title, expression, read, write } of [LISTS.own, ...RELATION_LISTS]) {
    it(`adds to and removes from ${title}`, async () => {
      const tab = await stage.open(html(expression), controller);
      const shows = (ids) => until(async () => (await shown(tab)).sort(), namesOf(ids).sort(), 'The members');
      await shows([1, 2, 3]);

      await add(tab, 'Dracula');
      await shows([1, 2, 3, 4]);
      await remove(tab, 'Persuasion');
      await shows([1, 3, 4]);
      await tab.shows('#status', 'edited');
      await tab.command('revert');
      await shows([1, 2, 3]);

      write(stage.data, [1, 2, 5]);
      await tab.command('refresh');
      await shows([1, 2, 5]);

      await remove(tab, 'Persuasion');
      await shows([1, 5]);
      await add(tab, 'Dracula');
      await shows([1, 4, 5]);
      await tab.command('save');
      await shows([1, 4, 5]);
      expect(read(stage.data).toSorted()).toEqual([1, 4, 5]);
    });
  }
}

/** A widget in which `create(tab, name)` makes up a member that is no record yet. */
export function createsMembers(stage, { html, controller, shown, create }) {
  for (const { title, expression, read } of RELATION_LISTS) {
    it(`makes a new record in ${title}`, async () => {
      const tab = await stage.open(html(expression), controller);
      const names = [...namesOf([1, 2, 3]), 'Ulysses'];
      await create(tab, 'Ulysses');
      await until(() => shown(tab), names);
      await tab.command('save');
      await until(() => shown(tab), names);
      expect(stage.data.books.slice(5)).toEqual([jasmine.objectContaining({ id: 6, name: 'Ulysses' })]);
      expect(read(stage.data).toSorted()).toEqual([1, 2, 3, 6]);
    });
  }
}

/** The manual's recipe for a list whose order is a field of its rows. */
function numbering($scope) {
  $scope.renumber = (list) => {
    list.forEach((row, index) => {
      list[index] = $scope.books.peek(row.id);
      list[index].position = index;
    });
  };
}

/** A widget whose `rows` are dragged. `html` is given a list's expression, and one to run after a move. */
export function movesRows(stage, { html, controller, rows }) {
  const shows = (tab, ids) => tab.shows(rows.selector, namesOf(ids));

  for (const { title, expression, read, write, holdsOrder } of Object.values(LISTS)) {
    it(`reorders ${title}`, async () => {
      const tab = await stage.open(
        html(expression, holdsOrder ? '' : `renumber(${expression})`),
        numbering,
        controller,
      );
      await tab.drag(rows, 'Sanditon', 'Emma');
      await shows(tab, [3, 1, 2]);
      await tab.shows('#status', 'edited');
      await tab.command('revert');
      if (!holdsOrder) await tab.command('refresh');
      await shows(tab, [1, 2, 3]);

      write(stage.data, [2, 1, 5]);
      await tab.command('refresh');
      await shows(tab, [2, 1, 5]);

      await tab.drag(rows, 'Frankenstein', 'Persuasion');
      await shows(tab, [5, 2, 1]);
      await tab.command('save');
      await shows(tab, [5, 2, 1]);
      expect(read(stage.data)).toEqual([5, 2, 1]);
      expect(stage.data.books[0].tagIds).toEqual([1, 2]);
    });
  }

  for (const [{ title, expression, read }, other] of [
    [LISTS.keys, 'shelves.peek(2).books'],
    [LISTS.inverse, 'allSeries.peek(2).books'],
  ]) {
    it(`moves a row into ${title} from another`, async () => {
      const tab = await stage.open(`${html(expression, '')} <hr> ${html(other, '')}`, numbering, controller);
      await tab.drag(rows, 'Dracula', 'Emma');
      await shows(tab, [4, 1, 2, 3, 5]);
      await tab.command('save');
      await shows(tab, [4, 1, 2, 3, 5]);
      expect(read(stage.data).toSorted()).toEqual([1, 2, 3, 4]);
      expect(stage.data.books[4].seriesId).toBe(2);
      expect(stage.data.shelves[1].bookIds).toEqual(expression === 'shelf.books' ? [5] : [4, 5]);
    });
  }
}

/** A table that shows a list's names in the cells `shown`, and in which `rename(tab, from, to)` edits one. */
export function editsRows(stage, { html, controller, shown, rename }) {
  for (const { title, expression, write } of Object.values(LISTS)) {
    it(`edits the rows of ${title}`, async () => {
      const tab = await stage.open(html(expression), controller);
      await tab.shows(shown, namesOf([1, 2, 3]));

      await rename(tab, 'Emma', 'Mine');
      await tab.shows(shown, ['Mine', 'Persuasion', 'Sanditon']);
      await tab.shows('#status', 'edited');
      await tab.command('revert');
      await tab.shows(shown, namesOf([1, 2, 3]));

      // The same number of rows, which a widget that watches only the length would miss.
      write(stage.data, [1, 2, 5]);
      await tab.command('refresh');
      await tab.shows(shown, namesOf([1, 2, 5]));

      await rename(tab, 'Persuasion', 'Mine');
      await tab.shows(shown, ['Emma', 'Mine', 'Frankenstein']);
      const stored = () => (expression === 'shelf.picks' ? stage.data.shelves[0].picks : stage.data.books)[1];
      const expected = { ...stored(), name: 'Mine' };
      await tab.command('save');
      expect(stored()).toEqual(expected);
    });
  }
}
