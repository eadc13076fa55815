import { django, rails } from 'angularjs-entity-pool';
import { createApp, ids, manager, watch } from '../../support/app.js';

const start = (configure, settings) =>
  createApp({ books: manager(settings) }, { modules: [['$httpProvider', configure]] });

const intercepted = (make) => start(({ interceptors }) => void interceptors.push(['$injector', make]));

describe("the app's interceptors", () => {
  it('see the request and the parsed reply, and may change both', () => {
    const { books, next } = intercepted(() => ({
      request: (config) => ({ ...config, url: `/v2${config.url}`, headers: { Authorization: 'Bearer t' } }),
      response: (response) => ({ ...response, data: response.data.payload.body }),
    }));
    const call = watch(books.get(1));
    expect(next('GET /v2/books/1').headers.Authorization).toBe('Bearer t');
    next().ok({ payload: { body: { id: 1, name: 'Emma' } } });
    expect(call.value.name).toBe('Emma');
  });

  it('may write to the params and add a transform', () => {
    const { books, next } = intercepted(() => ({
      request(config) {
        config.params.nonce = 1;
        config.transformResponse.push((data) => data.reverse());
        return config;
      },
    }));
    const list = books.list({ q: 'a' });
    next('GET /books?nonce=1&q=a').ok([{ id: 1 }, { id: 2 }]);
    expect(ids(list)).toEqual([2, 1]);
    expect(books.list({ q: 'a' })).toBe(list);
  });

  it('may replace the response with its body', () => {
    const { books, next } = intercepted(() => ({ response: ({ data }) => data }));
    const list = books.list();
    next().ok([{ id: 1 }], { 'X-Total-Count': 5 });
    expect([ids(list), list.$total]).toEqual([[1], 5]);
  });

  it('may send a request again after a 401', () => {
    const { books, next } = intercepted(($injector) => ({
      responseError: ({ config }) => $injector.get('$http')(config),
    }));
    const call = watch(books.create({ name: 'Emma' }));
    next().respond(401);
    next('POST /books').respond(201, { id: 7 });
    expect(call.value.id).toBe(7);
  });

  it('cannot pass a failure off as a success by forgetting to reject', () => {
    for (const responseError of [(response) => response, () => {}]) {
      const { books, next } = intercepted(() => ({ responseError }));
      const call = watch(books.delete(1));
      next().respond(500);
      expect(call.error.status).toBe(500);
    }
  });

  it('may stop a request, with their reason as the cause', () => {
    const { books, sent } = intercepted(($injector) => ({
      request: () => $injector.get('$q').reject('signed out'),
    }));
    const call = watch(books.get(1));
    expect([sent(), call.error.code, call.error.cause]).toEqual([[], 'http', 'signed out']);
  });

  it('may depend on a manager', () => {
    const { books, next } = start(({ interceptors }) => void interceptors.push(['books', () => ({})]));
    books.get(1);
    expect(next().url).toBe('/books/1');
  });
});

describe('$http.defaults', () => {
  it('give their headers, transforms and param serializer', () => {
    const { books, next } = start(({ defaults }) => {
      defaults.headers.common['X-Tenant'] = () => 'north';
      defaults.paramSerializer = '$httpParamSerializerJQLike';
      defaults.transformRequest.unshift((data) => data && { ...data, stamped: true });
      defaults.transformResponse.push((data) => data.slice(1));
    });
    const list = books.list({ tag: ['a'] });
    expect(next('GET /books?tag%5B%5D=a').headers['X-Tenant']).toBe('north');
    next().ok([{ id: 1 }, { id: 2 }]);
    expect(ids(list)).toEqual([2]);
    books.create({});
    expect(next().body.stamped).toBeTrue();
  });

  it('make another question of a read when their headers change', () => {
    const { books, injector, sent } = createApp();
    books.get(1);
    sent();
    injector.get('$http').defaults.headers.common.Authorization = 'Bearer other';
    books.get(1);
    expect(sent().length).toBe(2);
  });

  it("come before a dialect's, where the app has changed them", () => {
    const { books, next } = start(
      ({ defaults }) => {
        defaults.headers.common.Accept = 'application/vnd.shop.v2+json';
        defaults.paramSerializer = (params) => `q=${params?.id}`;
      },
      { dialect: rails() },
    );
    books.query({ id: [1, 2] });
    expect(next('GET /books?q=1,2').headers.Accept).toBe('application/vnd.shop.v2+json');
  });

  it('serve nothing from their cache', () => {
    const { books, next, injector } = start(({ defaults }) => void (defaults.cache = true));
    injector.get('$http').get('/books/1');
    next().ok({ id: 1, name: 'Cached' });
    const book = books.one(1);
    next().ok({ id: 1, name: 'First' });
    book.$reload();
    next().ok({ id: 1, name: 'Second' });
    expect(book.name).toBe('Second');
  });
});

describe('the XSRF token', () => {
  const cookies = ['XSRF-TOKEN', 'csrftoken', 'own'];
  beforeEach(() => cookies.forEach((name) => (document.cookie = `${name}=from-${name}; path=/`)));
  afterEach(() => cookies.forEach((name) => (document.cookie = `${name}=; path=/; max-age=0`)));

  function tokensSent(settings, configure = () => {}) {
    const { books, next } = start(configure, settings);
    books.create({});
    return Object.entries(next().headers).filter(([name]) => name.startsWith('X-'));
  }

  it("goes by AngularJS's names, or by the dialect's", () => {
    expect(tokensSent({})).toEqual([['X-XSRF-TOKEN', 'from-XSRF-TOKEN']]);
    expect(tokensSent({ dialect: django() })).toEqual([['X-CSRFToken', 'from-csrftoken']]);
  });

  it("goes by the app's names, where it has set them", () => {
    const configure = ({ defaults }) =>
      void Object.assign(defaults, { xsrfCookieName: 'own', xsrfHeaderName: 'X-Own' });
    expect(tokensSent({ dialect: django() }, configure)).toEqual([['X-Own', 'from-own']]);
  });

  it('does not go to another origin', () => {
    expect(tokensSent({ dialect: django(), baseUrl: 'https://api.example' })).toEqual([]);
  });
});
