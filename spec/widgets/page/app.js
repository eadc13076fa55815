// The app around every widget: a few models, and buttons that revert, refresh and save whatever is on the page.
/* global EntityPool */
const { Entity, EntityManager, field } = EntityPool;

class Book extends Entity {
  static fields = {
    publishedOn: field.day(),
    price: field.number(),
    isSelected: field.plain({ local: true }),
    cover: field.file(),
    author: field.one('authors'),
    series: field.one('allSeries'),
    tags: field.many('tags'),
  };
}

class Shelf extends Entity {
  static fields = { featured: field.one('books'), books: field.many('books') };
}

class Series extends Entity {
  static fields = {
    books: field.many('books', { inverse: 'series' }),
    parent: field.one('allSeries'),
    children: field.many('allSeries', { inverse: 'parent' }),
  };
}

class Tag extends Entity {
  static fields = { books: field.many('books', { inverse: 'tags' }) };
}

class Author extends Entity {}

const managerOf = (model, url) =>
  class extends EntityManager {
    model = model;
    url = url;
  };

const MANAGERS = {
  books: managerOf(Book, '/api/books'),
  authors: managerOf(Author, '/api/authors'),
  shelves: managerOf(Shelf, '/api/shelves'),
  allSeries: managerOf(Series, '/api/series'),
  tags: managerOf(Tag, '/api/tags'),
};

function Page($scope, $injector, $q, $http) {
  const managers = Object.keys(MANAGERS).map((name) => ($scope[name] = $injector.get(name)));
  const { books, shelves, allSeries, tags } = $scope;

  /** The pooled records, after any new ones that a widget has put in a list. */
  function records() {
    const listed = [$scope.shelf, $scope.series, $scope.tag].flatMap((parent) => parent?.books ?? []);
    const unsaved = listed.filter((book) => book.$new);
    return [...unsaved, ...managers.flatMap((manager) => manager.peekAll()), $scope.draft ?? []].flat();
  }

  const edited = () => records().filter((record) => record.$dirty);

  function load() {
    const lists = [...managers.map((manager) => manager.list()), books.list({ inPrint: true })];
    const parents = [...allSeries.peekAll(), ...tags.peekAll()];
    const inverses = [
      ...parents.map((parent) => parent.books),
      ...allSeries.peekAll().map((s) => s.children),
    ];
    return $q.all([...lists, ...inverses].map((list) => list.$reload()));
  }

  $scope.status = () => {
    if (!$scope.book || $http.pendingRequests.length) return 'busy';
    return edited().length ? 'edited' : 'clean';
  };
  $scope.revert = () => edited().forEach((record) => record.$revert());
  $scope.save = () => edited().forEach((record) => record.$save());
  $scope.refresh = () => load().then(() => ($scope.draft = $scope.book.$draft()));

  load().then(() => {
    Object.assign($scope, {
      book: books.peek(1),
      draft: books.peek(1).$draft(),
      shelf: shelves.peek(1),
      series: allSeries.peek(1),
      tag: tags.peek(1),
      inPrint: books.list({ inPrint: true }),
    });
    for (const controller of window.controllers) controller($scope, $injector.get('$timeout'));
  });
}

const app = angular.module('app', ['entityPool', ...document.body.dataset.modules.split(' ')]);
for (const [name, manager] of Object.entries(MANAGERS)) app.service(name, manager);
app.controller('Page', ['$scope', '$injector', '$q', '$http', Page]);
// As text, so that a failing spec can print it.
app.value('$exceptionHandler', (error) => console.error(`${error} ${error.stack ?? ''}`));
