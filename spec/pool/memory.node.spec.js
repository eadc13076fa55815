import { createPlugin, createPool, Entity, EntityManager, field } from 'angularjs-entity-pool';

/** Managers with a server that answers at once. Only Node can force a collection. */
function start(answer, plugins) {
  class Book extends Entity {
    static fields = { author: field.one('authors') };
  }
  class Author extends Entity {
    static fields = { books: field.many('books', { inverse: 'author' }) };
  }
  const managers = {
    books: EntityManager.extend({ model: Book, url: '/books' }),
    authors: EntityManager.extend({ model: Author, url: '/authors' }),
  };
  const fetch = async (address) => {
    const { searchParams } = new URL(address, 'http://localhost');
    const params = { from: Number(searchParams.get('from')) };
    return Response.json(answer({ params }));
  };
  return createPool({ managers, fetch, defaults: { retain: 100, plugins } }).managers;
}

async function collect() {
  for (let round = 0; round < 20; round++) {
    await new Promise((resume) => setTimeout(resume, 1));
    if (round % 5 === 4) globalThis.gc();
  }
}

const range = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);

describe('past retain', () => {
  it('clean records are released, and held, edited and queued ones keep their identity', async () => {
    const queue = createPlugin((hooks) => hooks.handleWrites(async (write) => void hooks.restore(write)));
    const { books } = start(() => {}, [queue]);
    const held = books.set({ id: 'held' });
    books.set({ id: 'edited' }).name = 'typed';
    await books.set({ id: 'queued' }).$save();
    for (const id of range(5000)) books.set({ id });
    await collect();

    expect(books.peekAll().length).toBeLessThan(110);
    expect([books.peek(0), books.peek(4999).id]).toEqual([undefined, 4999]);
    expect(books.set({ id: 'held', name: 'new' })).toBe(held);
    expect([books.peek('edited').name, books.peek('queued').$queued]).toEqual(['typed', true]);
  });

  it('a record that is edited late is kept once it is seen to be dirty', async () => {
    const { books } = start();
    const holder = [books.set({ id: 'late' })];
    for (const id of range(500)) books.set({ id });
    await collect();
    holder[0].name = 'typed';
    expect(holder.pop().$dirty).toBeTrue();
    for (const id of range(500, 500)) books.set({ id });
    await collect();
    expect(books.peek('late').name).toBe('typed');
  });

  describe('a record that is edited while a list alone holds it', () => {
    const ways = {
      'the list is released': async (books) => {
        for (const page of range(3, 1)) await books.query({ from: page * 1000 });
      },
      'a reload leaves it out': (books, server) => {
        server.first = 1;
        return books.query({ from: 0 });
      },
      'a push moves it out': (books) => {
        books.matches = (book) => !book.sold;
        books.push({ type: 'set', data: { id: 0, sold: true } });
      },
    };
    for (const [way, leave] of Object.entries(ways)) {
      it(`is kept when ${way}`, async () => {
        const server = { first: 0 };
        const { books } = start(({ params }) => range(500, params.from + server.first).map((id) => ({ id })));
        await books.query({ from: 0 }).then(() => {});
        await collect();
        books.list({ from: 0 })[0].name = 'typed';
        await leave(books, server);
        await collect();
        expect(books.peek(0)?.name).toBe('typed');
      });
    }
  });

  for (const method of ['peek', 'one']) {
    it(`a record that ${method} hands out is held again, as it may be edited`, async () => {
      const { books } = start();
      const holder = [books.set({ id: 'late' })];
      for (const id of range(500)) books.set({ id });
      await collect();
      books[method]('late').name = 'typed';
      holder.pop();
      await collect();
      expect(books.peek('late')?.name).toBe('typed');
    });
  }

  it('lists that nothing holds are released with their records, and a held one stays live', async () => {
    const { books } = start(({ params }) => range(20, params.from).map((id) => ({ id })));
    const held = await books.query({ from: 0 });
    const dropped = await books.query({ from: 20 }).then((list) => new WeakRef(list));
    for (const page of range(200, 2)) await books.query({ from: page * 20 });
    await collect();

    expect(dropped.deref()).toBeUndefined();
    expect(books.peekAll().length).toBeLessThan(200);
    expect(books.list({ from: 0 })).toBe(held);
    books.push({ type: 'delete', id: 0 });
    expect(held.length).toBe(19);
  });

  it('screens of 10,000 records are released once left, but for a record that is shown or edited', async () => {
    const { books } = start(({ params }) => range(10_000, params.from).map((id) => ({ id })));
    const shown = await books.query({ from: 0 }).then((list) => ((list[1].name = 'typed'), list[0]));
    for (const visit of range(4, 1)) {
      await books.query({ from: visit * 10_000 }).then(() => {});
      await collect();
    }
    // The last two lists are held whatever their size.
    expect(books.peekAll().length).toBeLessThan(20_110);
    expect([books.peek(0) === shown, books.peek(1).name, books.peek(2)]).toEqual([true, 'typed', undefined]);
  });

  it('an inverse list holds its own records, and none of the others that it has looked at', async () => {
    const { books, authors } = start();
    for (const id of range(5000)) books.set({ id, authorId: id });
    const list = authors.set({ id: 1 }).books;
    await collect();
    expect(books.peekAll().length).toBeLessThan(110);
    expect(list).toEqual([books.peek(1)]);
  });

  it('a held record keeps the records that came inside it', async () => {
    const { books, authors } = start();
    const book = books.set({ id: 1, author: { id: 'first', name: 'Jane Austen' } });
    for (const id of range(500)) authors.set({ id });
    await collect();
    expect([book.author.name, authors.peek(0)]).toEqual(['Jane Austen', undefined]);
  });
});
