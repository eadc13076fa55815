// Replies to generate from, by the entity's name, each with the options that it needs.
import { books } from './support.js';

const ODD_KEYS = [
  ...['first-name', 'first_name', 'firstName', 'first name', '2fa', '', '?', '!', 'größe', '名前', 'class'],
  ...['constructor', 'toString', 'toJSON', 'validate', 'setData', 'then', '$save', '$$mark', '__proto__'],
  ...['fields', 'keys', 'static', 'declare', 'length', 'a\u2028b', "'); throw 1; ('", '*/', '${x}`', 'a\\'],
];
const odd = Object.fromEntries(ODD_KEYS.map((key) => [key, `${key}</script>\n`]));
const link = (href) => ({ self: { href } });

export const REPLIES = {
  book: [books],
  odd: [{ id: 'a/b #1', ...odd, nested: odd, list: [odd] }, '--url', "/it's/$&"],
  'odd-snake': [[{ id: 0, a_b: 1, c_d: 2, e_f: 3, line_1: 'x', URL: 'y', ...odd }]],
  employee: [{ data: { ID: 1, FullName: 'A', Manager: { Name: 'B' }, HiredAt: '/Date(1700000000000)/' } }],
  record: [{ _id: 'a1', grid: [[1], [2]], by: { 'en-GB': { a: null } }, none: null, empty: [], blank: {} }],
  class: [{ class: { slug: 'a', title: 'T', secretToken: 'x', tokenExpiresAt: '2024-01-01 10:00:00' } }],
  tweet: ['[{"id":9007199254740993,"text":"T"}]'],
  review: [[{ id: 1, bookId: 7, text: 'T' }], '--url', '/books/:bookId/reviews'],
  item: [
    { shelf_id: 1, position: 2, label: 'L' },
    '--key',
    'shelf_id,position',
    '--url',
    '/shelves/:shelfId/items',
  ],
  author: [{ authors: [{ id: 1, name: 'A' }], books: [] }],
  article: [{ data: [{ type: 'articles', id: '1', attributes: { title: 'T', 'made-on': '2024-01-01' } }] }],
  product: [{ '@odata.context': 'c', value: [{ '@odata.etag': 'W/"1"', Id: 1, Name: 'N' }] }],
  order: [{ _embedded: { orders: [{ note: 'N', _links: link('/orders/5') }] }, _links: link('/orders') }],
  supplier: [
    {
      d: {
        results: [{ __metadata: { uri: "/Suppliers('1')" }, Id: '1', Name: 'N', Items: { __deferred: {} } }],
      },
    },
  ],
  comment: [[{ _id: { $oid: 'ab12' }, text: 'T' }]],
  post: [[{ Post: { id: 1, text: 'T' } }]],
  offer: [
    { '@context': '/c', '@id': '/api/offers', 'hydra:member': [{ '@id': '/api/offers/5', text: 'T' }] },
  ],
  // The second row is the third of the first one's siblings, which an excerpt would cut off.
  sale: [
    [
      {
        $id: '1',
        SaleID: 7,
        Note: 'N',
        Shop: {
          $id: '2',
          Sales: [{ $ref: '1' }, ...['3', '4'].map(($id) => ({ $id, SaleID: +$id, Note: 'M' }))],
        },
      },
      { $ref: '4' },
    ],
  ],
  ...Object.fromEntries(
    ['django', 'rails', 'laravel', 'asp-net'].map((name) => [`${name}-book`, [books, '--dialect', name]]),
  ),
};
