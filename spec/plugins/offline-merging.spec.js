import { offline } from 'angularjs-entity-pool';
import { manager } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

const rows = (first, second) => [
  { id: 1, quantity: first },
  { id: 2, quantity: second },
];
const BOOK = { id: 1, place: { room: 'A', shelf: 1, slot: 1 }, stores: rows(1, 1) };

describe('offline, when a queued save meets a 412,', () => {
  const browser = useOfflineTabs();
  const { until, request, ended, whileDown, delivery } = browser;

  /** Queues a save after each edit, and has the server answer the first with 412 and then with `theirs`. */
  async function meet(theirs, ...edits) {
    const plugins = [offline({ user: 'reader', database: browser.name })];
    const tab = browser.open({ books: manager({ patch: true, conditional: true, plugins }) });
    const book = tab.books.one(1);
    tab.next().ok(BOOK, { ETag: '"1"' });
    for (const edit of edits) {
      edit(book);
      await whileDown(tab, book.$save());
    }
    (await delivery()).respond(412);
    (await request('GET /books/1')).ok({ ...BOOK, ...theirs }, { ETag: '"2"' });
    return { tab, book };
  }

  it('merges changes to one nested object, and to different rows', async () => {
    const theirs = { place: { ...BOOK.place, shelf: 2 }, stores: rows(1, 9) };
    const { book } = await meet(theirs, (book) => {
      book.place.room = 'B';
      book.stores[0].quantity = 5;
    });
    const merged = { place: { room: 'B', shelf: 2, slot: 1 }, stores: rows(5, 9) };
    const again = await request();
    expect([again.body, book.$conflicts]).toEqual([merged, {}]);
    again.respond(204);
    await until(() => !book.$queued);
    expect([book.toJSON(), book.$dirty]).toEqual([{ id: 1, ...merged }, false]);
  });

  it('repeats the merged request, with its own key, when the reply to it is lost', async () => {
    const { tab } = await meet({ place: { ...BOOK.place, shelf: 2 } }, (book) => (book.place.room = 'B'));
    const merged = await request();
    merged.drop();
    const repeat = await delivery();
    expect([repeat.body, repeat.headers]).toEqual([merged.body, merged.headers]);
    expect(merged.headers['Idempotency-Key']).not.toBe(tab.requests[1].headers['Idempotency-Key']);
  });

  it("keeps the other's change through a second save of the same object", async () => {
    const { tab, book } = await meet(
      { place: { ...BOOK.place, shelf: 2 } },
      (book) => (book.place.room = 'B'),
      (book) => (book.place.slot = 3),
    );
    let [held, version] = [{ ...BOOK, place: { ...BOOK.place, shelf: 2 } }, 2];
    await until(() => {
      for (const { method, body, headers, ok, respond } of tab.open()) {
        if (method === 'PATCH' && headers['If-Match'] !== `"${version}"`) return respond(412);
        if (method === 'PATCH') [held, version] = [{ ...held, ...body }, version + 1];
        ok(held, { ETag: `"${version}"` });
      }
      return !book.$queued;
    });
    const place = { room: 'B', shelf: 2, slot: 3 };
    expect([held.place, book.place, book.$dirty]).toEqual([place, place, false]);
  });

  describe('and one nested value conflicts,', () => {
    async function conflict() {
      const met = await meet({ place: { room: 'C', shelf: 2, slot: 1 } }, (book) => (book.place.room = 'B'));
      await until(() => met.book.$error);
      return met;
    }

    it("names that value, and keeps the other's further changes when it is resolved", async () => {
      const { book } = await conflict();
      expect(book.$conflicts).toEqual({ 'place.room': { base: 'A', mine: 'B', theirs: 'C' } });
      book.$resolve('place.room', 'mine').$save();
      expect((await request()).body).toEqual({ place: { room: 'B', shelf: 2, slot: 1 } });
    });

    it("goes back to the other's values when the write is discarded", async () => {
      const { tab, book } = await conflict();
      await ended(tab.entityPool.outbox[0].discard());
      expect([book.place.room, book.$dirty, book.$conflicts]).toEqual(['C', false, {}]);
    });
  });
});

describe('offline, when another user has changed a nested object of which a queued save has an edit,', () => {
  const browser = useOfflineTabs();
  const { request, whileDown, delivery } = browser;
  const theirs = { ...BOOK, name: 'Emma', place: { ...BOOK.place, shelf: 2 } };
  const merged = { room: 'B', shelf: 2, slot: 1 };

  /** Queues a PATCH of the name, and behind it a save of the room. */
  async function queue(options) {
    const plugins = [offline({ user: 'reader', database: browser.name })];
    const tab = browser.open({ books: manager({ patch: true, version: 'rev', plugins }) });
    const book = tab.books.one(1);
    tab.next().ok({ ...BOOK, rev: 1 });
    book.name = 'Emma';
    await whileDown(tab, book.$save());
    book.place.room = 'B';
    await whileDown(tab, book.$save(options));
  }

  it('keeps what the reply to an earlier save has shown of that', async () => {
    await queue();
    (await delivery()).ok({ ...theirs, rev: 3 });
    expect((await request('PATCH /books/1')).body).toEqual({ place: merged });
  });

  it('keeps what the read before a PUT has shown of that, though the user has a conflict', async () => {
    await queue({ patch: false });
    (await delivery()).ok({ id: 1, rev: 3 }, { ETag: '"3"' });
    let next;
    while ((next = await request()).method === 'GET')
      next.ok({ ...theirs, rev: 3, place: { ...theirs.place, room: 'C' } });
    expect(next.body.place).toEqual(merged);
  });
});
