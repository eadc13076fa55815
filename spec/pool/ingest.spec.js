// Whatever its source, data meets the same checks.
import { crossTab, Entity, field, offline } from 'angularjs-entity-pool';
import { createApp, manager, watch } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

class Book extends Entity {
  static fields = { author: field.one('authors') };
}

const managers = (settings) => ({
  books: manager({ model: Book, ...settings }),
  authors: manager({ model: class Author extends Entity {}, url: '/authors' }),
});
const jane = { id: 5, name: 'Jane Austen' };
const emma = { id: 1, author: jane };

describe('a deleted record stays deleted when it comes', () => {
  /** Each begins before the delete, and gives the step that ends it afterwards. */
  const sources = {
    'in a late get': ({ authors, next }) => (authors.get(5, { reload: true }), () => next().ok(jane)),
    'in a late list': ({ authors, next }) => (authors.query(), () => next().ok([jane])),
    'inside a late read': ({ books, next }) => (books.get(1), () => next().ok(emma)),
    "inside a late save's reply": ({ books, next }) => (books.set({ id: 1 }).$save(), () => next().ok(emma)),
    "in a late custom write's reply": ({ authors, next }) => {
      authors.request({ method: 'POST', id: 5, path: 'praise', as: 'entity' });
      return () => next().ok(jane);
    },
    'inside a push':
      ({ books }) =>
      () =>
        books.push({ type: 'set', data: emma }),
  };
  for (const [source, begin] of Object.entries(sources)) {
    it(source, () => {
      const app = createApp(managers());
      const author = app.authors.set(jane);
      const end = begin(app);
      app.digest();
      app.authors.push({ type: 'delete', id: 5 });
      end();
      expect([author.$deleted, app.authors.peekAll()]).toEqual([true, []]);
    });
  }
});

describe('what another tab tells', () => {
  const browser = useOfflineTabs();
  const { until, request, stored, editDown, delivery } = browser;
  const sharing = () => crossTab({ channel: browser.name });
  const storing = () => offline({ user: 'reader', database: browser.name });

  it('does not revive a record that is embedded in it', async () => {
    const [a, b] = [0, 1].map(() => browser.open(managers(), { defaults: { plugins: [sharing()] } }));
    b.authors.set(jane);
    b.authors.push({ type: 'delete', id: 5 });
    const shown = b.books.set({ id: 1, name: 'old' });
    a.books.set({ id: 1, name: 'old' }).setData({ name: 'new' }).$save();
    a.next().ok({ ...emma, name: 'new' });
    await until(() => shown.name === 'new');

    expect([b.authors.peek(5), shown.author]).toEqual([undefined, null]);
    watch(b.authors.get(5));
    expect(b.sent()).toEqual(['GET /authors/5']);
  });

  it('does not pass for whole where its version has outrun its fields', async () => {
    const open = (...plugins) => browser.open(managers({ version: 'rev' }), { defaults: { plugins } });
    const [a, b] = [open(sharing(), storing()), open(sharing(), storing())];
    b.books.peekAll();
    const book = a.books.set({ id: 1, rev: 1, name: 'old', price: 5 });
    book.setData({ name: 'new' }).$save({ patch: true });
    (await request('PATCH /books/1')).ok({ id: 1, rev: 3 });
    await until(async () => b.books.peek(1) && (await stored('records'))[0]?.data.rev === 3);
    await until(async () => !(await stored('outbox')).length);
    [a, b].forEach(browser.close);

    const later = open(storing());
    const read = await browser.whileDown(later, later.books.get(1));
    await editDown(later, read.value, { name: 'newer' });
    (await delivery('GET /books/1')).ok({ id: 1, rev: 3, name: 'new', price: 99 });
    expect((await request('PUT /books/1')).body).toEqual({ id: 1, rev: 3, name: 'newer', price: 99 });
  });
});
