import { crossTab } from 'angularjs-entity-pool';
import { createShop } from '../support/bookshop.js';
import { ids, manager } from '../support/app.js';
import { useTabs } from '../support/tabs.js';

describe('crossTab', () => {
  const browser = useTabs();

  function open(settings, user) {
    const plugins = [crossTab({ channel: browser.name, user })];
    const tab = browser.open({ books: manager({ patch: true, plugins, ...settings }) });
    const list = tab.books.list();
    tab.next().ok([{ id: 1, slug: 'emma', name: 'Emma', year: 1815, pages: 400 }]);
    return { ...tab, list, book: list[0] };
  }
  /** The tabs of an earlier spec may still be closing, and talk on channels of their own. */
  const countOwn = (posts) => posts.calls.all().filter(({ object }) => object.name === browser.name).length;
  function rename({ book, next }, name) {
    book.name = name;
    book.$save();
    next().respond(204);
  }

  it('passes on the record that a custom write answers with', async () => {
    const [a, b] = [open(), open()];
    a.books.request({ method: 'POST', id: 1, path: 'lend', as: 'entity' });
    a.next().ok({ id: 1, lent: true });
    await browser.until(() => b.book.lent);
    expect([b.book.name, b.book.$dirty]).toEqual(['Emma', false]);
  });

  it('passes on a save without touching edits or newer fields there, and without an echo', async () => {
    const [a, b] = [open(), open()];
    const posts = spyOn(BroadcastChannel.prototype, 'postMessage').and.callThrough();
    b.book.year = 1;
    b.books.set({ id: 1, pages: 500 });
    rename(a, 'Saved');
    await browser.until(() => b.book.name === 'Saved');
    expect([b.book.$changes(), b.book.pages, countOwn(posts)]).toEqual([{ year: 1 }, 500, 1]);
  });

  it('shows a conflict rather than losing an edit', async () => {
    const [a, b] = [open(), open()];
    b.book.name = 'Mine';
    rename(a, 'Theirs');
    await browser.until(() => b.book.$conflicts.name);
    expect(b.book.name).toBe('Mine');
  });

  it('passes on creates, deletes and a changed key', async () => {
    const [a, b] = [open({ key: 'slug' }), open({ key: 'slug' })];
    a.book.slug = 'renamed';
    a.book.$save();
    a.next('PATCH /books/emma').respond(204);
    await browser.until(() => b.book.slug === 'renamed');
    expect(b.books.peek('renamed')).toBe(b.book);

    a.books.create({ id: 2, name: 'New' });
    a.next().respond(201, { slug: 'new' });
    a.book.$delete();
    a.next().respond(204);
    await browser.until(() => b.book.$deleted);
    expect([ids(b.list), b.list[0].name]).toEqual([[2], 'New']);
  });

  it("passes on logout once, and none of another user's changes", async () => {
    const [a, b] = [open({}, 'one'), open({}, 'two')];
    const posts = spyOn(BroadcastChannel.prototype, 'postMessage').and.callThrough();
    rename(a, 'Private');
    a.entityPool.clear();
    await browser.until(() => !b.list.length);
    expect([b.book.name, countOwn(posts)]).toEqual(['Emma', 2]);
  });

  it('passes on the records that came changed inside the reply to a save', async () => {
    const [a, b] = [0, 1].map(() => {
      const tab = createShop(
        {},
        { defaults: { plugins: [crossTab({ channel: browser.name })] } },
        browser.open,
      );
      const all = tab.reviews.list();
      tab.next().ok([]);
      return { ...tab, all, book: tab.books.set({ id: 1, reviews: [] }) };
    });
    a.book.$save();
    a.next().ok({ id: 1, reviews: [{ id: 7, stars: 5 }] });
    await browser.until(() => b.book.reviews.length);
    expect([b.book.reviews[0].stars, ids(a.all), ids(b.all)]).toEqual([5, [], []]);
  });

  it('takes no nested key from a record that another tab has only seen embedded', async () => {
    const defaults = { plugins: [crossTab({ channel: browser.name })] };
    const [a, b] = [0, 1].map(() => createShop({}, { defaults }, browser.open));
    const author = b.authors.set({ id: 5, address: { city: 'Bath', street: 'Gay Street' } });
    a.books.set({ id: 1 }).$save();
    a.next().ok({ id: 1, author: { id: 5, address: { city: 'York' } } });
    await browser.until(() => author.address.city === 'York');
    expect(author.address.street).toBe('Gay Street');
  });

  it('passes on no nested key that an embedded record has left out', async () => {
    const defaults = { plugins: [crossTab({ channel: browser.name })] };
    const [a, b] = [0, 1].map(() => createShop({}, { defaults }, browser.open));
    a.authors.set({ id: 5, address: { city: 'Bath', street: 'Outdated' } });
    const author = b.authors.set({ id: 5, address: { city: 'Bath', street: 'Gay Street' } });
    a.books.set({ id: 1 }).$save();
    a.next().ok({ id: 1, author: { id: 5, address: { city: 'York' } } });
    await browser.until(() => author.address.city === 'York');
    expect(author.address.street).toBe('Gay Street');
  });

  it('passes on the version of a save whose echo came first', async () => {
    const [a, b] = [open({ version: 'rev' }), open({ version: 'rev' })];
    a.book.setData({ name: 'Saved' }).$save();
    const save = a.next();
    a.books.push({ type: 'set', data: { id: 1, rev: 3, name: 'Saved' } });
    save.ok({ id: 1, rev: 3 });
    await browser.until(() => b.book.name === 'Saved');
    expect(b.book.rev).toBe(3);
  });

  it('passes on no value of a save that a later version has overtaken', async () => {
    const [a, b] = [open({ version: 'rev' }), open({ version: 'rev' })];
    a.book.setData({ name: 'Overtaken' }).$save();
    const save = a.next();
    a.books.push({ type: 'set', data: { id: 1, rev: 3 } });
    save.ok({ id: 1, rev: 2 });
    a.next('GET /books/1').ok({ id: 1, rev: 3, name: 'Emma' });
    a.book.setData({ year: 1 }).$save();
    a.next().ok({ id: 1, rev: 4 });
    await browser.until(() => b.book.year === 1);
    expect(b.book.name).toBe('Emma');
  });

  it('does not take a password that another tab has saved for a sign that the server shows it', async () => {
    const [a, b] = [open(), open()];
    for (const [{ book, next }, password] of [
      [b, 'first'],
      [a, 'second'],
    ]) {
      book.setData({ password, name: password }).$save();
      next().respond(204);
      await browser.until(() => a.book.name === b.book.name);
    }
    b.book.$reload();
    b.next().ok({ id: 1, name: 'second' });
    expect(b.book.password).toBeUndefined();
  });

  it('passes on no value of a custom write that a later version has overtaken', async () => {
    const [a, b] = [open({ version: 'rev' }), open({ version: 'rev' })];
    a.books.set({ id: 1, rev: 1 });
    a.books.request({ method: 'POST', id: 1, path: 'rename', as: 'entity' });
    const write = a.next();
    a.books.push({ type: 'set', data: { id: 1, rev: 3 } });
    b.books.set({ id: 1, rev: 3, name: 'Renamed' });
    write.ok({ id: 1, rev: 2, name: 'Renamed' });
    a.book.setData({ year: 1 }).$save();
    a.next('PATCH /books/1').ok({ id: 1, rev: 4 });
    await browser.until(() => b.book.year === 1);
    expect(b.book.name).toBe('Renamed');
  });
});
