import { createApp, manager, watch } from '../../support/app.js';
import { expectFailure } from '../../support/errors.js';

function start() {
  const app = createApp({ books: manager({ patch: true }) });
  const emma = app.books.set({ id: 1, name: 'Emma', year: 1815 });
  const ivanhoe = app.books.set({ id: 2, name: 'Ivanhoe' });
  /** Saves, and gives the request that went out. */
  const save = (entity) => (entity.$save(), [app.next().line, app.next().body]);
  return { ...app, emma, ivanhoe, save };
}

describe('angular.copy(source, form)', () => {
  const forms = {
    copy: ({ emma }) => angular.copy(emma),
    draft: ({ emma }) => emma.$draft(),
    'new record': ({ books }) => books.build(),
  };
  for (const [kind, formIn] of Object.entries(forms)) {
    it(`makes a ${kind} a copy of the source's record`, () => {
      const app = start();
      const form = angular.copy(app.ivanhoe, formIn(app)).setData({ name: 'Edited' });
      expect(app.save(form)).toEqual(['PATCH /books/2', { name: 'Edited' }]);
      app.next().respond(204);
      expect([app.emma.name, app.ivanhoe.name]).toEqual(['Emma', 'Edited']);
      expect(app.books.peek(2)).toBe(app.ivanhoe);
    });

    it(`makes a ${kind} that is emptied a new record`, () => {
      const app = start();
      const form = angular.copy({}, formIn(app)).setData({ id: 7, name: 'Fresh' });
      expect(app.save(form)).toEqual(['POST /books', { id: 7, name: 'Fresh' }]);
    });
  }

  it('follows the id in plain data', () => {
    const { emma, save } = start();
    const form = angular.copy({ id: 2, name: 'Edited' }, emma.$draft());
    expect(save(form)).toEqual(['PATCH /books/2', { name: 'Edited' }]);
  });

  it('gives the form the baseline of the source, be that newer or older', () => {
    const { books, emma, save } = start();
    const [master, form] = [angular.copy(emma), angular.copy(emma)];
    books.set({ id: 1, year: 1816 });
    expect(angular.copy(emma, form).$changes()).toEqual({});
    expect(save(angular.copy(master, form).setData({ name: 'Edited' }))[1]).toEqual({ name: 'Edited' });
  });

  it('lets a copy or plain data of the same record fill the shared object', () => {
    const { emma } = start();
    angular.copy(emma.$draft().setData({ name: 'Drafted' }), emma);
    expect(emma.$changes()).toEqual({ name: 'Drafted' });
    angular.copy({ id: '1', name: 'Plain', year: 1815 }, emma);
    expect(emma.name).toBe('Plain');
  });

  it('undoes nothing that has reached the shared object since the source was made', () => {
    const { books, emma } = start();
    const [backup, form] = [angular.copy(emma), angular.copy(emma).setData({ name: 'Edited' })];
    books.set({ id: 1, year: 1816 });
    expect([angular.copy(form, emma).$changes(), emma.year]).toEqual([{ name: 'Edited' }, 1816]);
    expect([angular.copy(backup, emma).$dirty, emma.year]).toEqual([false, 1816]);
  });

  it('refuses to turn the shared object into another record', () => {
    const { books, emma, ivanhoe } = start();
    for (const source of [ivanhoe, books.build(), {}, { id: 2 }]) {
      expectFailure(() => angular.copy(source, emma), 'config', 'angular.copy', 'setData');
      expect([emma.id, emma.name, emma.$dirty]).toEqual([1, 'Emma', false]);
    }
  });

  it('refuses the same of a form that is being saved, whose save goes through', () => {
    const { books, emma, next } = start();
    for (const form of [emma.$draft(), books.build()]) {
      const saved = watch(form.setData({ name: 'Edited' }).$save());
      expectFailure(() => angular.copy({}, form), 'config', 'angular.copy');
      next().ok({ id: form.id ?? 3 });
      expect([saved.value.name, form.name, form.$dirty]).toEqual(['Edited', 'Edited', false]);
    }
  });

  it('is not confused with angular.extend, or with ng-repeat over a blank record', () => {
    const { books, emma, ivanhoe, render } = start();
    const blank = angular.copy({}, books.build());
    render('<p ng-repeat="book in rows"></p>', { rows: [blank] });
    angular.forEach(ivanhoe, angular.noop);
    expect(angular.extend(blank, { name: 'Fresh' }).$new).toBeTrue();
    expect(angular.extend(emma, { id: 9 }).$changes()).toEqual({ id: 9 });
  });
});
