import angular from 'angular';
import entityPool, { createPool, edit, Entity, field, observe, offline } from 'angularjs-entity-pool';
import { ids, manager, watch } from '../../support/app.js';
import { expectFailure } from '../../support/errors.js';
import { fakeBackend } from '../../support/hosts/angularjs.js';
import { openRequest } from '../../support/hosts/request.js';

class Book extends Entity {
  static fields = { author: field.one('authors') };
}

class Author extends Entity {
  static fields = { books: field.many('books', { inverse: 'author' }) };
}

const Books = manager({ model: Book });
const Authors = manager({ model: Author, url: '/authors' });

async function until(condition) {
  for (let round = 0; round < 3000; round++) {
    const value = condition();
    if (value) return value;
    await new Promise((resume) => setTimeout(resume, 5));
  }
  throw new Error(`Never came true: ${condition}`);
}

// These apps have no ngMock, so that only the library starts their digests.
describe('entityPoolProvider.use', () => {
  let pool, books, requests, apps, logged;

  function start({ managers = { books: Books, authors: Authors }, defaults } = {}) {
    const fetch = (url, { method, headers, body }) =>
      new Promise((resolve, reject) => {
        const onReply = (status, text) =>
          status > 0 ? resolve(new Response(text || null, { status })) : reject(new TypeError('Down.'));
        requests.push(openRequest({ method, url, headers, body }, onReply, () => {}));
      });
    pool = createPool({ managers, defaults, fetch });
    ({ books } = pool.managers);
  }

  /** Starts an app whose interceptor signs its requests, and takes its time over replies. */
  function mount(name, configure = () => {}) {
    const signer = ($timeout) => ({
      request: (config) => ({ ...config, headers: { ...config.headers, App: name } }),
      response: (response) => $timeout(() => response, 1),
    });
    const setUp = ($provide, $httpProvider, provider) => {
      provider.use(pool);
      $provide.value(
        '$httpBackend',
        fakeBackend(requests, () => {}),
      );
      $provide.value('$exceptionHandler', (error) => logged.push(error));
      $httpProvider.interceptors.push(['$timeout', signer]);
      configure({ $provide, $httpProvider, provider });
    };
    const injector = angular.injector(
      ['ng', entityPool, ['$provide', '$httpProvider', 'entityPoolProvider', setUp]],
      true,
    );
    const $rootScope = injector.get('$rootScope');
    const app = {
      injector,
      $rootScope,
      unmount: () => $rootScope.$destroy(),
      render(template, values) {
        const scope = Object.assign($rootScope.$new(), values);
        const element = injector.get('$compile')(`<div>${template}</div>`)(scope)[0];
        $rootScope.$digest();
        return element;
      },
    };
    apps.push(app);
    return app;
  }

  const next = (line) => until(() => requests.find((each) => each.open && each.line === line));
  const senders = () => requests.map(({ headers }) => headers.App ?? 'fetch');

  beforeEach(() => {
    [requests, apps, logged] = [[], [], []];
    start();
  });

  afterEach(() => {
    for (const app of apps) app.unmount();
    pool.destroy();
    expect(logged).toEqual([]);
  });

  it('gives the app the same managers, outbox and clear', () => {
    const { injector } = mount('first');
    books.set({ id: 1 });
    expect(injector.get('books')).toBe(books);
    expect(injector.get('entityPool').outbox).toBe(pool.outbox);
    injector.get('entityPool').clear();
    expect(books.peekAll()).toEqual([]);
  });

  it('sends through $http with $q while the app lives, even uninjected, and through fetch before and after', async () => {
    const promises = [books.get(1)];
    const { injector, unmount } = mount('first');
    promises.push(books.get(2));
    await next('GET /books/2');
    const OfApp = injector.get('$q').when().constructor;
    unmount();
    promises.push(books.get(3));
    expect(senders()).toEqual(['fetch', 'first', 'fetch']);
    expect(promises.map((promise) => promise instanceof Promise)).toEqual([true, false, true]);
    expect(promises[1].constructor).toBe(OfApp);
  });

  it('shares a read that began before the app, and shows its reply', async () => {
    const early = books.get(1);
    const element = mount('first').render('{{books.one(1).name}} {{books.one(1).$loading}}', { books });
    (await next('GET /books/1')).ok({ id: 1, name: 'Emma' });
    await until(() => element.textContent === 'Emma false');
    expect([await early, senders()]).toEqual([books.peek(1), ['fetch']]);
  });

  for (const useApplyAsync of [false, true]) {
    it(`ends the reads and writes that are in flight when it is destroyed${useApplyAsync ? ', with useApplyAsync' : ''}`, async () => {
      const { unmount } = mount(
        'first',
        ({ $httpProvider }) => void $httpProvider.useApplyAsync(useApplyAsync),
      );
      const book = books.build({ name: 'Emma' });
      const calls = [books.get(1), book.$save(), book.setData({ year: 1815 }).$save()];
      await next('POST /books');
      book.name = 'Typed';
      unmount();
      (await next('GET /books/1')).ok({ id: 1 });
      (await next('POST /books')).respond(201, { id: 2, name: 'Emma' });
      (await next('PUT /books/2')).respond(204);
      expect(ids(await Promise.all(calls))).toEqual([1, 2, 2]);
      expect([book.name, book.$saving, book.$dirty]).toEqual(['Typed', false, false]);
      expect(senders()).toEqual(['first', 'first', 'fetch']);
    });
  }

  const moments = {
    'just before it is destroyed': ({ unmount }, save) => (save(), unmount()),
    'in the $apply that destroys it': ({ $rootScope, unmount }, save) =>
      $rootScope.$apply(() => (save(), unmount())),
    'in the digest that destroys it': ({ $rootScope, unmount }, save) =>
      $rootScope.$evalAsync(() => (save(), unmount())),
    'by a component as it goes': ({ $rootScope, unmount }, save) => (
      $rootScope.$new().$on('$destroy', save),
      unmount()
    ),
  };
  for (const [moment, act] of Object.entries(moments)) {
    it(`sends a save through the interceptors that is made ${moment}`, async () => {
      let saving;
      act(mount('first'), () => (saving = books.create({ name: 'Last' })));
      (await next('POST /books')).respond(201, { id: 1 });
      expect([(await saving).id, senders()]).toEqual([1, ['first']]);
    });
  }

  it("lets a destroyed app's promises be awaited, retried and cancelled, but revives no others", async () => {
    start({ defaults: { retry: { delay: 20 } } });
    const { injector, unmount } = mount('first');
    const loaded = books.one(1);
    (await next('GET /books/1')).ok({ id: 1 });
    await loaded.$promise;
    const controller = new AbortController();
    const [retried, cancelled] = [books.get(2), watch(books.get(3, { signal: controller.signal }))];
    const foreign = injector.get('$q').defer();
    const foreignCall = watch(foreign.promise);
    const doomed = await next('GET /books/3');
    (await next('GET /books/2')).respond(503);

    unmount();
    controller.abort();
    (await next('GET /books/2')).ok({ id: 2 });
    expect(ids([await loaded.$promise, await retried])).toEqual([1, 2]);
    expect([cancelled.error.code, doomed.aborted]).toEqual(['cancelled', true]);
    foreign.resolve();
    await books.get(1);
    expect(foreignCall.done).toBeFalse();
  });

  it('carries records, edits, observers and relations from one mount to the next', async () => {
    const jane = pool.managers.authors.set({ id: 5 });
    const [book, held, heard] = [books.set({ id: 1, name: 'Emma' }), jane.books, []];
    observe(book, () => heard.push(book.name));

    const first = mount('first');
    first.$rootScope.$apply(() => (book.name = 'In the first'));
    const late = books.one(2);
    await next('GET /books/2');
    first.unmount();
    edit(book, (b) => (b.name = 'Between'));

    const second = mount('second');
    const element = second.render('{{book.name}}, {{late.name}}', { book, late });
    (await next('GET /books/2')).ok({ id: 2, name: 'Dracula' });
    await until(() => element.textContent === 'Between, Dracula');
    second.$rootScope.$apply(() => Object.assign(book, { name: 'In the second', authorId: 5 }));
    expect([heard, ids(held), book.$dirty]).toEqual([
      ['In the first', 'Between', 'In the second'],
      [1],
      true,
    ]);
  });

  it('keeps two apps at once up to date, and returns to the first when the second goes', async () => {
    const [first, second] = [mount('first'), mount('second')];
    const book = books.one(1);
    const elements = [first, second].map((app) => app.render('{{book.name}}', { book }));
    (await next('GET /books/1')).ok({ id: 1, name: 'Emma' });
    await until(() => elements.every((element) => element.textContent === 'Emma'));
    second.unmount();
    books.get(2);
    await next('GET /books/2');
    expect(senders()).toEqual(['second', 'first']);
  });

  it('delivers through the next app a write that was queued under the last', async () => {
    start({ defaults: { plugins: [offline({ user: 'reader', database: `spec-${crypto.randomUUID()}` })] } });
    const first = mount('first');
    const book = books.set({ id: 1, name: 'Emma' });
    const saving = watch(book.setData({ name: 'Queued' }).$save());
    await until(() => (requests.forEach((request) => request.drop()), saving.done));
    first.unmount();
    expect([book.$queued, pool.outbox.length]).toEqual([true, 1]);

    mount('second');
    await until(() => {
      dispatchEvent(new Event('online'));
      for (const request of requests) request.respond(request.headers.App === 'second' ? 204 : -1);
      return !book.$queued;
    });
    expect([requests.pop().body.name, book.$dirty]).toEqual(['Queued', false]);
  });

  describe('with a manager that the app still makes itself', () => {
    const withAuthors = ({ $provide }) => void $provide.service('authors', Authors);
    beforeEach(() => start({ managers: { books: Books } }));

    it('relates the two, both ways', () => {
      const authors = mount('first', withAuthors).injector.get('authors');
      const book = books.set({ id: 1, author: { id: 5 } });
      expect(book.author).toBe(authors.peek(5));
      expect(ids(book.author.books)).toEqual([1]);
    });

    it('refuses a second app, whose own manager the relation would not find', () => {
      mount('first', withAuthors);
      books.set({ id: 1, author: { id: 5 } });
      expectFailure(() => mount('second', withAuthors), 'config', '.author leads to "authors"', 'createPool');
    });
  });

  it('refuses what is no pool, a second pool, and defaults that would be ignored', () => {
    const mountWith = (configure) => () => mount('first', ({ provider }) => configure(provider));
    expect(mountWith((provider) => provider.use({ managers: {} }))).toThrowError(/createPool/);
    expect(mountWith((provider) => provider.use(createPool({ managers: {} })))).toThrowError(/one pool/);
    expect(mountWith((provider) => (provider.defaults.patch = true))).toThrowError(/its own defaults/);
  });
});
