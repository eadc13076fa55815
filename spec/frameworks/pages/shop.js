// What every page has: a pool, and an AngularJS app that shares it.
import angular from 'angular';
import entityPool, {
  createPool,
  Entity,
  EntityManager,
  field,
  Model,
  SingletonManager,
} from 'angularjs-entity-pool';

class Store extends Model {
  quantity = 0;
}

class Book extends Entity {
  static fields = { stores: field.list(Store), author: field.one('authors') };
  name = '';
  stores = [];

  stock() {
    return this.stores.reduce((sum, store) => sum + store.quantity, 0);
  }

  restock() {
    this.stores[0].quantity++;
  }
}

export class BookManager extends EntityManager {
  model = Book;
  url = '/books';
  patch = true;
}

class AuthorManager extends EntityManager {
  model = class Author extends Entity {};
  url = '/authors';
}

export class SettingsManager extends SingletonManager {
  model = class Settings extends Entity {};
  url = '/settings';
}

export const pool = createPool({
  managers: { books: BookManager, authors: AuthorManager, settings: SettingsManager },
});

/** What the spec reads and calls. */
export const page = (window.page = { pool, renders: new Set(), digests: 0 });

export function rendered(name) {
  page.renders.add(name);
  return '';
}

function configure($httpProvider, entityPoolProvider) {
  entityPoolProvider.use(pool);
  $httpProvider.interceptors.push(() => ({
    request: (config) => ({ ...config, headers: { ...config.headers, 'Sent-By': '$http' } }),
  }));
}

function publish($rootScope, books) {
  page.$rootScope = Object.assign($rootScope, { books });
  $rootScope.$watch(() => void page.digests++);
}

export const legacy = angular
  .module('legacy', [entityPool])
  .config(['$httpProvider', 'entityPoolProvider', configure])
  .run(['$rootScope', 'books', publish]).name;

export const legacyElement = document.querySelector('#legacy');
legacyElement.innerHTML = '<input ng-repeat="book in books.list()" id="ng-{{book.id}}" ng-model="book.name">';

export const startLegacy = () => angular.bootstrap(legacyElement, [legacy], { strictDi: true });
