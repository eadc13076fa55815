import { createApp, ids, manager, watch, withAngularJs } from '../../support/app.js';

const start = (settings) => createApp({ books: manager({ batch: true, ...settings }) });

describe('batch', () => {
  withAngularJs.it('sends the gets of one digest as one request, for what the pool lacks', () => {
    const { books, next, sent, render } = start();
    books.set({ id: 2, name: 'B' });
    const call = watch(books.getMany([3, 2, '1', 1]));
    const { element } = render('<p ng-repeat="id in [1, 4]">{{books.one(id).name}}</p>', { books });
    next().ok([1, 3, 4].map((id) => ({ id, name: `n${id}` })));
    expect(sent()).toEqual(['GET /books?id=3&id=1&id=4']);
    expect([ids(call.value), element.textContent]).toEqual([[3, 2, 1, 1], 'n1n4']);
  });

  it('splits at max, and takes the name of the param', () => {
    const { books, sent } = start({ batch: { param: 'ids', max: 2 } });
    books.getMany([1, 2, 3]);
    expect(sent()).toEqual(['GET /books?ids=1&ids=2', 'GET /books?ids=3']);
  });

  it('names the param after the key', () => {
    const { books, sent } = start({ key: 'isbn' });
    books.getMany(['a', 'b']);
    expect(sent()).toEqual(['GET /books?isbn=a&isbn=b']);
  });

  it('rejects just the id that the reply lacks, and leaves nothing loading', () => {
    const { books, next } = start();
    const calls = [1, 2, 3].map((id) => watch(books.get(id)));
    const shown = [1, 2, 3].map((id) => books.one(id));
    next().ok([{ id: 1 }, { id: 3 }]);
    expect(calls.map(({ value, error }) => value?.id ?? error.code)).toEqual([1, 'not-found', 3]);
    expect(shown.map((book) => book.$loading)).toEqual([false, false, false]);
  });

  it('reads further pages until it has every id', () => {
    const { books, next, open } = start();
    const call = watch(books.getMany([1, 2]));
    next().ok({ data: [{ id: 1 }], next: '?p=2' });
    next().ok({ data: [{ id: 2 }], next: '?p=3' });
    expect([ids(call.value), open()]).toEqual([[1, 2], []]);
  });

  it('does not call a record missing that may be on a page it cannot ask for', () => {
    const { books, next } = start();
    const call = watch(books.getMany([1, 2]));
    next().ok({ data: [{ id: 1 }], total: 2 });
    expect(call.error.code).toBe('bad-reply');
  });

  it('fails every get when the request fails', () => {
    const { books, next } = start();
    const calls = [1, 2].map((id) => watch(books.get(id)));
    next().respond(500);
    expect(calls.map((call) => call.error.status)).toEqual([500, 500]);
  });

  it('leaves out a get with params or headers, and an id with a comma', () => {
    const { books, sent } = start();
    books.get(1, { params: { full: true } });
    books.get(2, { headers: { 'Accept-Language': 'fr' } });
    books.get('a,b');
    expect(sent()).toEqual(['GET /books/1?full=true', 'GET /books/2', 'GET /books/a%2Cb']);
  });

  it('is aborted when its last caller has left', () => {
    const { books, next, digest } = start();
    const controllers = [1, 2].map((id) => {
      const controller = new AbortController();
      books.get(id, { signal: controller.signal });
      return controller;
    });
    const request = next();
    const aborted = controllers.map((controller) => (controller.abort(), digest(), request.aborted));
    expect(aborted).toEqual([false, true]);
  });

  it('starts afresh when all have left before it is sent', () => {
    const { books, next, sent } = start();
    const controller = new AbortController();
    books.get(1, { signal: controller.signal });
    controller.abort();
    const call = watch(books.get(2));
    next().ok([{ id: 2 }]);
    expect([sent(), call.value.id]).toEqual([['GET /books?id=2'], 2]);
  });
});
