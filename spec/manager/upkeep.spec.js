import { from } from 'rxjs';
import { createApp, ids, manager, watch, withAngularJs } from '../support/app.js';

describe('set', () => {
  it("neither keeps nor changes the caller's object", () => {
    const { books } = createApp();
    const data = { id: 1, stores: [{ quantity: 1 }] };
    const book = books.set(data);
    book.stores[0].quantity = 2;
    expect(data).toEqual({ id: 1, stores: [{ quantity: 1 }] });
    data.stores[0].quantity = 3;
    expect(book.$revert().stores).toEqual([{ quantity: 1 }]);
  });

  it('refuses data with no id', () => {
    const { books } = createApp();
    for (const data of [null, [], { name: 'x' }, { id: 2 ** 53 }])
      expect(() => books.set(data)).toThrowError(/needs its id/);
    expect(books.peekAll()).toEqual([]);
  });
});

describe('push', () => {
  withAngularJs.it('sets, changes and deletes, and starts a digest', () => {
    const { books, next, render, injector } = createApp();
    const { element } = render('<b ng-repeat="book in books.list()">{{book.name}}</b>', { books });
    next().ok([
      { id: 1, name: 'a' },
      { id: 2, name: 'b' },
    ]);
    books.push({ type: 'set', data: { id: 3, name: 'c' } });
    books.push({ type: 'set', id: '1', data: { name: 'A' } });
    books.push({ type: 'delete', data: { id: 2 } });
    injector.get('$browser').defer.flush();
    expect(element.textContent).toBe('Ac');
  });

  it('keeps a late read from reviving a record that was never pooled', () => {
    const { books, next } = createApp();
    const list = books.list();
    books.push({ type: 'delete', id: 1 });
    next().ok([{ id: 1 }, { id: 2 }]);
    expect(ids(list)).toEqual([2]);
  });

  it('refuses a bad message', () => {
    const { books } = createApp();
    expect(() => books.push({ type: 'update', data: { id: 1 } })).toThrowError(/"set" or "delete"/);
    expect(() => books.push({ type: 'delete' })).toThrowError(/id of a Book/);
    expect(() => books.push({ type: 'set', id: 1 })).toThrowError(/needs its id/);
  });
});

describe('forget and clear', () => {
  it('forget drops one record, which can be loaded again', () => {
    const { books, next } = createApp();
    const list = books.list();
    next().ok([{ id: 1 }, { id: 2 }]);
    const [old] = list;
    books.forget(1);
    expect([ids(list), books.peek(1), old.$deleted]).toEqual([[2], undefined, false]);
    const call = watch(books.get(1));
    next().ok({ id: 1 });
    expect(call.value).not.toBe(old);
  });

  it('an object that was dropped can still save its edits', () => {
    const { books, next } = createApp();
    const old = books.set({ id: 1, name: 'Emma', year: 1815 });
    old.name = 'mine';
    books.clear();
    old.$save();
    next('GET /books/1').ok({ id: 1, name: 'Emma', year: 1816 });
    expect(next('PUT /books/1').body).toEqual({ id: 1, name: 'mine', year: 1816 });
  });

  it("the service's clear empties every manager and aborts reads and writes", () => {
    const { a, b, entityPool, next, open, sent, logged } = createApp({
      a: manager(),
      b: manager({ url: '/b' }),
    });
    const list = a.list();
    next().ok([{ id: 1 }]);
    const book = b.set({ id: 1 });
    const calls = [a.get(2), book.$save(), book.$delete()].map(watch);
    const inFlight = open();
    entityPool.clear();
    expect(sent().length).toBe(3);
    expect(inFlight.map(({ aborted }) => aborted)).toEqual([true, true]);
    expect(calls.map(({ error }) => error.code)).toEqual(['cancelled', 'cancelled', 'cancelled']);
    expect([list.length, a.peekAll(), b.peekAll(), logged]).toEqual([0, [], [], []]);

    expect(a.list()).toBe(list);
    next().ok([{ id: 5 }]);
    expect(ids(list)).toEqual([5]);
  });
});

describe('events', () => {
  it('tell of what the server confirmed, once the whole reply is in', () => {
    const { books, next } = createApp();
    const heard = [];
    const list = books.list();
    for (const type of ['add', 'change', 'remove'])
      books.on(type, ({ id }) => heard.push(`${type} ${id} of ${list.length}`));
    next().ok([{ id: 1 }, { id: 2 }]);
    books.set({ id: 1 });
    list[0].name = 'typed';
    books.set({ id: 2, name: 'x' });
    books.delete(2);
    next().respond(204);
    expect(heard).toEqual(['add 1 of 2', 'add 2 of 2', 'change 2 of 2', 'remove 2 of 1']);
  });

  it('end with their scope or their stop function', () => {
    const { books, newScope } = createApp();
    const listener = jasmine.createSpy();
    const scope = newScope();
    books.on('add', listener, scope);
    const stop = books.on('add', listener);
    books.set({ id: 1 });
    scope.$destroy();
    books.on('add', listener, scope);
    stop();
    books.set({ id: 2 });
    expect(listener).toHaveBeenCalledTimes(2);
    expect(() => books.on('add')).toThrowError(/takes a function/);
    expect(() => books.on('update', listener)).toThrowError(/"add", "change" and "remove"/);
  });

  it('go on after a listener that throws', () => {
    const { books, logged } = createApp();
    const listener = jasmine.createSpy();
    books.on('add', () => {
      throw new Error('broken');
    });
    books.on('add', listener);
    books.set({ id: 1 });
    expect([listener.calls.count(), logged[0].message]).toEqual([1, 'broken']);
  });

  it('reach RxJS', () => {
    const { books } = createApp();
    const heard = [];
    const subscription = from(books).subscribe(({ type, entity }) => heard.push([type, entity.id]));
    books.set({ id: 1 });
    subscription.unsubscribe();
    books.set({ id: 2 });
    expect(heard).toEqual([['add', 1]]);
  });

  withAngularJs.it('cost one digest for a reply of 10,000 rows', () => {
    const { books, next, $rootScope, injector } = createApp();
    let added = 0;
    books.on('add', () => added++, $rootScope.$new());
    books.query();
    const request = next();
    const digest = spyOn($rootScope, '$digest').and.callThrough();
    // The spec's own digest after a reply is left out, to count only those of $http and the library.
    request.deliver(
      200,
      Array.from({ length: 10_000 }, (_, id) => ({ id })),
    );
    injector.get('$browser').defer.flush(1000);
    expect([added, digest.calls.count()]).toEqual([10_000, 1]);
  });
});
