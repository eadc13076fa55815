import { django, rails } from 'angularjs-entity-pool';
import { createApp, manager } from '../../support/app.js';

// These run on both hosts, to show that a server cannot tell `fetch` from `$http`.
describe('a request from either host', () => {
  function queried(params, settings) {
    const { books, next } = createApp({ books: manager(settings) });
    books.request({ params });
    return next().url;
  }

  it('spells its params alike', () => {
    const params = { z: 'a b&c@é', ids: [1, 2], at: new Date(0), filter: { a: 1 }, none: null };
    expect(queried(params)).toBe(
      '/books?at=1970-01-01T00:00:00.000Z&filter=%7B%22a%22:1%7D&ids=1&ids=2&z=a+b%26c@%C3%A9',
    );
    expect(decodeURI(queried({ ids: [1, 2], filter: { a: 1 } }, { dialect: rails() }))).toBe(
      '/books?filter[a]=1&ids[]=1&ids[]=2',
    );
  });

  describe('with an XSRF cookie', () => {
    beforeEach(() => (document.cookie = 'csrftoken=a%2Fb; path=/'));
    afterEach(() => (document.cookie = 'csrftoken=; path=/; max-age=0'));

    function tokenSent(baseUrl) {
      const { books, next } = createApp({ books: manager({ dialect: django(), baseUrl }) });
      books.create({});
      return next().headers['X-CSRFToken'];
    }

    it('returns the token to its own origin only', () => {
      expect([tokenSent('/api'), tokenSent('https://api.example')]).toEqual(['a/b', undefined]);
    });
  });
});
