// The same classes, written or compiled in every way, must behave the same on both script files.
import { fixturePath, load, packageFolder, pathOf, read } from './support/project.js';
import { openWindow } from './support/window.js';

const source = (file) => read(fixturePath(`classes/${file}`));

function typescript(version, options) {
  const compilerOptions = { target: 'ES5', ...options };
  return load(`typescript-${version}`).transpileModule(source('shop.js'), { compilerOptions }).outputText;
}

function babel6() {
  const presets = [load('babel-preset-es2015')];
  const plugins = [load('babel-plugin-transform-class-properties')];
  return load('babel-core').transform(source('shop.js'), { babelrc: false, presets, plugins }).code;
}

function babel7(options) {
  const presets = [[load.resolve('@babel/preset-env'), options]];
  return load('@babel/core').transformSync(source('shop.js'), { configFile: false, presets }).code;
}

const ES5_WAYS = {
  'TypeScript 3.9': () => typescript('3.9'),
  'TypeScript 4.9, with useDefineForClassFields': () => typescript('4.9', { useDefineForClassFields: true }),
  'Babel 6': babel6,
  'Babel 7': () => babel7({}),
  'Babel 7, loose': () => babel7({ loose: true }),
  'CoffeeScript 1': () => load('coffee-script').compile(source('shop.coffee')),
  'hand-written constructors': () => source('by-hand.js'),
  extend: () => source('extend.js'),
};
const WAYS = { ...ES5_WAYS, 'native classes': () => source('shop.js') };

const ANGULAR = {
  '1.4.0': (name) => pathOf(`${name}-1.4.0/${name}.js`),
  '1.4.14': (name) => pathOf(`${name}/${name}.js`),
  '1.5.0': (name) => pathOf(`${name}-1.5.0/${name}.js`),
  '1.8.3': (name) => `node_modules/${name}/${name}.js`,
};

const SETUPS = [
  ...Object.keys(ES5_WAYS).map((way) => [way, 'es5', '1.4.14']),
  ...Object.keys(WAYS).map((way) => [way, 'min', '1.8.3']),
  ['native classes', 'es5', '1.8.3'],
  ['native classes', 'min', '1.5.0'],
  ['extend', 'min', '1.4.0'],
];

const EMMA = {
  id: 1,
  name: 'Emma',
  price: '12.50',
  addedOn: '2020-03-01',
  stores: [{ quantity: 2 }],
  author: { id: 7, name: 'Jane' },
};

for (const [way, file, version] of SETUPS) {
  describe(`${way}, with entity-pool.${file}.js on AngularJS ${version}:`, () => {
    let window, shop, injector, books, authors, $httpBackend;

    beforeAll(() => {
      window = openWindow([
        read(ANGULAR[version]('angular')),
        read(ANGULAR[version]('angular-mocks')),
        read(packageFolder(), `dist/entity-pool.${file}.js`),
        WAYS[way](),
      ]);
      ({ shop } = window);
      expect(window.angular.version.full).toBe(version);
      window.angular
        .module('shop', ['entityPool'])
        .service('books', shop.BookManager)
        .service('authors', shop.AuthorManager)
        .service('offer', shop.OfferManager);
    });

    afterAll(() => window?.close());

    beforeEach(() => {
      injector = window.angular.injector(['ng', 'ngMock', 'shop'], true);
      [books, authors, $httpBackend] = ['books', 'authors', '$httpBackend'].map((name) => injector.get(name));
    });

    function expectSave(entity, request, body) {
      const [method, url] = request.split(' ');
      let sent;
      $httpBackend
        .expect(method, url, (text) => (sent = JSON.parse(text)))
        .respond(200, method === 'POST' ? { id: 9 } : '');
      entity.$save();
      $httpBackend.flush();
      expect(sent).toEqual(body);
    }

    it('managers get their services under strict DI, and inherit settings', () => {
      let book;
      $httpBackend.expectGET('/api/books/1').respond(EMMA);
      books.getBook(1).then((found) => (book = found));
      $httpBackend.flush();
      expect(book).toBe(books.peek('1'));
      expect(books).toBeInstanceOf(window.EntityPool.EntityManager);
      expect(authors.log).toBe(injector.get('$log'));
    });

    it('a singleton manager loads and saves its record', () => {
      $httpBackend.expectGET('/api/offer').respond({ price: '12.50' });
      const offer = injector.get('offer').one();
      $httpBackend.flush();
      offer.price = offer.gross();
      expectSave(offer, 'PUT /api/offer', { price: '25.00' });
    });

    it('a record is an instance of its class and of each parent', () => {
      const book = books.set(EMMA);
      for (const type of [shop.Book, shop.Product, window.EntityPool.Entity, window.EntityPool.Model]) {
        expect(book).toBeInstanceOf(type);
      }
      expect(book).not.toBeInstanceOf(shop.Audiobook);
      expect(book.constructor).toBe(shop.Book);
    });

    it('fields and methods come from the class, its parent and its mixin', () => {
      const book = books.set(EMMA);
      expect([book.stores[0].isStocked(), book.addedOn.getDate(), book.gross()]).toEqual([true, 1, 25]);
      book.name = '';
      expect(book.$errors).toEqual({ name: ['It needs a name.'] });
    });

    it('from is inherited', () => {
      const book = shop.Book.from({ id: 1, addedOn: '2020-03-01' });
      expect([book.constructor, book.addedOn.getMonth(), book.$dirty]).toEqual([shop.Book, 2, false]);
      expect(shop.Store.from({ quantity: 1 }).isStocked()).toBe(true);
    });

    it('defaults are fresh for each record, and go out with a new one', () => {
      books.build().stores.push(shop.Store.from());
      expectSave(books.build(), 'POST /api/books', {
        name: 'Untitled',
        price: 0,
        authorId: null,
        stores: [],
      });
    });

    it('relations work from both sides', () => {
      const book = books.set(EMMA);
      expect(book.author).toBe(authors.peek(7));
      expect(book.label).toBe('Emma by Jane');
      const mary = authors.set({ id: 8, name: 'Mary' });
      book.author = mary;
      expect([book.authorId, mary.books.length, mary.books[0] === book]).toEqual([8, 1, true]);
    });

    it('a subtype adds to its parent, also when a record becomes one in place', () => {
      const early = books.set({ id: 2 }, { partial: true });
      const audio = { ...EMMA, kind: 'audio', recordedOn: '2021-05-06' };
      for (const book of [books.set(audio), books.set({ ...audio, id: 2 })]) {
        expect(book).toBeInstanceOf(shop.Audiobook);
        expect([book.describe(), book.minutes, book.label]).toEqual(['Emma, read aloud', 60, 'Emma by Jane']);
        expect([book.recordedOn.getDate(), book.addedOn.getDate(), book.price]).toEqual([6, 1, 12.5]);
      }
      expect(books.peek(2)).toBe(early);
    });

    it('angular.copy gives a draft that saves to its record', () => {
      const book = books.set(EMMA);
      const copy = window.angular.copy(book);
      expect([window.angular.equals(copy, book), copy.author === book.author]).toEqual([true, true]);
      copy.stores[0].quantity = 0;
      expect([copy.stores[0].isStocked(), book.stores[0].isStocked()]).toEqual([false, true]);
      expectSave(copy, 'PUT /api/books/1', { ...EMMA, author: 7, stores: [{ quantity: 0 }] });
      expect(book.stores[0].isStocked()).toBe(false);
    });

    it('for…in, and so a text filter, sees data only', () => {
      const book = books.set(EMMA);
      const names = [];
      for (const name in book) names.push(name);
      expect(names.sort()).toEqual(['addedOn', 'authorId', 'id', 'name', 'price', 'stores']);
      expect(injector.get('filterFilter')([book], 'Jane').length).toBe(0);
    });
  });
}
