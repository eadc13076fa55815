import { createApp, manager, watch } from '../support/app.js';

const start = (settings) => createApp({ books: manager(settings) });

describe('a failed request', () => {
  for (const [status, code] of [
    [-1, 'network'],
    [401, 'http'],
    [404, 'not-found'],
    [409, 'conflict'],
    [410, 'not-found'],
    [412, 'conflict'],
    [503, 'http'],
  ]) {
    it(`with ${status} is ${code}, is not tried again, and shows no credentials`, () => {
      const { books, next, sent } = start({ url: 'https://me:hunter2@api.example/books?key=hunter2' });
      const call = watch(books.get(1, { headers: { Authorization: 'hunter2' } }));
      next().respond(status);
      expect([call.error.code, sent().length]).toEqual([code, 1]);
      expect(call.error.message).toContain('GET https://api.example/books/1');
      expect(call.error.message + JSON.stringify(call.error)).not.toContain('hunter2');
    });
  }
});

describe('retry', () => {
  it('doubles its pause, and gives up with the last error', () => {
    const { books, next, open, pass, sent } = start({ retry: { times: 2, delay: 100 } });
    const call = watch(books.get(1));
    next().drop();
    pass(99);
    expect(open()).toEqual([]);
    pass(1);
    next().respond(502);
    pass(199);
    expect([open(), call.done]).toEqual([[], false]);
    pass(1);
    next().respond(503);
    expect([call.error.status, sent().length]).toEqual([503, 3]);
  });

  it('is shared by a caller who comes during the pause', () => {
    const { books, next, pass, sent } = start({ retry: true });
    const book = books.one(1);
    next().respond(500);
    const late = watch(books.get(1));
    expect([book.$loading, book.$error]).toEqual([true, undefined]);
    pass(500);
    next().ok({ id: 1 });
    expect(late.value).toBe(book);
    expect(sent().length).toBe(2);
  });

  it('waits for as long as Retry-After says, in seconds or as a date', () => {
    spyOn(Date, 'now').and.returnValue(Date.UTC(2020, 0, 1));
    for (const value of ['7', 'Wed, 01 Jan 2020 00:00:07 GMT']) {
      const { books, next, open, pass } = start({ retry: 1 });
      books.query();
      next().respond(429, '', { 'Retry-After': value });
      pass(6999);
      expect(open().length).toBe(0);
      pass(1);
      expect(open().length).toBe(1);
    }
  });

  it('gives up at once when Retry-After is over a minute', () => {
    const { books, next } = start({ retry: true });
    const call = watch(books.get(1));
    next().respond(503, '', { 'Retry-After': 3600 });
    expect(call.error.status).toBe(503);
  });

  it('leaves writes, refusals and bad replies alone', () => {
    const { books, next } = start({ retry: true });
    const calls = [
      books.create({}),
      books.delete(1),
      books.request({ method: 'POST' }),
      books.get(2),
      books.get(3),
    ].map(watch);
    for (const status of [503, 503, 503, 404, 200]) next().respond(status);
    expect(calls.map((call) => call.error.code).sort()).toEqual([
      'bad-reply',
      'http',
      'http',
      'http',
      'not-found',
    ]);
  });

  it('repeats only the page that failed', () => {
    const { books, next, pass, sent } = start({ retry: true });
    const call = watch(books.loadAll());
    next().ok({ data: [{ id: 1 }], next: '?p=2' });
    next().drop();
    pass(500);
    next().ok([{ id: 2 }]);
    expect(sent()).toEqual(['GET /books', 'GET /books?p=2', 'GET /books?p=2']);
    expect(call.value.length).toBe(2);
  });

  it('ends when its caller leaves during the pause', () => {
    const { books, next, sent, newScope, hasTimers } = start({ retry: true });
    const scope = newScope();
    const call = watch(books.get(1, { scope }));
    next().drop();
    scope.$destroy();
    expect([sent().length, call.error.code]).toEqual([1, 'cancelled']);
    expect(hasTimers()).toBeFalse();
  });
});

describe('timeout', () => {
  it('aborts a read or a write that takes too long', () => {
    const { books, open, pass } = start({ timeout: 1000 });
    const book = books.build({ name: 'Emma' });
    const calls = [books.get(1), book.$save()].map(watch);
    const requests = open();
    pass(999);
    expect(open().length).toBe(2);
    pass(1);
    expect(calls.map((call) => call.error.code)).toEqual(['timeout', 'timeout']);
    expect(requests.map((request) => request.aborted)).toEqual([true, true]);
    expect([book.$new, book.$saving, book.name]).toEqual([true, false, 'Emma']);
  });

  it('applies to each attempt, and leaves no timer behind', () => {
    const { books, next, pass, hasTimers } = start({ timeout: 1000, retry: true });
    const call = watch(books.get(1));
    next();
    pass(1000);
    pass(500);
    pass(999);
    next().ok({ id: 1 });
    expect(call.value.id).toBe(1);
    expect(hasTimers()).toBeFalse();
  });
});

describe('cancelling', () => {
  const reads = {
    get: (books, options) => books.get(1, options),
    getMany: (books, options) => books.getMany([1], options),
    query: (books, options) => books.query({}, options),
    loadAll: (books, options) => books.loadAll({}, options),
    request: (books, options) => books.request({ path: 'top', ...options }),
  };
  for (const [name, read] of Object.entries(reads)) {
    it(`aborts a shared ${name} only when its last caller has left`, () => {
      const { books, next, digest, newScope, logged } = start();
      const [controller, scope] = [new AbortController(), newScope()];
      const calls = [read(books, { signal: controller.signal }), read(books, { scope })].map(watch);
      const request = next();

      controller.abort();
      digest();
      expect([calls[0].error.code, calls[1].done, request.aborted]).toEqual(['cancelled', false, false]);
      scope.$destroy();
      digest();
      expect([calls[1].error.code, request.aborted, logged]).toEqual(['cancelled', true, []]);

      read(books);
      expect(next().line).toBe(request.line);
    });

    it(`sends no ${name} for a caller who has left already`, () => {
      const { books, sent, newScope, logged } = start();
      const scope = newScope();
      scope.$destroy();
      const call = watch(read(books, { signal: AbortSignal.abort() }));
      read(books, { scope });
      expect([sent(), call.error.code, logged]).toEqual([[], 'cancelled', []]);
    });
  }

  it('serves the caller who stays', () => {
    const { books, next } = start();
    const controller = new AbortController();
    books.get(1, { signal: controller.signal });
    const call = watch(books.get(1));
    controller.abort();
    next().ok({ id: 1 });
    expect(call.value.id).toBe(1);
  });

  it('leaves a list neither loading nor failed', () => {
    const { books, next, digest } = start();
    const list = books.list();
    next().ok([{ id: 1 }]);
    const controller = new AbortController();
    books.query({}, { signal: controller.signal });
    next();
    controller.abort();
    digest();
    expect([list.length, list.$loading, list.$error]).toEqual([1, false, undefined]);
  });
});
