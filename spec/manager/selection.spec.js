import { createApp, ids, watch } from '../support/app.js';

describe('a selection', () => {
  for (const order of [
    ['a', 'ab'],
    ['ab', 'a'],
  ]) {
    it(`shows the latest search when the replies come as ${order}`, () => {
      const { books, next } = createApp();
      const selection = books.selection();
      selection.initCollection({ q: 'a' });
      selection.initCollection({ q: 'ab' });
      const loading = order.map((q) => {
        next(`GET /books?q=${q}`).ok([{ id: q }]);
        return selection.loading;
      });
      expect(ids(selection.collection)).toEqual(['ab']);
      expect(loading).toEqual([order[0] === 'a', false]);
    });
  }

  it('keeps the latest item, shows only its error, and empties on clear', () => {
    const { books, next, digest } = createApp();
    const selection = books.selection();
    watch(selection.initItem(1));
    selection.initItem(2);
    next('GET /books/2').ok({ id: 2 });
    next('GET /books/1').respond(404);
    expect([selection.item.id, selection.error]).toEqual([2, undefined]);
    books.clear();
    const call = watch(selection.save());
    digest();
    expect([selection.item, call.error.code]).toEqual([undefined, 'config']);
  });

  it("keeps the item's error when the collection loads", () => {
    const { books, next } = createApp();
    const selection = books.selection();
    watch(selection.initItem(9));
    selection.initCollection();
    next().respond(404);
    next().ok([]);
    expect(selection.error.code).toBe('not-found');
    selection.error = undefined;
    expect(selection.error).toBeUndefined();
  });
});
