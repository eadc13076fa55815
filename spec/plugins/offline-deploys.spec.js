import { Entity, field, Model, offline } from 'angularjs-entity-pool';
import { manager } from '../support/app.js';
import { expectFailure } from '../support/errors.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

const bookWith = (members, statics) => Entity.extend(members, statics);
const wired = (wire) => ({ fields: { name: field.plain({ wire }) } });
const renaming = ({ name, ...rest }) => ({ ...rest, title: name });

describe('offline, after a deploy,', () => {
  const browser = useOfflineTabs();
  const { until, request, ended, stored, whileDown, editDown } = browser;

  function open(settings, migrations, others) {
    const plugins = [offline({ user: 'reader', database: browser.name, migrations })];
    return browser.open({ books: manager(settings), ...others }, { defaults: { patch: true, plugins } });
  }

  /** Queues an edit in one release of the app, and opens the next. */
  async function deploy(before, after, { migrations, edit = { name: 'Edited' }, others } = {}) {
    const first = open(before);
    await editDown(first, first.books.set({ id: 1, year: 1815 }), edit);
    browser.close(first);
    const tab = open(after, migrations, others);
    await until(() => tab.entityPool.outbox.length);
    return { tab, entry: tab.entityPool.outbox[0] };
  }

  it('lists a write whose manager has another URL, with its data and an error', async () => {
    const { tab, entry } = await deploy({}, { url: '/v2/books' });
    expect([entry.resource, entry.data, entry.error.code]).toEqual(['/books', { name: 'Edited' }, 'config']);
    await ended(entry.discard());
    expect([tab.entityPool.outbox, await stored('outbox'), tab.sent()]).toEqual([[], [], []]);
  });

  const price = (wire) => ({
    fields: { price: field.model(Model.extend({}, { fields: { amount: field.plain({ wire }) } })) },
  });
  const changes = {
    'a field has got a wire name': [bookWith({}), bookWith({}, wired('title')), 'name'],
    'a field has another wire name': [bookWith({}, wired('title')), bookWith({}, wired('caption')), 'title'],
    'a field is renamed': [bookWith({ name: '' }), bookWith({ title: '' }), 'name'],
    'the keys have another style': [bookWith({}), bookWith({}, { keys: 'pascal' }), 'name'],
    'a nested field has another wire name': [
      bookWith({}, price('amount')),
      bookWith({}, price('value')),
      'price.amount',
      { price: { amount: 5 } },
    ],
  };
  for (const [change, [before, after, name, edit]] of Object.entries(changes)) {
    it(`holds a write back when ${change}`, async () => {
      const { tab, entry } = await deploy({ model: before }, { model: after }, { edit });
      await ended(entry.retry());
      expect([entry.error.message, tab.sent()]).toEqual([jasmine.stringContaining(`(${name})`), []]);
    });
  }

  it('sends a write whose field has kept its wire name under another property', async () => {
    const model = bookWith({}, { fields: { title: field.plain({ wire: 'name' }) } });
    const { tab } = await deploy({}, { model });
    expect([(await request()).body, tab.books.peek(1).title]).toEqual([{ name: 'Edited' }, 'Edited']);
  });

  it('sends a write that fits one of two managers with its URL', async () => {
    await deploy({}, {}, { others: { summaries: manager({ model: bookWith({}) }) } });
    expect((await request()).body).toEqual({ name: 'Edited' });
  });

  it('lets other writes pass one that is held back', async () => {
    const { tab } = await deploy({}, { url: '/v2/books' });
    tab.books.create({ name: 'New' });
    expect((await request()).line).toBe('POST /v2/books');
  });

  describe('with migrations,', () => {
    const next = { url: '/v2/books', model: bookWith({}, wired('title')) };
    const migrations = [
      { url: '/books', newUrl: '/v2/books' },
      { url: '/v2/books', convert: renaming },
    ];

    it('takes a write through each in turn', async () => {
      const { tab, entry } = await deploy({}, next, { migrations });
      const sent = await request();
      expect([sent.line, sent.body, entry.error, tab.books.peek(1).name]).toEqual([
        'PATCH /v2/books/1',
        { title: 'Edited' },
        undefined,
        'Edited',
      ]);
    });

    it('converts nothing twice, and nothing that was made since', async () => {
      const { tab } = await deploy({}, next, { migrations });
      await whileDown(tab, tab.books.create({ name: 'New' }));
      browser.close(tab);
      const { entityPool } = open(next, migrations);
      await until(() => entityPool.outbox.length);
      expect(entityPool.outbox.map(({ data }) => data)).toEqual([{ title: 'Edited' }, { title: 'New' }]);
    });

    it('keeps a write whole when its conversion throws', async () => {
      const convert = (data) => data.missing.name;
      const { tab, entry } = await deploy({}, {}, { migrations: [{ url: '/books', convert }] });
      expect([entry.error.code, entry.data, tab.logged[0].name]).toEqual([
        'config',
        { name: 'Edited' },
        'TypeError',
      ]);
    });

    it('leaves the writes of a later release to that release', async () => {
      const later = open({}, [{ url: '/books', convert: renaming }]);
      await whileDown(later, later.books.create({ name: 'New' }));
      browser.close(later);
      const { entityPool, sent } = open();
      await until(() => entityPool.outbox.length);
      expect([entityPool.outbox[0].error.message, sent()]).toEqual([jasmine.stringContaining('Reload'), []]);
    });

    it('answers no read with a record in the old spelling', async () => {
      const first = open();
      first.books.set({ id: 1, name: 'Emma' });
      await until(async () => (await stored('records')).length);
      browser.close(first);
      const tab = open({ model: next.model }, [{ url: '/books', convert: renaming }]);
      expect((await whileDown(tab, tab.books.get(1))).error.code).toBe('network');
    });

    it('refuses what is no migration', () => {
      for (const bad of [{}, [{ url: '/books' }], [null]])
        expectFailure(() => offline({ user: 'reader', migrations: bad }), 'config', 'migrations');
    });
  });
});
