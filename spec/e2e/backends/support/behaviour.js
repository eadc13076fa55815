// What an app expects of any server. After each write, the server's own store must hold exactly the edit.
import { generateManager } from './generator.js';
import { useBackEnd } from './harness.js';
import { ODD_IDS } from './servers.js';

const ODD_TEXT = `<b>"Ünï'cödé"</b> & 100% \\ 本 📚\n$1 {{x}} ;--`;
/** A browser turns the line ends in a form into CRLF. */
const ONE_ODD_LINE = ODD_TEXT.replace('\n', ' ');

const newBook = (fields) => ({
  ...{ publishedOn: null, price: 10, inPrint: true, meta: {}, cover: null, author: null, tags: [] },
  ...fields,
});

function describeReads({ params, batch = true }, { inShop, requests }, itCan) {
  itCan('pages', 'pages to the end', async () => {
    const steps = await inShop(async ({ books }) => {
      const list = await books.query();
      const steps = [[list.length, list.$total]];
      while (list.$hasMore) steps.push([(await list.$more()).length, list.$total]);
      return steps;
    });
    expect(steps).toEqual([2, 4, 5].map((length) => [length, 5]));
    expect(requests.length).toBe(3);
  });

  it('filters and sorts, on every page', async () => {
    const names = await inShop(async ({ books }, { sorted, outOfPrint }) => {
      const lists = [await books.loadAll(sorted), await books.loadAll(outOfPrint)];
      return lists.map((list) => list.map((book) => book.name));
    }, params);
    expect(names).toEqual([['Sanditon', 'Persuasion', 'Lady Susan', 'Emma'], ['Sanditon']]);
  });

  it('gets a record with its day, decimal and relation', async () => {
    const result = await inShop(async ({ books }) => {
      const book = await books.get('1', { include: 'author' });
      const missing = await books.get(99).catch((error) => error.code);
      return [book.name, book.publishedOn.toDateString(), book.price, book.author.name, book.$dirty, missing];
    });
    expect(result).toEqual(['Emma', 'Sat Dec 23 1815', 12.5, 'Jane Austen', false, 'not-found']);
  });

  it('loads the other side of a relation', async () => {
    const names = await inShop(async ({ authors }) => {
      const author = await authors.get(1, { include: 'books' });
      return author.books.map((book) => book.name).sort();
    });
    expect(names).toEqual(['Emma', 'Lady Susan', 'Persuasion', 'Sanditon']);
  });

  itCan('batch', 'gets several records in one request', async () => {
    const names = await inShop(async ({ open }, batch) => {
      const found = await open({ books: { batch } }).books.getMany([5, 3]);
      return found.map((book) => book.name);
    }, batch);
    expect(names).toEqual(['Lady Susan', 'Sanditon']);
    expect(requests.length).toBe(1);
  });
}

function describeWrites({ params, guard, oddIds = ODD_IDS }, backEnd, itCan) {
  const { inShop, expectChange } = backEnd;

  it("creates a record, and then knows the server's defaults", async () => {
    const [id, price] = await inShop(async ({ books }) => {
      const { author } = await books.get(1);
      const { id } = await books.create({
        name: 'The Watsons',
        inPrint: true,
        publishedOn: new Date(1871, 2, 1),
        author,
      });
      return [id, (await books.get(id)).price];
    });
    expect(price).toBe(10);
    await expectChange(({ books }) => {
      books[id] = newBook({ name: 'The Watsons', publishedOn: '1871-03-01', author: 1 });
    });
  });

  for (const method of ['put', 'patch']) {
    itCan(method, `saves edits with a ${method.toUpperCase()}, twice`, async () => {
      const isDirty = await inShop(async ({ open }, patch) => {
        const book = await open({ books: { patch } }).books.get(1);
        await Object.assign(book, { price: 7.25, publishedOn: new Date(1816, 0, 31) }).$save();
        await Object.assign(book, { inPrint: false }).$save();
        return book.$dirty;
      }, method === 'patch');
      expect(isDirty).toBe(false);
      await expectChange(({ books }) => {
        Object.assign(books[1], { price: 7.25, publishedOn: '1816-01-31', inPrint: false });
      });
    });
  }

  it('clears a field', async () => {
    await inShop(async ({ books }) => Object.assign(await books.get(1), { publishedOn: null }).$save());
    await expectChange(({ books }) => (books[1].publishedOn = null));
  });

  itCan('nested', 'fills an empty object', async () => {
    const wasDirty = await inShop(async ({ books }) => {
      const book = await books.get(1);
      book.meta.color = 'red';
      const wasDirty = book.$dirty;
      await book.$save();
      return wasDirty;
    });
    expect(wasDirty).toBe(true);
    await expectChange(({ books }) => (books[1].meta = { color: 'red' }));
  });

  it('deletes a record', async () => {
    await inShop(async ({ books }) => (await books.get(5)).$delete());
    await expectChange(({ books }) => delete books[5]);
  });

  itCan('fieldErrors', 'files a refusal under its field, and keeps the edit', async () => {
    const result = await inShop(async ({ books }) => {
      const book = Object.assign(await books.get(1), { name: '', price: 3 });
      return book.$save().catch(({ code }) => [code, book.$errors, book.price]);
    });
    expect(result).toEqual(['invalid', { name: [jasmine.any(String)] }, 3]);
    await expectChange();
  });

  /** Loads book 1, lets someone else rename it, and then saves some edits. */
  async function saveAfterRename(settings, edits) {
    await inShop(async ({ open }, books) => {
      globalThis.heldBook = await open({ books }).books.get(1);
    }, settings);
    await backEnd.store.rename(1, 'Emma, revised');
    return inShop(async (_shop, edits) => {
      const saving = Object.assign(globalThis.heldBook, edits).$save();
      return saving.then(() => 'saved').catch((error) => error.code);
    }, edits);
  }

  itCan('patch', "leaves someone else's change to another field", async () => {
    expect(await saveAfterRename({ patch: true }, { price: 3 })).toBe('saved');
    await expectChange(({ books }) => Object.assign(books[1], { name: 'Emma, revised', price: 3 }));
  });

  itCan('guard', "saves over someone else's change only once the conflict is resolved", async () => {
    expect(await saveAfterRename(guard, { name: 'Emma II' })).toBe('conflict');
    await expectChange(({ books }) => (books[1].name = 'Emma, revised'));
    await inShop(async () => (await globalThis.heldBook.$reload()).$resolve('name', 'mine').$save());
    await expectChange(({ books }) => (books[1].name = 'Emma II'));
  });

  it('loses nothing in a PUT of a record that was read in part', async () => {
    const priceInPart = await inShop(async ({ open }, names) => {
      const [book] = await open({ books: { patch: false } }).books.query(names);
      const { price = 'unknown' } = book;
      await Object.assign(book, { name: 'Emma II' }).$save();
      return price;
    }, params.names);
    expect(priceInPart).toBe('unknown');
    await expectChange(({ books }) => (books[1].name = 'Emma II'));
  });

  it('keeps odd text as it is', async () => {
    const name = await inShop(async ({ books, open }, name) => {
      await Object.assign(await books.get(1), { name }).$save();
      return (await open().books.get(1)).name;
    }, ODD_TEXT);
    expect(name).toBe(ODD_TEXT);
    await expectChange(({ books }) => (books[1].name = ODD_TEXT));
  });

  itCan('textIds', 'creates, gets, saves and deletes records with odd ids', async () => {
    await inShop(async ({ books, shelves, open }, ids) => {
      // Any read gives Django's cookie.
      await books.get(1);
      for (const id of ids) await shelves.create({ id, name: 'new' });
      for (const id of ids)
        await Object.assign(await open().shelves.get(id), { name: `shelf ${id}` }).$save();
    }, oddIds);
    await expectChange(({ shelves }) => oddIds.forEach((id) => (shelves[id] = { name: `shelf ${id}` })));
    await inShop(async ({ shelves }, ids) => {
      for (const id of ids) await shelves.delete(id);
    }, oddIds);
    await expectChange();
  });
}

function describeRelations({ inShop, expectChange }, itCan) {
  it('changes, clears and sets a to-one relation', async () => {
    for (const author of [2, null, 1]) {
      await inShop(async ({ books, authors }, id) => {
        const book = await books.get(1);
        book.author = id && (await authors.get(id));
        await book.$save();
      }, author);
      await expectChange(({ books }) => (books[1].author = author));
    }
  });

  it('moves a record through the other side of its relation', async () => {
    await inShop(async ({ books, authors }) => {
      const [book, author] = [await books.get(1), await authors.get(2, { include: 'books' })];
      author.books.push(book);
      await book.$save();
    });
    await expectChange(({ books }) => (books[1].author = 2));
  });

  it('relates to a record that was new when it was assigned', async () => {
    const id = await inShop(async ({ books, authors }) => {
      const book = await books.get(1);
      book.author = authors.build({ name: 'Mary Shelley' });
      await book.author.$save();
      return (await book.$save()).author.id;
    });
    await expectChange(({ books, authors }) => {
      authors[id] = { name: 'Mary Shelley' };
      books[1].author = Number(id) || id;
    });
  });

  itCan('toMany', 'changes, clears and sets a to-many relation', async () => {
    await inShop(async ({ books, tags }) => {
      const book = await books.get(1);
      book.tags.splice(0, 1, await tags.get(3));
      await book.$save();
    });
    await expectChange(({ books }) => (books[1].tags = [2, 3]));
    for (const tags of [[], [1]]) {
      await inShop(async ({ books }, tags) => Object.assign(await books.get(1), { tags }).$save(), tags);
      await expectChange(({ books }) => (books[1].tags = tags));
    }
  });
}

function describeUploads({ inShop, expectChange }) {
  it('uploads a file with a new record', async () => {
    const id = await inShop(async ({ books }, name) => {
      const { author } = await books.get(1);
      const cover = new File(['new 本'], 'watsons.txt');
      const fields = {
        name,
        author,
        tags: [2, 3],
        inPrint: false,
        meta: { color: 'red' },
        publishedOn: new Date(1871, 2, 1),
      };
      return (await books.create({ ...fields, cover })).id;
    }, ONE_ODD_LINE);
    await expectChange(({ books }) => {
      const fields = {
        author: 1,
        tags: [2, 3],
        inPrint: false,
        meta: { color: 'red' },
        publishedOn: '1871-03-01',
      };
      books[id] = newBook({ name: ONE_ODD_LINE, ...fields, cover: 'new 本' });
    });
  });

  it('uploads a file with an edit, and keeps it through a PUT', async () => {
    const result = await inShop(async ({ books }) => {
      const book = await books.get(1);
      await Object.assign(book, {
        cover: new File(['first'], 'emma.txt'),
        publishedOn: null,
        tags: [2],
      }).$save();
      const result = [book.cover, book.$dirty];
      await Object.assign(book, { price: 3 }).$save({ patch: false });
      return result;
    });
    expect(result).toEqual([jasmine.stringMatching(/covers\/emma.*txt/), false]);
    await expectChange(({ books }) =>
      Object.assign(books[1], { cover: 'first', publishedOn: null, tags: [2], price: 3 }),
    );
  });

  it('uploads a file in a PUT that empties the relations', async () => {
    await inShop(async ({ books }) => {
      const edits = { cover: new Blob(['second']), author: null, tags: [] };
      await Object.assign(await books.get(1), edits).$save({ patch: false });
    });
    await expectChange(({ books }) => Object.assign(books[1], { cover: 'second', author: null, tags: [] }));
  });
}

function describeSaveAll({ bulkPath = 'bulk', cannot }, { inShop, expectChange, requests }, itCan) {
  it('saves several records, of which one is refused', async () => {
    const failed = await inShop(async ({ books }) => {
      const [first, second, third] = await Promise.all([1, 2, 3].map((id) => books.get(id)));
      const edited = [first.setData({ price: 1 }), second.setData({ name: '' }), third.setData({ price: 3 })];
      const { failures } = await books.saveAll(edited).catch((error) => error);
      return failures.map(({ entity, error }) => [`${entity.id}`, error.code]);
    });
    expect(failed).toEqual([['2', 'invalid']]);
    await expectChange(({ books }) => [1, 3].forEach((id) => (books[id].price = id)));
  });

  itCan(
    cannot.bulk ? 'bulk' : 'rowErrors',
    'files the refusal of a request for several records under its row',
    async () => {
      const errors = await inShop(async ({ books }, path) => {
        const { author } = await books.get(1);
        const added = ['A', ''].map((name) => books.build({ name, author, publishedOn: null }));
        return books.saveAll(added, { path, method: 'POST' }).catch(() => added.map((book) => book.$errors));
      }, bulkPath);
      expect(errors).toEqual([{}, { name: [jasmine.any(String)] }]);
      await expectChange();
    },
  );

  itCan('bulk', 'creates several records in one request', async () => {
    const ids = await inShop(async ({ books }, path) => {
      const { author } = await books.get(1);
      const added = ['A', 'B'].map((name) => books.build({ name, author, inPrint: true, publishedOn: null }));
      await books.saveAll(added, { path, method: 'POST' });
      return added.map((book) => !book.$dirty && books.peek(book.id) === book && book.id);
    }, bulkPath);
    expect(requests.length).toBe(2);
    await expectChange(({ books }) => {
      books[ids[0]] = newBook({ name: 'A', author: 1 });
      books[ids[1]] = newBook({ name: 'B', author: 1 });
    });
  });
}

function describeGenerator({ shop, generated }, backEnd) {
  it('gives the generator a reply from which it writes a manager that works, over fetch', async () => {
    const url = (shop.settings?.baseUrl ?? '/api') + (shop.urls?.books ?? '/books');
    const { dialect, script } = await generateManager(backEnd.origin, url);
    expect(dialect).toBe(generated);

    await backEnd.addScript(script);
    const count = await backEnd.inShop(async ({ library }) => {
      const { books } = library.createPool({
        managers: { books: globalThis.generated.BookManager },
      }).managers;
      const list = await books.loadAll();
      const [renamed, deleted] = ['Persuasion', 'Lady Susan'].map((name) =>
        list.find((book) => book.name === name),
      );
      await Object.assign(renamed, { name: 'The Elliots' }).$save();
      await deleted.$delete();
      return list.length;
    });
    expect(count).toBe(4);
    await backEnd.expectChange(({ books }) => {
      books[2].name = 'The Elliots';
      delete books[5];
    });
  });
}

/** Adds the specs that every server must pass to the current suite, and gives its back end for further ones. */
export function describeBehaviour(server) {
  const backEnd = useBackEnd(server.start, server.shop);
  const itCan = (ability, ...spec) => server.cannot[ability] || it(...spec);

  describeReads(server, backEnd, itCan);
  describeWrites(server, backEnd, itCan);
  describeRelations(backEnd, itCan);
  if (!server.cannot.upload) describeUploads(backEnd);
  describeSaveAll(server, backEnd, itCan);
  describeGenerator(server, backEnd);
  return backEnd;
}
