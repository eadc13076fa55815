import { createStore } from 'angularjs-entity-pool';
import { combineLatest, from, map } from 'rxjs';
import { expectFailure } from '../support/errors.js';
import { createApp, withAngularJs } from '../support/app.js';

const messages = {
  Add: (state, item) => ({ ...state, items: [...state.items, item] }),
  Rename: (state, name) => ({ ...state, name }),
  Broken: () => {},
};
const basket = (options) => createStore({ name: '', items: [] }, { messages, ...options });

describe('a store', () => {
  it('changes by chained messages, and leaves earlier states alone', () => {
    const store = basket();
    const before = store.state;
    store.update('Add', { n: 1 }).update('Rename', 'mine');
    expect(store.get()).toEqual({ name: 'mine', items: [{ n: 1 }] });
    expect(before).toEqual({ name: '', items: [] });
  });

  it('lists the known messages for an unknown one, and refuses one that returns nothing', () => {
    const store = basket();
    expect(() => store.update('toString')).toThrowError(
      /no message "toString". It knows: Add, Rename, Broken/,
    );
    expect(() => store.update('Broken')).toThrowError(/must return the next state/);
    expect(store.state.items).toEqual([]);
  });

  it('names a message that changes the state in place, and passes other errors on', () => {
    const messages = {
      Push: (state) => (state.items.push(1), state),
      Assign: (state) => Object.assign(state, { items: [] }),
      Extend: (state) => Object.assign(state, { more: 1 }),
      Pop: (state) => (state.items.pop(), state),
      Faulty: (state) => state.missing.name,
    };
    const store = createStore({ items: [0] }, { messages });
    for (const name of ['Push', 'Assign', 'Extend', 'Pop']) {
      expectFailure(() => store.update(name), 'config', `"${name}"`, 'in place');
    }
    expect(() => store.update('Faulty')).toThrowError(TypeError);
    expect(store.state).toEqual({ items: [0] });
  });

  it("is deeply frozen, without freezing or keeping the caller's objects", () => {
    const item = { tags: ['a'] };
    const store = basket().update('Add', item);
    item.tags.push('b');
    expect(store.state.items).toEqual([{ tags: ['a'] }]);
    expect(Reflect.set(store.state.items[0].tags, 0, 'x')).toBeFalse();
  });

  withAngularJs.it('is safe in ng-repeat, keeps its rows, and keeps entities as they are', () => {
    const { books, render, digest, logged } = createApp();
    const book = books.set({ id: 1, name: 'Emma' });
    const store = basket().update('Add', { book });
    const { element } = render('<b ng-repeat="item in store.state.items">{{item.book.name}}</b>', { store });
    const row = element.querySelector('b');
    store.update('Add', { ...store.state.items[0] });
    book.name = 'E';
    digest();
    expect([element.textContent, logged]).toEqual(['EE', []]);
    expect(element.querySelector('b')).toBe(row);
    expect(store.state.items[1].book).toBe(book);
  });

  it('can be mutable', () => {
    const store = createStore(
      { items: [] },
      { immutable: false, messages: { Add: (state, item) => (state.items.push(item), state) } },
    );
    const counts = [];
    const { state } = store;
    store.select(({ items }) => items.length).subscribe((count) => counts.push(count));
    store.update('Add', 1).update('Add', 2);
    expect(store.get()).toBe(state);
    expect(counts).toEqual([0, 1, 2]);
  });

  it('can use a custom clone', () => {
    const store = createStore(new Map(), {
      clone: (state) => new Map(state),
      messages: { Put: (state, key) => state.set(key, 1) },
    });
    const before = store.state;
    store.get().set('leak', 1);
    expect([[...store.update('Put', 'a').state.keys()], before.size]).toEqual([['a'], 0]);
  });

  it('selects a stable part, whose subscribers hear only when it differs', () => {
    const store = basket();
    const derived = store.select(({ items }) => [...items]);
    expect(derived.state).toBe(derived.state);
    const names = [];
    store.select(({ name }) => name).subscribe((name) => names.push(name));
    store.update('Add', 1).update('Rename', 'a').update('Rename', 'a');
    expect(names).toEqual(['', 'a']);
  });

  withAngularJs.it('digests for a scope and ends with it', () => {
    const { render, injector } = createApp();
    const store = basket();
    const { scope, element } = render('{{name}}');
    store.subscribe(({ name }) => (scope.name = name), scope);
    store.update('Rename', 'a');
    injector.get('$browser').defer.flush();
    scope.$destroy();
    store.update('Rename', 'b');
    expect([element.textContent, scope.name]).toEqual(['a', 'a']);
  });

  it('combines with another through RxJS', () => {
    const [store, price] = [basket(), createStore(2)];
    const totals = [];
    combineLatest([from(store), from(price)])
      .pipe(map(([{ items }, each]) => items.length * each))
      .subscribe((total) => totals.push(total));
    store.update('Add', 1);
    price.set(5);
    expect(totals).toEqual([0, 2, 5]);
  });
});
