import { Entity, field } from 'angularjs-entity-pool';
import { createApp, ids, manager, watch, withAngularJs } from '../../support/app.js';
import { Author, Book, createShop, Money } from '../../support/bookshop.js';
import { expectFailure } from '../../support/errors.js';

describe('a relation to one record', () => {
  it('pools an embedded record as a part, and keeps what is known of it', () => {
    const { books, authors, sent } = createShop();
    const jane = authors.set({ id: 1, name: 'Jane', email: 'jane@example.org', born: 1775 });
    const emma = books.set({ id: 1, author: { id: 1, name: 'Austen', born: null } });
    expect(emma.author).toBe(jane);
    expect({ ...jane }).toEqual({ id: 1, name: 'Austen', email: 'jane@example.org', born: null });
    expect({ ...emma }).toEqual({ id: 1, name: '', authorId: 1 });

    books.set({ id: 2, author: { id: 2, name: 'Shelley' } });
    authors.get(2);
    expect(sent()).toEqual(['GET /authors/2']);
  });

  it('gives the unloaded instance for an id, and sends no request', () => {
    const { books, authors, sent } = createShop();
    const { author } = books.set({ id: 1, authorId: '5' });
    expect(author).toBeInstanceOf(Author);
    expect(author.$loaded).toBeFalse();
    expect(sent()).toEqual([]);
    expect(authors.set({ id: 5, name: 'Jane' })).toBe(author);
  });

  it('may have a record as its default', () => {
    const Signed = class extends Book {
      author = shop.authors.set({ id: 5, name: 'Jane' });
    };
    const shop = createShop({ books: { model: Signed } });
    const built = shop.books.build();
    const loaded = shop.books.set({ id: 1, authorId: 6 });
    expect([built.author.name, built.toJSON().authorId]).toEqual(['Jane', 5]);
    expect([loaded.authorId, loaded.$new, loaded.$dirty]).toEqual([6, false, false]);
  });

  it('is null for no key, and takes 0 for an id', () => {
    const { books } = createShop();
    const authorOf = (authorId, id) => books.set({ id, authorId }).author;
    expect([undefined, null, ''].map(authorOf)).toEqual([null, null, null]);
    expect(authorOf(0, 9).id).toBe(0);
  });

  for (const [came, untouched, edited] of [
    [{ authorId: '1' }, { authorId: '1' }, { authorId: 2 }],
    [{ author: 1 }, { author: 1 }, { author: 2 }],
    [{ author: { id: 1 } }, { author: 1 }, { author: 2 }],
    [{ authorId: 1, author: { id: 1 } }, { authorId: 1 }, { authorId: 2 }],
    [{ author: null }, { author: null }, { author: 2 }],
    [{}, {}, { authorId: 2 }],
  ]) {
    it(`that came as ${JSON.stringify(came)} is saved as its key, under that name`, () => {
      const { books, authors } = createShop();
      const book = books.set({ id: 1, ...came });
      expect(book.toJSON()).toEqual({ id: 1, ...untouched });
      book.author = authors.set({ id: 2 });
      expect(book.toJSON()).toEqual({ id: 1, ...edited });
    });
  }

  it('stays clean when replies differ in how they name it', () => {
    const { books } = createShop();
    const book = books.set({ id: 1, author: { id: 1 } });
    books.set({ id: 1, authorId: 2 });
    expect([book.author.id, book.$dirty]).toEqual([2, false]);
    books.set({ id: 1, author: { id: 3 } });
    expect([book.author.id, book.$dirty]).toEqual([3, false]);
    expect(book.toJSON()).toEqual({ id: 1, authorId: 3 });
  });

  it('takes key, wire, readOnly and local, in any spelling', () => {
    class Script extends Entity {
      static keys = 'snake';
      static fields = {
        leadWriter: field.one('authors'),
        editor: field.one('authors', { key: 'editedBy' }),
        agent: field.one('authors', { wire: 'AGENT' }),
        owner: field.one('authors', { readOnly: true }),
        viewer: field.one('authors', { local: true }),
      };
    }
    const { scripts, authors } = createShop({ scripts: { model: Script } });
    const script = scripts.set({ id: 1, lead_writer_id: 1, edited_by: 2, AGENT: { id: 3 }, owner_id: 4 });
    script.viewer = authors.set({ id: 5 });
    const { leadWriter, editor, agent, owner, viewer } = script;
    expect(ids([leadWriter, editor, agent, owner, viewer])).toEqual([1, 2, 3, 4, 5]);
    expect(script.$dirty).toBeFalse();
    expect(script.toJSON()).toEqual({ id: 1, lead_writer_id: 1, edited_by: 2, AGENT: 3 });
  });

  withAngularJs.it('is assigned a record, a copy, a draft, data or an id, and gives the pooled one', () => {
    const { books, authors } = createShop();
    const jane = authors.set({ id: 5, name: 'Jane' });
    for (const value of [jane, angular.copy(jane), jane.$draft(), { id: 5 }, 5, '5']) {
      const book = books.build({ author: value });
      expect(book.author).toBe(jane);
      expect(book.toJSON().authorId).toBe(5);
    }
  });

  it('is cleared by null, and skipped for undefined', () => {
    const { books } = createShop();
    const book = books.set({ id: 1, authorId: 5 });
    book.author = undefined;
    expect(book.toJSON().authorId).toBe(5);
    book.author = null;
    expect(book.toJSON().authorId).toBeNull();
  });

  it('refuses what is no record of its manager', () => {
    const { books, tags } = createShop();
    const book = books.set({ id: 1, authorId: 5 });
    expectFailure(() => (book.author = tags.set({ id: 5 })), 'config', '.author', '"authors"');
    expectFailure(() => (book.author = {}), 'bad-id', '.author');
    expectFailure(() => books.set({ id: 1, author: [1] }), 'bad-reply', '.author');
    expect(book.authorId).toBe(5);
  });

  it('pools nothing of a reply that has a bad record deep inside', () => {
    const { books, authors } = createShop();
    const author = { id: 1, books: [{ id: 2, publishedOn: '03/04/2020' }] };
    expectFailure(() => books.set({ id: 1, author }), 'bad-reply', '.publishedOn', '03/04/2020');
    expect([books.peekAll(), authors.peekAll()]).toEqual([[], []]);
  });

  it('names a service that is missing', () => {
    class Orphan extends Entity {
      static fields = { parent: field.one('parents') };
    }
    const { orphans } = createShop({ orphans: { model: Orphan } });
    expectFailure(() => orphans.set({ id: 1, parentId: 1 }).parent, 'config', '"parents"');
  });

  it('is null once its record is deleted, and finds the new object after a clear', () => {
    const { books, authors } = createShop();
    const book = books.set({ id: 1, author: { id: 5 } });
    authors.push({ type: 'delete', id: 5 });
    expect([book.author, book.$dirty]).toEqual([null, false]);
    authors.clear();
    expect(authors.set({ id: 5 })).toBe(book.author);
  });

  withAngularJs.it('works inside a nested model, also one made apart, and in its copies', () => {
    const { books, currencies } = createShop();
    const book = books.set({ id: 1, price: { amount: 2, currency: { id: 'EUR', rate: 2 } } });
    const euro = currencies.peek('EUR');
    euro.rate = 3;
    expect(book.price.inDollars()).toBe(6);

    book.price = Money.from({ amount: 5, currency: euro });
    expect([book, angular.copy(book), book.$draft()].map(({ price }) => price.inDollars())).toEqual([
      15, 15, 15,
    ]);
    expect(book.toJSON().price).toEqual({ amount: 5, currency: 'EUR' });
    expect(books.build({ price: Money.from({ currencyId: 'EUR' }) }).price.currency).toBe(euro);
  });

  withAngularJs.it('is saved from a plain object that stands in for a nested model', () => {
    const { books, currencies, next } = createShop({ books: { patch: true } });
    const euro = currencies.set({ id: 'EUR', rate: 2 });
    for (const [id, currency] of [euro, angular.copy(euro), 'EUR'].entries()) {
      const book = Object.assign(books.set({ id, price: null }), { price: { amount: 2, currency } });
      book.$save();
      expect(next().body).toEqual({ price: { amount: 2, currencyId: 'EUR' } });
      next().respond(204);
      expect([book.price.inDollars(), book.$dirty]).toEqual([4, false]);
    }
  });

  it('stops a save when an input bound to author.id has given the author the id of another', () => {
    const { books, authors, sent } = createShop();
    const book = books.set({ id: 1, author: { id: 5 } });
    book.author.id = authors.set({ id: 6 }).id;
    const refused = watch(book.$save());
    expect([sent(), refused.error.code]).toEqual([[], 'bad-id']);
    expect(refused.error.message).toContain('bind authorId');
  });

  it('follows a record whose key has changed, in both directions and in a PUT', () => {
    const { books, authors, next } = createShop({ authors: { key: 'slug' } });
    const book = books.set({ id: 1, authorId: 'old' });
    const author = authors.set({ slug: 'old' }).setData({ slug: 'new' });
    author.$save();
    next().respond(204);
    expect([ids(author.books), book.$dirty]).toEqual([[1], false]);
    book.$save();
    expect(next().body.authorId).toBe('new');
    next().respond(204);
    expect([book.authorId, book.$dirty, ids(author.books)]).toEqual(['new', false, [1]]);
  });

  it('is saved untouched with no manager on the other side', () => {
    const { books, next } = createApp({ books: manager({ model: Book }) });
    books.set({ id: 1, authorId: 5 }).$save();
    expect(next().body).toEqual({ id: 1, authorId: 5 });
  });

  it('is included for the later pages of a query too', () => {
    const { books, next } = createShop();
    const call = watch(books.query({}, { include: 'author' }));
    next().ok({ data: [{ id: 1 }], next: '?page=2' });
    const more = watch(call.value.$more());
    next().ok({ data: [{ id: 2, authorId: 5 }] });
    expect(more.done).toBeFalse();
    next('GET /authors/5').ok({ id: 5, name: 'Jane Austen' });
    expect(more.value[1].author.name).toBe('Jane Austen');
  });

  withAngularJs.it('can hold a composite key', () => {
    class Loan extends Entity {
      static fields = { item: field.one('items') };
    }
    const { loans, items } = createShop({
      loans: { model: Loan },
      items: { model: class extends Entity {}, key: ['shelfId', 'id'] },
    });
    const loan = loans.set({ id: 1, item: { shelfId: 1, id: 5, name: 'First' } });
    expect([loan.item.name, loan.$dirty]).toEqual(['First', false]);
    loan.item = items.set({ shelfId: 2, id: 5, name: 'Second' });
    expect(angular.copy(loan).item.name).toBe('Second');
    expect(loan.toJSON()).toEqual({ id: 1, item: { shelfId: 2, id: 5 } });
  });

  it('can point at its own kind, and at itself', () => {
    class Shelf extends Entity {
      static fields = {
        parent: field.one('shelves'),
        children: field.many('shelves', { inverse: 'parent' }),
      };
    }
    const { shelves } = createShop({ shelves: { model: Shelf } });
    const root = shelves.set({ id: 1, children: [{ id: 2, children: [{ id: 3 }] }] });
    const leaf = shelves.peek(3);
    expect(leaf.parent.parent).toBe(root);
    leaf.parent = root;
    root.parent = root;
    expect(ids(root.children)).toEqual([2, 1, 3]);
    expect(ids(shelves.peek(2).children)).toEqual([]);
  });
});

describe('a related record that is not saved yet', () => {
  it('is held by a token, which becomes its id everywhere', () => {
    const { books, authors, tags, next } = createShop();
    const [jane, tag] = [authors.build({ name: 'Jane' }), tags.build()];
    const book = books.set({ id: 1, tagIds: [1] });
    book.author = jane;
    book.tags.push(tag);
    const draft = book.$draft();
    expect(book.authorId).toMatch(/^new-[\da-f]{32}$/);
    expect(book.author).toBe(jane);
    expect(ids(jane.books)).toEqual([1]);

    jane.$save();
    tag.$save();
    next('POST /authors').ok({ id: 5, name: 'Jane' });
    next('POST /tags').ok({ id: 2 });
    expect([book.authorId, book.tagIds]).toEqual([5, [1, 2]]);
    expect(ids(jane.books)).toEqual([1]);
    expect(draft.author).toBe(jane);
    expect(draft.toJSON()).toEqual({ id: 1, authorId: 5, tagIds: [1, 2] });
  });

  it('stops a save, unless its own is under way', () => {
    const { books, authors, next, sent } = createShop();
    const book = books.build({ author: authors.build() });
    const early = watch(book.$save());
    expect(sent()).toEqual([]);
    expect(early.error.code).toBe('bad-id');

    book.author.$save();
    book.$save();
    next('POST /authors').ok({ id: 5 });
    expect(next('POST /books').body).toEqual({ name: '', authorId: 5 });
  });

  it('shows in an inverse list once it is saved, or pushed', () => {
    const { books, reviews, next } = createShop();
    const book = books.set({ id: 1 });
    const [built, pushed] = [reviews.build({ book }), reviews.build()];
    book.reviews.push(pushed);
    expect([...book.reviews]).toEqual([pushed]);
    expect(pushed.book).toBe(book);

    built.$save();
    pushed.$save();
    next().ok({ id: 1, bookId: 1 });
    next().ok({ id: 2, bookId: 1 });
    expect(ids(book.reviews)).toEqual([2, 1]);
  });

  it('leaves that list when its key changes', () => {
    const { books, reviews } = createShop();
    const book = books.set({ id: 1 });
    const review = reviews.build();
    book.reviews.push(review);
    review.bookId = 2;
    expect(book.reviews.length).toBe(0);
  });

  it('keeps the unsaved children that were pushed, when it is saved itself', () => {
    const { books, reviews, next } = createShop();
    const review = reviews.build();
    const book = books.build({ reviews: [review] });
    book.$save();
    expect(next().body).toEqual({ name: '' });
    next().ok({ id: 7, name: '', reviews: [] });
    expect(book.reviews[0]).toBe(review);
    expect(review.bookId).toBe(7);
  });
});

describe('include', () => {
  it('loads each related record once, along a path', () => {
    const { books, authors, next, sent } = createShop();
    authors.set({ id: 3 });
    const call = watch(books.query({}, { include: ['author', 'reviews.reader', 'tags', 'price.currency'] }));
    next().ok([
      { id: 1, authorId: 1, tagIds: [1], price: { currencyId: 'EUR' } },
      { id: 2, authorId: 1, reviews: [{ id: 9, readerId: 3 }] },
    ]);
    expect(sent().slice(1).sort()).toEqual([
      'GET /authors/1',
      'GET /currencies/EUR',
      'GET /reviews?bookId=1',
      'GET /tags/1',
    ]);
    next('GET /reviews?bookId=1').ok([{ id: 8, bookId: 1, readerId: 2 }]);
    next('GET /authors/1').ok({ id: 1 });
    next('GET /currencies/EUR').ok({ id: 'EUR' });
    next('GET /tags/1').ok({ id: 1 });
    expect(call.done).toBeFalse();
    next('GET /authors/2').ok({ id: 2, name: 'Reader' });
    expect(call.value[0].reviews[0].reader.name).toBe('Reader');
  });

  it('loads an inverse list again only when its manager was invalidated or cleared', () => {
    const { books, reviews, next, open } = createShop();
    const book = books.set({ id: 1, reviews: [{ id: 1 }] });
    books.get(1, { include: 'reviews' });
    expect(open()).toEqual([]);
    for (const [id, method] of [
      [2, 'invalidate'],
      [3, 'clear'],
    ]) {
      reviews[method]();
      books.get(1, { include: 'reviews' });
      next('GET /reviews?bookId=1').ok([{ id, bookId: 1 }]);
      expect(ids(book.reviews)).toEqual([id]);
    }
  });

  it('rejects for a failed load, and for a name that is no relation', () => {
    const { books, next } = createShop();
    books.set({ id: 1, authorId: 1 });
    const [failed, misspelt] = ['author', 'auhtor'].map((include) => watch(books.get(1, { include })));
    next().respond(404);
    expect([failed.error.code, misspelt.error.code]).toEqual(['not-found', 'config']);
  });
});

describe('a nested URL', () => {
  const nested = { reviews: { url: '/books/:bookId/reviews' } };

  it('serves a relation, whose rows learn their parent from it', () => {
    const { books, next } = createShop(nested);
    const book = books.set({ id: 1 });
    book.reviews.$reload();
    next('GET /books/1/reviews').ok([{ id: 5, stars: 3 }]);
    const [review] = book.reviews;
    expect(review.book).toBe(book);
    expect(review.$dirty).toBeFalse();

    review.stars = 4;
    review.$save();
    expect(next('PUT /books/1/reviews/5').body).toEqual({ id: 5, stars: 4 });
  });

  it('is filled from the parent of an embedded or a new record', () => {
    const { books, reviews, sent } = createShop(nested);
    const book = books.set({ id: 1, reviews: [{ id: 5 }] });
    book.reviews[0].$reload();
    reviews.create({ book });
    expect(sent()).toEqual(['GET /books/1/reviews/5', 'POST /books/1/reviews']);
  });

  it('is never sent with a gap', () => {
    const { reviews, sent } = createShop(nested);
    const calls = [reviews.get(5), reviews.query(), reviews.create({})].map(watch);
    expect(sent()).toEqual([]);
    expect(calls.map(({ error }) => error.code)).toEqual(['bad-id', 'bad-id', 'bad-id']);
  });
});

describe('summaries', () => {
  it('let a list and a detail reply fill one record', () => {
    const { books, next } = createShop({ books: { summaries: true } });
    const list = books.list();
    next().ok([{ id: 1, name: 'Emma', excerpt: 'Emma Woodhouse' }]);
    const detail = watch(books.get(1));
    next('GET /books/1').ok({ id: 1, name: 'Emma', text: 'All of it' });
    list.$reload();
    next().ok([{ id: 1, name: 'Emma!', excerpt: 'Handsome' }]);
    expect(detail.value).toBe(list[0]);
    expect({ ...list[0] }).toEqual({ id: 1, name: 'Emma!', excerpt: 'Handsome', text: 'All of it' });
  });

  it('make a PUT load the whole record first', () => {
    const { books, next } = createShop({ books: { summaries: true } });
    const list = books.list();
    next().ok([{ id: 1, name: 'Emma' }]);
    list[0].setData({ name: 'Mine' }).$save();
    next('GET /books/1').ok({ id: 1, name: 'Emma', text: 'All of it' });
    expect(next('PUT /books/1').body).toEqual({ id: 1, name: 'Mine', text: 'All of it' });
  });
});

describe('subtypes', () => {
  class Paper extends Book {
    format = 'paper';
  }
  class Audiobook extends Paper {
    static fields = { recordedOn: field.day({ wire: 'rec' }), narrator: field.one('authors') };
    format = 'audio';
    minutes = 0;
  }
  const settings = {
    books: { model: Paper, modelFor: (data) => (data.kind === 'audio' ? Audiobook : Paper) },
  };

  withAngularJs.it('come from modelFor, for replies and for build', () => {
    const { books } = createShop(settings);
    const audio = books.set({ id: 1, kind: 'audio', rec: '2020-03-01', narrator: { id: 5 } });
    expect([audio.constructor, audio.recordedOn, audio.narrator.id]).toEqual([
      Audiobook,
      new Date(2020, 2, 1),
      5,
    ]);
    expect(books.set({ id: 2 }).constructor).toBe(Paper);
    expect(books.build({ kind: 'audio' }).constructor).toBe(Audiobook);
    expect([audio.$draft().constructor, angular.copy(audio).constructor]).toEqual([Audiobook, Audiobook]);
  });

  it('give one object, the same in whichever order the base type and the subtype come', () => {
    const replies = [
      { id: 1, name: 'Emma', rec: '2020-03-01' },
      { id: 1, kind: 'audio' },
    ];
    for (const order of [replies, [...replies].reverse()]) {
      const { books } = createShop(settings);
      const [first, second] = order.map((reply) => books.set(reply));
      expect(second).toBe(first);
      expect([first.constructor, first.$dirty]).toEqual([Audiobook, false]);
      expect({ ...first }).toEqual({
        id: 1,
        kind: 'audio',
        name: 'Emma',
        recordedOn: new Date(2020, 2, 1),
        format: 'audio',
        minutes: 0,
      });
    }
  });

  it('keep the edits and the lists that an unloaded instance had', () => {
    const { books, reviews, next } = createShop(settings);
    const book = books.one(1);
    const list = book.reviews;
    book.format = 'mine';
    next().ok({ id: 1, kind: 'audio', reviews: [{ id: 1 }] });
    reviews.set({ id: 2, bookId: 1 });
    expect(book).toBeInstanceOf(Audiobook);
    expect(book.reviews).toBe(list);
    expect(ids(list)).toEqual([1, 2]);
    expect(book.$changes()).toEqual({ format: 'mine' });
  });

  it('read a part that does not tell the type as the type that the record has', () => {
    const { books, authors } = createShop(settings);
    const book = books.set({ id: 1, kind: 'audio' });
    books.push({ type: 'set', data: { id: 1, narrator: { id: 5, name: 'Voice' } } });
    expect(book.narratorId).toBe(5);
    expect(authors.peek(5)?.name).toBe('Voice');
    expectFailure(() => books.set({ id: 1, rec: '03/04/2020' }), 'bad-reply', '.recordedOn');
  });

  it('must extend the model', () => {
    const { books } = createShop({ books: { modelFor: () => Author } });
    expectFailure(() => books.set({ id: 1 }), 'config', 'modelFor');
  });

  it('leave a record clean when it turns from one into another', () => {
    class Dated extends Paper {
      static fields = { endsOn: field.day() };
    }
    const modelFor = ({ kind }) => ({ dated: Dated, audio: Audiobook })[kind];
    const { books } = createShop({ books: { model: Paper, modelFor } });
    const book = books.set({ id: 1, kind: 'dated', endsOn: '2030-01-01' });
    books.push({ type: 'set', data: { id: 1, kind: 'audio' } });
    expect([book instanceof Audiobook, book.$dirty, book.endsOn]).toEqual([true, false, '2030-01-01']);
  });
});
