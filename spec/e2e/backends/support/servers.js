// The servers that the behaviour suite runs against.
//
//   shop      how an app is set up for it (see page.js)
//   params    how it spells: Jane Austen's books by falling name, books out of print, and only the names
//   guard     the settings with which it refuses a save over someone else's change
//   generated the dialect that the generator must pick for it, if any
//   cannot    what it does not do, and why
import * as start from './start.js';

export const ODD_IDS = ["it's", 'a b+c', 'é本', '50%', 'a&b=c?d#e', '(x,y)', 'v1.2'];

const django = {
  generated: 'django()',
  params: {
    sorted: { author: 1, ordering: '-name' },
    outOfPrint: { in_print: false },
    names: { fields: 'id,name' },
  },
  cannot: { guard: 'it has no optimistic locking' },
};

const cap = (version) => ({
  start: start.startCap,
  generated: version === 2 ? 'odata({ version: 2 })' : 'odata()',
  shop: {
    dialect: ['odata', { version, keys: 'camel' }],
    settings: { baseUrl: `/api/odata/v${version}/shop` },
    urls: { books: '/Books', authors: '/Authors', shelves: '/Shelves' },
    idWire: 'ID',
    authorKey: 'author_ID',
  },
  params: {
    sorted: { author: 1, $orderby: 'name desc' },
    outOfPrint: { $filter: 'inPrint eq false' },
    names: { $select: 'ID,name' },
  },
  // It puts a new id in the Location header as it is, and so crashes on one that is not Latin-1.
  oddIds: ODD_IDS.filter((id) => !id.includes('本')),
  guard: { url: '/GuardedBooks', conditional: true },
  cannot: {
    toMany: 'it has no many-to-many associations',
    nested: 'it has no open types',
    upload: 'a file is a media stream of its own',
    bulk: 'it takes several writes only as a $batch',
  },
});

const aspNet = {
  start: start.startAspNet,
  generated: "aspNet({ paging: { page: 'pageNumber' } })",
  shop: { dialect: ['aspNet', { paging: { page: 'pageNumber' } }] },
  params: {
    sorted: { authorId: 1, sort: '-name' },
    outOfPrint: { inPrint: false },
    names: { fields: 'id,name' },
  },
  guard: {},
  cannot: { patch: 'JSON Patch comes from NuGet' },
};

export const SERVERS = {
  django: { ...django, start: start.startDjango, shop: { dialect: ['django'] } },

  hyperlinkedDjango: {
    ...django,
    start: () => start.startDjango('--hyperlinked'),
    generated: "django({ relationsAs: 'link' })",
    // It resolves a link by its path, so the proxy must not change that.
    shop: { dialect: ['django', { relationsAs: 'link' }], settings: { baseUrl: '' } },
    params: { ...django.params, names: { fields: 'url,name' } },
  },

  rails: {
    start: start.startRails,
    generated: 'rails()',
    shop: { dialect: ['rails'], bookOptions: { wrap: 'book' } },
    params: {
      sorted: { author_id: 1, sort: '-name' },
      outOfPrint: { in_print: false },
      names: { fields: 'id,name' },
    },
    guard: { patch: false },
    cannot: { pages: 'it has no paging of its own' },
  },

  laravel: {
    start: start.startLaravel,
    generated: 'laravel()',
    shop: { dialect: ['laravel'] },
    params: {
      sorted: { author_id: 1, sort: '-name' },
      outOfPrint: { in_print: false },
      names: { fields: 'id,name' },
    },
    cannot: { guard: 'it has no optimistic locking' },
  },

  odata4: cap(4),
  odata2: cap(2),

  fortune: {
    start: start.startFortune,
    generated: 'jsonApi()',
    shop: { dialect: ['jsonApi'] },
    params: {
      sorted: { author: 1, sort: '-name' },
      outOfPrint: { filter: { inPrint: false } },
      names: { fields: { book: 'name' } },
    },
    cannot: {
      batch: 'it refuses filter[id]',
      fieldErrors: 'its errors have no pointer',
      guard: 'it has no optimistic locking',
      upload: 'JSON:API has no multipart bodies',
      bulk: 'JSON:API writes one resource a request',
    },
  },

  feathers: {
    start: start.startFeathers,
    generated: "rest({ brackets: true, paging: { offset: '$skip' } })",
    shop: { dialect: ['rest', { brackets: true, paging: { offset: '$skip' } }] },
    batch: { param: 'id[$in]' },
    bulkPath: '',
    // It does not decode the id in a URL.
    oddIds: ["it's", '(x)', 'v1.2'],
    params: {
      sorted: { authorId: 1, $sort: { name: -1 } },
      outOfPrint: { inPrint: false },
      names: { $select: ['name'] },
    },
    cannot: {
      guard: 'it has no optimistic locking',
      upload: 'it reads no multipart bodies',
      rowErrors: 'its errors name no row',
    },
  },

  spring: {
    start: start.startSpring,
    shop: { dialect: ['spring', { relationsAs: 'object', updateAt: 'collection' }] },
    params: {
      sorted: { author: 1, sort: 'name,desc' },
      outOfPrint: { inPrint: false },
      names: { projection: 'nameOnly' },
    },
    guard: {},
    cannot: {
      patch: 'its controller has no PATCH',
      textIds: 'its keys are numbers',
      rowErrors: 'its errors name no row',
    },
  },

  aspNet,
  preservingAspNet: { ...aspNet, start: () => start.startAspNet('--preserve', 'true') },
};
