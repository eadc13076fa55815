import angular from 'angular';
import { Book, createApp, ids, manager, watch, withAngularJs } from '../../support/app.js';

function start(settings, record = { id: 1, name: 'Emma', year: 1815 }) {
  const app = createApp({ books: manager(settings) });
  return { ...app, book: app.books.set(record) };
}

describe('saving', () => {
  it('sends the whole record as a PUT, without the defaults that the server never sent', () => {
    const { book, next } = start({}, { id: 0, name: 'Emma', unknown: [{ a: null }] });
    book.name = 'Persuasion';
    const call = watch(book.$save());
    expect(book.$saving).toBeTrue();
    const request = next('PUT /books/0');
    expect(request.body).toEqual({ id: 0, name: 'Persuasion', unknown: [{ a: null }] });
    request.respond(204);
    expect([call.value, book.$dirty, book.$saving, book.$new]).toEqual([book, false, false, false]);
  });

  it('takes the id 0 for that of a saved record, in a PATCH and a DELETE', () => {
    const { book, next, sent } = start({ patch: true }, { id: 0, name: 'Emma' });
    book.setData({ name: 'Persuasion' }).$save();
    next().respond(204);
    book.$delete();
    expect(sent()).toEqual(['PATCH /books/0', 'DELETE /books/0']);
  });

  it('refuses a shared object whose id was deleted, as the app may mean a new record', () => {
    const { book, sent } = start();
    delete book.id;
    const refused = watch(book.$save());
    expect([sent(), refused.error.code]).toEqual([[], 'bad-id']);
  });

  it('sends a changed nested object whole in a PATCH, and nothing when nothing changed', () => {
    const { book, next, sent } = start({ patch: true }, { id: 1, name: 'Emma', size: { w: 1, h: 2 } });
    book.$save();
    expect(sent()).toEqual([]);
    book.size.w = 5;
    book.$save();
    expect(next('PATCH /books/1').body).toEqual({ size: { w: 5, h: 2 } });
  });

  it('skips undefined and clears with null', () => {
    const { book, next } = start({}, { id: 1, name: 'Emma', year: 1815, size: { w: 1 } });
    Object.assign(book, { name: undefined, year: null });
    book.size.w = undefined;
    book.$save();
    expect(next().body).toEqual({ id: 1, name: 'Emma', year: null, size: { w: 1 } });
    next().respond(204);
    expect(book.name).toBeUndefined();
  });

  it('keeps what is typed during a save, and sends only that next', () => {
    const { book, next } = start({ patch: true });
    book.name = 'A';
    book.$save();
    book.name = 'AB';
    expect(next().body).toEqual({ name: 'A' });
    next().ok({ id: 1, name: 'A', rev: 2 });
    expect([book.name, book.rev, book.$dirty, book.$conflicts]).toEqual(['AB', 2, true, {}]);
    book.$save();
    expect(next().body).toEqual({ name: 'AB' });
  });

  it("takes the server's spelling of a value that was not typed over", () => {
    const { book, next } = start();
    book.name = ' a ';
    book.$save();
    next().ok({ id: 1, name: 'A' });
    expect([book.name, book.year, book.$dirty]).toEqual(['A', 1815, false]);
  });

  it('keeps a value that was typed back while its save and the echo travelled', () => {
    const { books, book, next } = start();
    book.name = 'A';
    book.$save();
    book.name = 'Emma';
    books.push({ type: 'set', data: { id: 1, name: 'A' } });
    next().respond(204);
    expect([book.name, book.$dirty, book.$conflicts]).toEqual(['Emma', true, {}]);
  });

  it('keeps a value that was typed back into a draft, over a reload during its save', () => {
    const { book, next } = start();
    const draft = book.$draft();
    draft.setData({ name: 'A' }).$save();
    draft.setData({ name: 'Emma' }).$reload();
    next('GET /books/1').ok({ id: 1, name: 'A', year: 1815 });
    next().respond(204);
    expect([book.name, draft.$changes()]).toEqual(['A', { name: 'Emma' }]);
  });

  it('queues and coalesces the saves of one record', () => {
    const { books, next, sent } = start({ patch: true });
    const book = books.build({ name: 'New' });
    book.$save();
    book.year = 1900;
    const calls = [watch(book.$save())];
    book.pages = 10;
    calls.push(watch(book.$save()));
    expect(next('POST /books').body).toEqual({ name: 'New', stores: [] });
    next().respond(201, { id: 7 });
    expect(next('PATCH /books/7').body).toEqual({ year: 1900, pages: 10 });
    next().respond(204);
    expect(sent().length).toBe(2);
    expect(calls.map((call) => call.value)).toEqual([book, book]);
    expect(books.peek(7)).toBe(book);
  });

  it('leaves the edits and the baseline alone when it fails', () => {
    const { book, next } = start();
    book.name = 'A';
    const call = watch(book.$save());
    next().drop();
    expect([call.error.code, book.$error, book.$changes()]).toEqual(['network', call.error, { name: 'A' }]);
  });

  it('loads a partial record whole before a PUT', () => {
    const { book, next } = start({ summaries: true }, { id: 1, name: 'Emma' });
    book.name = 'A';
    book.$save();
    next('GET /books/1').ok({ id: 1, name: 'Emma', body: 'long' });
    expect(next('PUT /books/1').body).toEqual({ id: 1, name: 'A', body: 'long' });
  });

  it('loads a partial record before a PATCH that replaces an object or an array, and no other', () => {
    const summary = { id: 1, size: { w: 1 } };
    const detail = { id: 1, size: { w: 1, h: 2 }, tagIds: [1] };
    const edited = (data) => {
      const { book, next } = start({ summaries: true, patch: true }, summary);
      return { next, call: watch(book.setData(data).$save()) };
    };
    expect(edited({ name: 'A' }).next().line).toBe('PATCH /books/1');
    const [nested, array] = [edited({ size: { w: 5 } }), edited({ tagIds: [9] })];
    for (const { next } of [nested, array]) next('GET /books/1').ok(detail);
    expect([nested.next().body, array.call.error.code]).toEqual([{ size: { w: 5, h: 2 } }, 'conflict']);
  });

  it('takes no unseen field of a partial record for a conflict with its draft', () => {
    const { book, next } = start({ summaries: true }, { id: 1, name: 'Emma' });
    book.$draft().setData({ body: 'mine' }).$save();
    next('GET /books/1').ok({ id: 1, name: 'Emma', body: 'old' });
    expect(next('PUT /books/1').body).toEqual({ id: 1, name: 'Emma', body: 'mine' });
  });

  it('loads before a PUT when the create answered with the id alone', () => {
    const { books, next } = start();
    const call = watch(books.create({ name: 'New' }));
    next().respond(201, { id: 7 });
    call.value.$save();
    next('GET /books/7').ok({ id: 7, name: 'New', stores: [], owner: 3 });
    expect(next('PUT /books/7').body.owner).toBe(3);
  });

  it('refuses to overwrite a known conflict until it is resolved', () => {
    const { books, book, next, sent } = start();
    book.name = 'mine';
    books.set({ id: 1, name: 'theirs' });
    const call = watch(book.$save());
    expect(sent()).toEqual([]);
    expect(call.error.code).toBe('conflict');
    book.$resolve('name', 'mine').$save();
    expect(next().body.name).toBe('mine');
  });

  it('asks again when news that came during the save disagrees with its reply', () => {
    const { books, book, next } = start({ patch: true });
    book.name = 'mine';
    book.$save();
    books.push({ type: 'set', data: { id: 1, name: 'theirs' } });
    next('PATCH /books/1').ok({ id: 1, name: 'mine' });
    next('GET /books/1').ok({ id: 1, name: 'mine', year: 1815 });
    expect([book.name, book.$dirty]).toEqual(['mine', false]);
  });

  it('is not undone by a read that began before it ended', () => {
    const { book, next } = start();
    book.name = 'A';
    book.$save();
    book.$reload();
    next('PUT /books/1').respond(204);
    next('GET /books/1').ok({ id: 1, name: 'Emma', year: 1816 });
    expect([book.name, book.year]).toEqual(['A', 1816]);
  });

  it('updates rather than creates when a draft of a new record is saved after it', () => {
    const { books, next } = start({ patch: true });
    const book = books.build({ name: 'New' });
    const draft = book.$draft();
    book.$save();
    next().respond(201, { id: 7 });
    draft.setData({ name: 'Later' }).$save();
    expect(next('PATCH /books/7').body).toEqual({ name: 'Later' });
  });

  it('is not undone by the late reply of a custom write, and nor is a delete', () => {
    const { books, book, next } = start({ patch: true });
    const like = () => books.request({ method: 'POST', id: 1, path: 'like', as: 'entity' });
    like();
    book.setData({ name: 'Saved' }).$save();
    next('PATCH /books/1').respond(204);
    next('POST /books/1/like').ok({ id: 1, name: 'Emma', likes: 1 });
    expect([book.name, book.likes]).toEqual(['Saved', 1]);
    next('GET /books/1').ok({ id: 1, name: 'Saved', likes: 1 });

    like();
    book.$delete();
    next('DELETE /books/1').respond(204);
    next().ok({ id: 1, likes: 2 });
    expect(books.peekAll()).toEqual([]);
  });

  it('takes over an entity that was made without a manager', () => {
    const { books, next } = start();
    const book = Book.from({ name: 'New' });
    books.save(book);
    expect(next('POST /books').body).toEqual({ name: 'New', stores: [] });
    next().respond(201, { id: 7, name: 'New', stores: [] });
    expect(books.peek(7)).toBe(book);
  });

  withAngularJs.it('creates a duplicate from a copy whose id was removed', () => {
    const { book, next } = start();
    const copy = angular.copy(book);
    delete copy.id;
    copy.$save();
    next('POST /books').respond(201, { id: 2 });
    expect([copy.id, copy.name, book.id]).toEqual([2, 'Emma', 1]);
  });

  it("refuses another manager's entity and a plain object", () => {
    const { a, b, digest } = createApp({ a: manager(), b: manager() });
    const calls = [watch(a.save(b.set({ id: 1 }))), watch(a.save({ id: 1 }))];
    digest();
    expect(calls.map((call) => call.error.code)).toEqual(['config', 'config']);
  });

  describe('when the echo of a create beats its reply', () => {
    it('holds a push back', () => {
      const { books, next } = createApp();
      const list = books.list();
      next().ok([]);
      const book = books.build({ name: 'New' });
      book.$save();
      books.push({ type: 'set', data: { id: 7, name: 'New' } });
      expect(books.peekAll()).toEqual([]);
      next().respond(201, { id: 7 });
      expect(list.length).toBe(1);
      expect(list[0]).toBe(book);
    });

    it('replaces the object that a list made, and keeps what was typed into it', () => {
      const { books, next } = createApp();
      const book = books.build({ name: 'New' });
      book.$save();
      const list = books.list();
      next('GET /books').ok([{ id: 7, name: 'New', stores: [], year: 1 }]);
      list[0].year = 2;
      next().respond(201, { id: 7 });
      expect(list.length).toBe(1);
      expect(list[0]).toBe(book);
      expect(book.$changes()).toEqual({ year: 2 });
    });
  });

  describe('with conditional', () => {
    function edited() {
      const app = createApp({ books: manager({ conditional: true }) });
      const book = app.books.one(1);
      app.next().ok({ id: 1, name: 'Emma', year: 1815 }, { ETag: '"1"' });
      book.name = 'mine';
      return { ...app, book, call: watch(book.$save()) };
    }

    it('sends the latest ETag', () => {
      const { book, next } = edited();
      expect(next().headers['If-Match']).toBe('"1"');
      next().respond(204, '', { ETag: '"2"' });
      book.$delete();
      expect(next().headers['If-Match']).toBe('"2"');
    });

    it('takes no ETag from a reply that a later version has overtaken', () => {
      const { books, book, next } = start({ conditional: true, version: 'rev' }, { id: 1, rev: 1 });
      books.query();
      book.$save();
      next('GET /books').ok([{ id: 1, rev: 2 }]);
      next('GET /books/1').ok({ id: 1, rev: 1 }, { ETag: '"1"' });
      next('GET /books/1').ok({ id: 1, rev: 2 }, { ETag: '"2"' });
      expect(next('PUT /books/1').headers['If-Match']).toBe('"2"');
    });

    it('takes none from the reply to a save either', () => {
      const { books, book, next } = start({ conditional: true, version: 'rev' }, { id: 1, rev: 1 });
      book.$save();
      next().ok({ id: 1, rev: 1 }, { ETag: '"1"' });
      books.push({ type: 'set', data: { id: 1, rev: 3 } });
      next('PUT /books/1').ok({ id: 1, rev: 2 }, { ETag: '"2"' });
      book.$save();
      expect(next().line).toBe('GET /books/1');
    });

    it('merges after a 412 and tries once more', () => {
      const { next, call } = edited();
      next().respond(412);
      next('GET /books/1').ok({ id: 1, name: 'Emma', year: 1816 }, { ETag: '"2"' });
      expect([next().headers['If-Match'], next().body]).toEqual(['"2"', { id: 1, name: 'mine', year: 1816 }]);
      next().respond(412);
      expect(call.error.code).toBe('conflict');
    });

    it('rejects after a 412 when the changes overlap', () => {
      const { book, next, call, open } = edited();
      next().respond(412);
      next().ok({ id: 1, name: 'theirs' }, { ETag: '"2"' });
      expect([call.error.code, open()]).toEqual(['conflict', []]);
      expect(book.$conflicts).toEqual({ name: { base: 'Emma', mine: 'mine', theirs: 'theirs' } });
    });

    it('trusts no ETag that other data has come after, or overtaken', () => {
      const { books, book, next } = edited();
      next().respond(204, '', { ETag: '"2"' });
      books.push({ type: 'set', data: { id: 1, year: 1 } });
      book.$save();
      const overtaken = next('GET /books/1');
      books.push({ type: 'set', data: { id: 1, year: 2 } });
      overtaken.ok({ id: 1, name: 'mine', year: 3 }, { ETag: '"3"' });
      next('GET /books/1').ok({ id: 1, name: 'mine', year: 4 }, { ETag: '"4"' });
      expect([next().headers['If-Match'], next().body.year]).toEqual(['"4"', 4]);
    });

    it('never saves without an ETag', () => {
      const { book, next } = start({ conditional: true });
      const call = watch(book.$save());
      next('GET /books/1').ok({ id: 1 });
      expect(call.error.message).toContain('CORS');
    });
  });

  describe('with version', () => {
    describe('and a later one in a part of the record', () => {
      function lag() {
        const app = createApp({ books: manager({ version: 'rev' }) });
        const book = app.books.set({ id: 1, rev: 1, name: 'Emma', note: 'old' });
        app.books.push({ type: 'set', data: { id: 1, rev: 3, name: 'Emma' } });
        book.name = 'Mine';
        return { ...app, book };
      }

      it('loads the rest before a PUT, or the server would take old fields for new', () => {
        const { book, next } = lag();
        book.$save();
        next('GET /books/1').ok({ id: 1, rev: 3, name: 'Emma', note: 'new' });
        const put = next();
        expect(put.body).toEqual({ id: 1, rev: 3, name: 'Mine', note: 'new' });
        put.ok({ rev: 4 });
        book.$save();
        expect(next().method).toBe('PUT');
      });

      it('counts the short reply to a PATCH as such a part', () => {
        const { books, next } = createApp({ books: manager({ version: 'rev' }) });
        const book = books.set({ id: 1, rev: 1, note: 'old' });
        book.setData({ name: 'Mine' }).$save({ patch: true });
        next().ok({ id: 1, rev: 3 });
        book.$save();
        expect(next().method).toBe('GET');
      });

      it('sends a PATCH at once, and needs no load after a whole reply', () => {
        const { book, next } = lag();
        book.$save({ patch: true });
        next('PATCH /books/1').ok({ id: 1, rev: 4, name: 'Mine', note: 'new' });
        book.$save();
        expect(next().method).toBe('PUT');
      });
    });

    it('keeps the later version, whichever arrives last', () => {
      const { books, book, next } = start({ version: 'rev' }, { id: 1, rev: 3, name: 'three' });
      book.$reload();
      books.push({ type: 'set', data: { id: 1, rev: 5, name: 'five' } });
      next().ok({ id: 1, rev: 4, name: 'four' });
      books.push({ type: 'set', data: { id: 1, rev: 2, name: 'two' } });
      expect([book.rev, book.name]).toEqual([5, 'five']);

      book.$reload();
      books.push({ type: 'set', data: { id: 1, rev: 6, name: 'six' } });
      next().ok({ id: 1, rev: 10, name: 'ten' });
      expect(book.name).toBe('ten');
    });

    it('orders timestamps by their instant', () => {
      const { books, book } = start({ version: 'at' }, { id: 1, at: '2020-01-01T10:00:00Z', name: 'late' });
      books.set({ id: 1, at: '2020-01-01T11:00:00+02:00', name: 'early' });
      expect(book.name).toBe('late');
    });
  });
});

describe('deleting', () => {
  function listed(settings) {
    const app = createApp({ books: manager(settings) });
    const list = app.books.list();
    app.next().ok([{ id: 0 }, { id: 1 }, { id: 2 }]);
    return { ...app, list, book: list[1] };
  }

  it('removes the record from the pool and its lists when the server has agreed', () => {
    const { books, list, next } = listed();
    const [book] = list;
    books.delete(0);
    expect(list.length).toBe(3);
    next('DELETE /books/0').respond(204);
    expect([ids(list), books.peek(0), book.$deleted]).toEqual([[1, 2], undefined, true]);
  });

  it('is not undone by late replies', () => {
    const { books, book, list, next, logged } = listed();
    const read = watch(book.$reload());
    books.query();
    book.$delete();
    next('DELETE /books/1').respond(204);
    next('GET /books/1').ok({ id: 1 });
    next('GET /books').ok([{ id: 0 }, { id: 1 }]);
    expect([ids(list), books.peek(1), read.value.$deleted, logged]).toEqual([[0], undefined, true, []]);
  });

  it('asks the server before a push revives it, as ids can be reused', () => {
    const { books, book, list, next } = listed();
    book.$delete();
    next().respond(204);
    books.push({ type: 'set', data: { id: 1, name: 'late' } });
    next('GET /books/1').respond(404);
    expect(ids(list)).toEqual([0, 2]);

    books.push({ type: 'set', data: { id: 1, name: 'reused' } });
    next('GET /books/1').ok({ id: 1, name: 'reused' });
    expect(ids(list)).toEqual([0, 2, 1]);
    expect(list[2]).not.toBe(book);
  });

  it('puts a refused optimistic delete back in its place, even across a reload', () => {
    const { books, book, list, next } = listed();
    const call = watch(book.$delete({ optimistic: true }));
    expect([ids(list), book.$deleted]).toEqual([[0, 2], true]);
    books.query();
    next('GET /books').ok([{ id: 0 }, { id: 1 }, { id: 2 }, { id: 3 }]);
    expect(ids(list)).toEqual([0, 2, 3]);
    next().respond(403);
    expect([ids(list), book.$deleted, call.error.status]).toEqual([[0, 1, 2, 3], false, 403]);
  });

  it('stays in lists until their next load with keepInLists', () => {
    const { books, book, list, next } = listed();
    book.$delete({ keepInLists: true });
    next().respond(204);
    expect([ids(list), book.$deleted, books.peek(1)]).toEqual([[0, 1, 2], true, undefined]);
    list.$reload();
    next().ok([{ id: 0 }, { id: 2 }]);
    expect(ids(list)).toEqual([0, 2]);
  });

  it('leaves with that load even if the reply is older than the delete', () => {
    const { book, list, next } = listed();
    list.$reload();
    const reload = next();
    book.$delete({ keepInLists: true });
    next('DELETE /books/1').respond(204);
    reload.ok([{ id: 0 }, { id: 1 }, { id: 2 }]);
    expect(ids(list)).toEqual([0, 2]);
  });

  it('sends nothing for a record that was never saved', () => {
    const { books, sent } = createApp();
    const calls = [undefined, null, ''].map((id) => watch(books.build({ id }).$delete({ optimistic: true })));
    expect(sent()).toEqual([]);
    expect(calls.map((call) => call.error.code)).toEqual(['bad-id', 'bad-id', 'bad-id']);
  });

  it('waits for a create in flight, and refuses a save after it', () => {
    const { books, next, open } = createApp();
    const book = books.build();
    book.$save();
    book.$delete();
    const late = watch(book.$save());
    next().respond(201, { id: 7 });
    next('DELETE /books/7').respond(204);
    expect([late.error.code, open()]).toEqual(['not-found', []]);
  });
});
