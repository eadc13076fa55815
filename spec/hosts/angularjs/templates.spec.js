import { Entity, field } from 'angularjs-entity-pool';
import { createShop } from '../../support/bookshop.js';
import { ids, type } from '../../support/app.js';

/** Two books and two authors, with every relation read in both directions. */
function start(options) {
  const shop = createShop({}, options);
  const { books, authors, tags } = shop;
  const [jane, mary] = ['Jane', 'Mary'].map((name, index) => authors.set({ id: index + 1, name }));
  const emma = books.set({
    id: 1,
    name: 'Emma',
    authorId: 1,
    publishedOn: '1815-12-23',
    editions: [{ isbn: 'a' }, { isbn: 'b' }],
    stores: [{ name: 'North' }],
    tagIds: [1],
  });
  const last = books.set({ id: 2, name: 'The Last Man', authorId: 2 });
  for (const id of [1, 2]) tags.set({ id, name: `Tag ${id}` });
  void [emma.author.books[0].tags[0].books[0], last.author.books];
  const $filter = shop.injector.get('$filter');
  return { ...shop, jane, mary, emma, last, both: [emma, last], $filter };
}

function pick(select, ...labels) {
  for (const option of select.options) option.selected = labels.includes(option.text);
  angular.element(select).triggerHandler('change');
}

const picked = (select) => [...select.selectedOptions].map((option) => option.text);

describe("AngularJS's helpers on a cyclic graph", () => {
  it('copy and equals see the data, and neither relations nor the manager', () => {
    const { emma, jane } = start();
    const copy = angular.copy(emma);
    expect(Object.keys(copy)).toEqual(Object.keys(emma));
    expect(copy.author).toBe(jane);
    expect([angular.equals(copy, emma), angular.equals(angular.copy(jane), jane)]).toEqual([true, true]);
    copy.editions[0].isbn = 'x';
    expect(angular.equals(copy, emma)).toBeFalse();
  });

  it('a deep watch fires once for an edit, with an old value that works', () => {
    const { emma, jane, mary, $rootScope, digest, logged } = start();
    const seen = [];
    $rootScope.$watch(
      () => emma,
      (now, old) => seen.push([old.shout, old.author.name, Object.keys(now.$diff(old))]),
      true,
    );
    $rootScope.$watch(() => jane.books, undefined, true);
    digest();
    jane.name = 'Austen';
    digest();
    emma.author = mary;
    digest();
    expect(seen).toEqual([
      ['EMMA', 'Jane', []],
      ['EMMA', 'Austen', ['authorId']],
    ]);
    expect(logged).toEqual([]);
  });

  it('filter searches the data, and a relation where it is named', () => {
    const { both, $filter } = start();
    const find = (pattern) => ids($filter('filter')(both, pattern));
    expect(['north', 'nothing', 'Mary', { author: { name: 'Mary' } }].map(find)).toEqual([[1], [], [], [2]]);
  });

  it('orderBy takes getters and relations, and leaves a live list alone', () => {
    const { jane, last, both, $filter } = start();
    expect(ids($filter('orderBy')(both, '-author.name'))).toEqual([2, 1]);
    last.author = jane;
    expect(ids($filter('orderBy')(jane.books, '-shout'))).toEqual([2, 1]);
    expect(ids(jane.books)).toEqual([1, 2]);
  });

  it('json shows the wire form', () => {
    const { last, mary, render } = start();
    const { element } = render('[{{last | json}}, {{mary}}, {{mary.books}}]', { last, mary });
    const book = { id: 2, name: 'The Last Man', authorId: 2 };
    expect(JSON.parse(element.textContent)).toEqual([book, { id: 2, name: 'Mary' }, [book]]);
  });

  it('extend and merge take the data', () => {
    const { last } = start();
    for (const helper of ['extend', 'merge']) expect(angular[helper]({}, last)).toEqual({ ...last });
  });
});

describe('a template', () => {
  it('binds records, relations and views with < and =, and settles', () => {
    if (angular.version.minor < 5) pending('Components and < bindings came with AngularJS 1.5.');
    const received = [];
    const probe = ($compileProvider) =>
      void $compileProvider.component('probe', {
        bindings: { one: '<', two: '=' },
        controller: function () {
          this.$onChanges = ({ one }) => received.push(one.currentValue);
        },
      });
    const { emma, jane, render, digest, logged } = start({ modules: [['$compileProvider', probe]] });
    emma.publishedOn = new Date(1816, 0, 1);
    const paths = [
      '',
      '.author',
      '.author.books',
      '.tags',
      '.$errors',
      '.$conflicts',
      '.$changes()',
      '.$diff()',
    ];
    render(paths.map((path) => `<probe one="emma${path}" two="emma${path}"></probe>`).join(''), { emma });
    digest();
    expect([received.length, logged]).toEqual([paths.length, []]);
    expect([received[0] === emma, received[1] === jane, received[2] === jane.books]).toEqual([
      true,
      true,
      true,
    ]);
  });

  it('repeats over records and their nested items, and leaves no mark in a change or a request', () => {
    const { emma, both, render, next } = start();
    const { element } = render(
      `<p ng-repeat="book in both"><i ng-repeat="it in book.editions">{{it.isbn}}</i><i ng-repeat="it in book.stores"></i></p>`,
      { both },
    );
    expect([element.textContent, emma.$dirty, emma.$draft().$dirty]).toEqual(['ab', false, false]);
    emma.editions[0].isbn = 'x';
    emma.stores[0].name = 'South';
    emma.$save();
    const views = [
      { ...emma, editions: 0, stores: 0 },
      emma.toJSON(),
      emma.$changes(),
      emma.$diff(),
      emma.$draft().stores,
    ];
    expect(JSON.stringify(views) + next().text).not.toContain('$$');
  });

  it('keeps its rows when the server changes nested items', () => {
    const { emma, books, render, digest } = start();
    const { element } = render(
      '<i ng-repeat="it in emma.editions">{{it.isbn}}</i><i ng-repeat="it in emma.stores">{{it.name}}</i>',
      { emma },
    );
    const rows = [...element.children];
    books.set({ id: 1, editions: [{ isbn: 'c' }, { isbn: 'd' }], stores: [{ name: 'South' }] });
    digest();
    expect(element.textContent).toBe('cdSouth');
    expect(rows.every((row) => row.parentNode === element)).toBeTrue();
  });

  it('repeats over a record, its copies and unsaved ones together', () => {
    const { emma, books, render, logged } = start();
    render('<i ng-repeat="book in list"></i>', { list: [emma] });
    const list = [emma, angular.copy(emma), emma.$draft(), { ...emma }, books.build(), books.build()];
    expect(render('<i ng-repeat="book in list"></i>', { list }).element.children.length).toBe(6);
    expect(logged).toEqual([]);
  });

  it('watches a list through a join model, which changes only with its members', () => {
    class Member extends Entity {
      static fields = { user: field.one('users'), agency: field.one('tags') };
    }
    class User extends Entity {
      static fields = { members: field.many('members', { inverse: 'user' }) };
    }
    const { users, members, render, digest, sent } = createShop({
      users: { model: User },
      members: { model: Member },
    });
    const user = users.set({ id: 1, members: [{ id: 1, agency: { id: 1, name: 'A' } }] });
    const { scope, element } = render('<i ng-repeat="it in user.members">{{it.agency.name}}</i>', { user });
    const [replaced, changed] = [jasmine.createSpy(), jasmine.createSpy()];
    scope.$watch('user.members', replaced);
    scope.$watchCollection('user.members', changed);
    digest();
    digest();
    members.set({ id: 2, userId: 1, agency: { id: 2, name: 'B' } });
    digest();
    expect([replaced.calls.count(), changed.calls.count(), element.textContent]).toEqual([1, 2, 'AB']);
    expect([user.$dirty, sent()]).toEqual([false, []]);
  });

  it('keeps text that is not valid yet, through a refresh, and does not send it', () => {
    const { emma, books, render, digest, next } = start();
    const input = render('<input ng-model="emma.name" ng-minlength="4">', { emma }).element.firstChild;
    type(input, 'Pe');
    books.set({ id: 1, name: 'Emma', year: 1815 });
    digest();
    expect([input.value, emma.year]).toEqual(['Pe', 1815]);
    emma.$save();
    expect(next().body.name).toBe('Emma');
    next().respond(204);
    expect(input.value).toBe('Pe');
  });
});

for (const tracking of ['', 'track by it.id']) {
  describe(`ng-options ${tracking}`, () => {
    it('picks the pooled record, which a push then renames', () => {
      const { emma, mary, authors, render, digest } = start();
      const { element } = render(
        `<select ng-model="emma.author" ng-options="it.name for it in all ${tracking}"><option value="">None</option></select><p>{{emma.author.name}}</p>`,
        { emma, all: authors.peekAll() },
      );
      const [select, label] = element.children;
      expect(picked(select)).toEqual(['Jane']);
      pick(select, 'Mary');
      expect(emma.author).toBe(mary);
      authors.push({ type: 'set', data: { id: 2, name: 'Shelley' } });
      digest();
      expect([label.textContent, picked(select), ids(mary.books)]).toEqual(['Shelley', ['Shelley'], [2, 1]]);
      pick(select, 'None');
      expect(emma.$changes()).toEqual({ authorId: null });
    });

    it('picks several', () => {
      const { emma, tags, render, digest } = start();
      const select = render(
        `<select multiple ng-model="emma.tags" ng-options="it.name for it in all ${tracking}"></select>`,
        { emma, all: tags.peekAll() },
      ).element.firstChild;
      expect(picked(select)).toEqual(['Tag 1']);
      pick(select, 'Tag 1', 'Tag 2');
      expect(emma.tagIds).toEqual([1, 2]);
      expect(emma.tags[1]).toBe(tags.peek(2));
      emma.$revert();
      digest();
      expect(picked(select)).toEqual(['Tag 1']);
    });
  });
}

describe("the manual's picker", () => {
  it('keeps its choice through a search that does not find it', () => {
    const { books, authors, render, next } = createShop();
    const draft = books.set({ id: 1, author: { id: 5, name: 'Jane Austen' } }).$draft();
    const picker = authors.selection('picker');
    const withChoice = () => [...new Set([draft.author, ...(picker.collection ?? [])])].filter(Boolean);
    const { scope, element } = render(
      '<select ng-model="draft.author" ng-options="it.name for it in found"></select>',
      { draft, found: withChoice() },
    );
    picker.initCollection({ q: 'M' }).then(() => (scope.found = withChoice()));
    next().ok([{ id: 6, name: 'Mary Shelley' }]);
    expect([draft.authorId, element.textContent]).toEqual([5, 'Jane AustenMary Shelley']);
  });
});
