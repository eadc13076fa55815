import angular from 'angular';
import fc from 'fast-check';
import _ from 'lodash';
import { Entity, field, Model } from 'angularjs-entity-pool';
import { hasAngularJs, ids, watch, withAngularJs } from '../../support/app.js';
import { createShop } from '../../support/bookshop.js';
import { expectFailure } from '../../support/errors.js';

const jsonCopy = (value) => JSON.parse(JSON.stringify(value));
const rows = (more) => [1, 2, 3].map((id) => ({ id, ...more }));

/** Each kind of list, holding 1, 2 and 3. `spare` is record 4, and `saved` gives the members that saves would store. */
const KINDS = {
  'a list of keys'() {
    const shop = createShop();
    const book = shop.books.set({ id: 1, tags: rows() });
    const saved = () => (book.$save(), shop.next().body.tags);
    return { ...shop, parent: book, name: 'tags', spare: shop.tags.set({ id: 4 }), saved };
  },
  'an inverse list': () =>
    inverse('authors', { authorId: 9 }, { authorId: 8 }, (body) => body.authorId === 9),
  'the inverse of a list of keys': () =>
    inverse('tags', { tagIds: [9, 8] }, { tagIds: [8] }, (body) => body.tagIds.includes(9)),
};

function inverse(parents, inside, outside, isInside) {
  const shop = createShop();
  const books = [...rows(inside), { id: 4, ...outside }].map((row) => shop.books.set(row));
  const saved = () => {
    for (const book of books) book.$save();
    return ids(_.map(shop.open(), 'body').filter(isInside));
  };
  return { ...shop, parent: shop[parents].set({ id: 9 }), name: 'books', spare: books[3], saved };
}

const EDITS = {
  '_.remove': (list) => _.remove(list, { id: 2 }),
  '_.pull': (list) => _.pull(list, list[0], list[2]),
  '_.pullAt': (list) => _.pullAt(list, 1),
  '_.reverse': (list) => _.reverse(list),
  'an index': (list, spare) => (list[1] = spare),
  'the index past the end': (list, spare) => (list[list.length] = spare),
  'push.apply': (list, spare) => Array.prototype.push.apply(list, [spare]),
  length: (list) => (list.length = 1),
  'a swap': (list) => ([list[0], list[2]] = [list[2], list[0]]),
  'a JSON copy in place of a row': (list, spare) => list.splice(0, 1, jsonCopy(spare)),
  'a JSON copy that is moved': (list) => (list.unshift(jsonCopy(list[2])), list.pop()),
  ...(hasAngularJs && { 'angular.copy': (list, spare) => angular.copy([list[2], spare], list) }),
};

/** Small steps, which may leave a record in the list twice. */
const STEPS = {
  insert: (list, at, record) => list.splice(at, 0, record),
  'insert a copy': (list, at, record) => list.splice(at, 0, jsonCopy(record)),
  remove: (list, at) => list.splice(at, 1),
  'remove by lodash': (list, at) => _.pullAt(list, at),
  overwrite: (list, at, record) => (list[at] = record),
  'reverse by lodash': (list) => _.reverse(list),
};

for (const [kind, create] of Object.entries(KINDS)) {
  describe(`As a plain array, ${kind}`, () => {
    const hasOrder = kind === 'a list of keys';

    for (const [how, edit] of Object.entries(EDITS)) {
      it(`is edited by ${how}, and saved in the same handler`, () => {
        const plain = rows();
        edit(plain, { id: 4 });
        const { parent, name, spare, saved } = create();
        const held = parent[name];
        edit(held, spare);
        expect(saved()).toEqual(hasOrder ? ids(plain) : ids(plain).sort());
        expect(ids(held)).toEqual(ids(plain));
        expect(held.every((row) => row instanceof Entity)).toBeTrue();
      });
    }

    it('ends as a plain array does after any edits, whenever they are noticed', () => {
      const step = fc.record({
        edit: fc.constantFrom(...Object.keys(STEPS)),
        at: fc.nat(9),
        to: fc.nat(9),
        isRead: fc.boolean(),
      });
      const property = fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
        const { parent, name, spare, saved } = create();
        const held = parent[name];
        const records = [...held, spare];
        const plain = held.slice();
        for (const { edit, at, to, isRead } of steps) {
          for (const list of [plain, held]) STEPS[edit](list, at % (list.length || 1), records[to % 4]);
          if (isRead) void parent[name];
        }
        const expected = hasOrder ? ids(plain) : _.uniq(ids(plain)).sort();
        return _.isEqual([saved(), ids(held)], [expected, ids(plain)]);
      });
      expect(() => fc.assert(property, { seed: 1, numRuns: 60 })).not.toThrow();
    });

    withAngularJs.it('draws the copy that a drag inserts before it removes the original', () => {
      const { parent, name, render, digest, logged, books } = create();
      const { element } = render(`<i ng-repeat="row in parent.${name}">{{row.id}}</i>`, { parent });
      const last = parent[name][2];
      parent[name].splice(0, 0, jsonCopy(last));
      digest();
      expect(element.textContent).toBe('3123');
      parent[name].splice(3, 1);
      digest();
      expect([element.textContent, logged]).toEqual(['312', []]);
      expect(parent[name][0]).toBe(last);
      expect(ids(books.peekAll().filter((book) => book.$dirty))).toEqual(hasOrder ? [1] : []);
    });

    it('is swapped through the relation, which is read between the two steps', () => {
      const { parent, name, books } = create();
      const first = parent[name][0];
      parent[name][0] = parent[name][1];
      parent[name][1] = first;
      expect(ids(parent[name])).toEqual([2, 1, 3]);
      expect(ids(books.peekAll().filter((book) => book.$dirty))).toEqual(hasOrder ? [1] : []);
    });

    it('keeps a hole until it is filled', () => {
      const { parent, name, spare } = create();
      const first = parent[name][0];
      delete parent[name][0];
      parent[name][0] = spare;
      parent[name].push(first);
      expect(ids(parent[name])).toEqual([4, 2, 3, 1]);
    });

    it('makes one new record of data with no id, however often a widget assigns it', () => {
      const { parent, name } = create();
      const widgetsOwn = [...parent[name], { name: 'mauve' }];
      parent[name] = widgetsOwn;
      const added = parent[name][3];
      expect([added.name, added.$new]).toEqual(['mauve', true]);
      parent[name] = widgetsOwn.slice(1);
      expect(parent[name][2]).toBe(added);
    });

    it('refuses text that can be no id, and stays as it was', () => {
      const { parent, name } = create();
      expectFailure(() => parent[name].push('mauve'), 'bad-id', `.${name}`, 'mauve');
      expect(ids(parent[name])).toEqual([1, 2, 3]);
    });
  });
}

describe('An edit that passes by the methods of an array', () => {
  const LOOKS = {
    $changes: (book, key) => book.$changes()[key],
    $diff: (book, key) => book.$diff()[key].mine,
    $draft: (book, key) => book.$draft()[key],
    $dirty: (book, key) => book.$dirty && book[key],
    toJSON: (book, key) => book.toJSON()[key],
    ...(hasAngularJs && { 'angular.copy': (book, key) => angular.copy(book)[key] }),
  };
  function setUp() {
    const shop = createShop();
    const book = shop.books.set({ id: 1, tagIds: [1, 2, 3], authorId: 1 });
    const [jane, mary] = [1, 2].map((id) => shop.authors.set({ id }));
    return { ...shop, book, jane, mary };
  }

  for (const [name, look] of Object.entries(LOOKS)) {
    it(`is seen by ${name}`, () => {
      const { book, jane } = setUp();
      expect(book.$dirty).toBeFalse();
      _.remove(book.tags, { id: 2 });
      expect(look(book, 'tagIds')).toEqual([1, 3]);
      _.pull(jane.books, book);
      expect(look(book, 'authorId')).toBeNull();
    });
  }

  it('is seen by the record that it puts into an inverse list', () => {
    for (const look of [LOOKS.$changes, LOOKS.$draft]) {
      const { book, mary } = setUp();
      mary.books[0] = book;
      expect(look(book, 'authorId')).toBe(2);
    }
  });

  it('is undone by $revert', () => {
    const { book, jane } = setUp();
    _.remove(book.tags, { id: 2 });
    _.pull(jane.books, book);
    book.$revert();
    expect([ids(book.tags), ids(jane.books), book.$dirty]).toEqual([[1, 2, 3], [1], false]);
  });

  it('is merged with what the server has changed before it is found', () => {
    const { book, books, jane } = setUp();
    _.remove(book.tags, { id: 2 });
    _.pull(jane.books, book);
    books.set({ id: 1, tagIds: [2, 3, 4], authorId: 1 });
    books.set({ id: 2, authorId: 1 });
    expect([ids(book.tags), ids(jane.books)]).toEqual([[3, 4], [2]]);
  });

  it('is saved from a nested model', () => {
    class Part extends Model {
      static fields = { tags: field.many('tags') };
    }
    class Kit extends Entity {
      static fields = { parts: field.list(Part) };
    }
    const { kits, next } = createShop({ kits: { model: Kit } });
    const kit = kits.set({ id: 1, parts: [{ tagIds: [1, 2] }] });
    _.remove(kit.parts[0].tags, { id: 1 });
    kit.$save();
    expect(next().body.parts).toEqual([{ tagIds: [2] }]);
  });
});

describe('An array that is held', () => {
  it('gives up the row that was added to another inverse list, and not its neighbour', () => {
    const { authors } = createShop();
    const from = authors.set({ id: 1, books: rows() }).books;
    const to = authors.set({ id: 2 }).books;
    to.push(from[0]);
    from.splice(0, 1);
    expect([ids(from), ids(to), to[0].authorId]).toEqual([[2, 3], [1], 2]);
  });

  it('does not bring back the order from before a revert', () => {
    const book = createShop().books.set({ id: 1, tagIds: [1, 2] });
    const held = book.tags.reverse();
    book.$revert();
    held.push(3);
    expect(book.tagIds).toEqual([1, 2, 3]);
  });

  it('can be cloned by the platform, as it is no proxy', () => {
    expect(structuredClone(createShop().books.set({ id: 1, tags: rows() }).tags)).toEqual(rows());
  });
});

describe('Data in a list', () => {
  it("is known by its id in the server's spelling", () => {
    class Label extends Entity {
      static keys = 'pascal';
    }
    const { books, tags } = createShop({ tags: { model: Label } });
    const book = books.set({ id: 1, tagIds: [] });
    book.tags.push(jsonCopy(tags.set({ Id: 7 })));
    expect(book.tagIds).toEqual([7]);
  });

  it('that has no id must be saved before the record that lists it', () => {
    const { books, next } = createShop();
    const book = books.set({ id: 1, tagIds: [1] });
    book.tags.push({ name: 'mauve' });
    const early = watch(book.$save());
    expect(() => next()).toThrow();
    expect(early.error.code).toBe('bad-id');

    book.tags[1].$save();
    book.$save();
    expect(next('POST /tags').body).toEqual({ name: 'mauve' });
    next().ok({ id: 2, name: 'mauve' });
    expect(next('PUT /books/1').body.tagIds).toEqual([1, 2]);
  });
});
