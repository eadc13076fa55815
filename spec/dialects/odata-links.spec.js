import { odata } from 'angularjs-entity-pool';
import { ids, watch } from '../support/app.js';
import { openShop } from './shop.js';

const URLS = ['/Books', '/Authors', '/Tags'];
const tags = (...list) => list.map((Id) => ({ Id }));

function openBook(record, options, params) {
  const shop = openShop(odata(options), {}, URLS);
  return { ...shop, book: shop.answer(shop.books.get(1, { params }), 200, record) };
}

describe('the links of OData 4', () => {
  const UNLINK = 'DELETE /Books(1)/Tags/$ref?$id=../../Tags(2)';

  it('are added by binding, and removed by a request each', () => {
    const { book, next } = openBook({ Id: 1, Tags: tags(1, 2) });
    book.tags.splice(1, 1, 3);
    const call = watch(book.$save({ headers: { 'X-Reason': 'tidy' } }));
    expect(next('PATCH /Books(1)').body).toEqual({ 'Tags@odata.bind': ['Tags(3)'] });
    next().respond(204, '');
    expect([next(UNLINK).headers['X-Reason'], call.done]).toEqual(['tidy', false]);
    next().respond(204, '');
    expect([call.value, book.$dirty, ids(book.tags)]).toEqual([book, false, [1, 3]]);
  });

  it('stay an edit until they are removed, also where the server has no route for that', () => {
    const { book, next } = openBook({ Id: 1, Tags: tags(1, 2) });
    book.tags.pop();
    const outcomes = [500, 404, 204].map((status) => {
      const call = watch(book.$save());
      next('PATCH /Books(1)').respond(204, '');
      next(UNLINK).respond(status, '');
      return [call.error?.code, book.$dirty];
    });
    expect(outcomes).toEqual([
      ['http', true],
      ['http', true],
      [undefined, false],
    ]);
  });

  it('are not removed in a batch, which is refused', () => {
    const { books, book, open } = openBook({ Id: 1, Tags: tags(1, 2) });
    book.tags.pop();
    const call = watch(books.saveAll([book], { path: 'bulk' }));
    expect([open(), call.error.code, book.$dirty]).toEqual([[], 'config', true]);
  });

  for (const [cause, more, params] of [
    ['a next link', { 'Tags@odata.nextLink': 'Books(1)/Tags?$skip=1' }],
    ['a count', { 'Tags@odata.count': 3 }],
    ['the query', {}, { $expand: "Author,Tags($select=Id;$filter=Name eq 'a,b')" }],
  ]) {
    it(`do not shrink to a list that ${cause} shows to be a part`, () => {
      const { books, book, answer, next, open } = openBook({ Id: 1, Tags: tags(1, 2, 3) });
      answer(books.get(1, { params, reload: true }), 200, { Id: 1, Tags: tags(1), ...more });
      expect(ids(book.tags)).toEqual([1, 2, 3]);

      Object.assign(book, { name: 'Emma' }).$save({ patch: false });
      expect(Object.keys(next('PUT /Books(1)').body)).toEqual(['Id', 'Name']);
      next().respond(204, '');
      expect(open()).toEqual([]);
    });
  }
});

describe('OData 2', () => {
  const record = {
    __metadata: { uri: 'http://host/Books(1)' },
    Id: 1,
    Author: { Id: 5, Books: { __deferred: { uri: 'http://host/Authors(5)/Books' } } },
    Tags: { results: tags(1, 2) },
  };

  it('follows __next, and counts with $inlinecount', () => {
    const { books, next } = openShop(odata({ version: 2 }), {}, URLS);
    const call = watch(books.loadAll());
    const __next = 'http://host/Books?$skiptoken=1';
    next('GET /Books?$inlinecount=allpages').ok({ d: { results: [record], __count: '2', __next } });
    next('GET /Books?$skiptoken=1').ok({ d: { results: [{ Id: 2 }] } });
    expect([ids(call.value), call.value.$total, ids(call.value[0].tags)]).toEqual([[1, 2], 2, [1, 2]]);
  });

  it('merges, binds by __metadata, and removes through $links', () => {
    const { book, next } = openBook({ d: record }, { version: 2 });
    Object.assign(book, { author: null, tags: [1, 3] }).$save();
    expect(next('MERGE /Books(1)').body).toEqual({ Tags: [{ __metadata: { uri: 'Tags(3)' } }] });
    next().respond(204, '');
    next('DELETE /Books(1)/$links/Author').respond(204, '');
    next('DELETE /Books(1)/$links/Tags(2)').respond(204, '');
    expect(book.$dirty).toBe(false);
  });
});
