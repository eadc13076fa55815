import { isId } from '../core/ids.js';
import { at, isObject, own } from '../core/json.js';
import { aspNet, django, jsonApi, laravel, odata, rails, rest, spring } from '../dialects/index.js';
import type { ODataOptions } from '../dialects/index.js';
import { isLink } from '../http/urls.js';
import type { SavedReply } from './read-reply.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

export const DIALECTS = { rest, django, rails, laravel, spring, aspNet, odata, jsonApi };

export type DialectName = keyof typeof DIALECTS;

/** Those of OData include all that the other dialects share. */
export type DialectOptions = ODataOptions;

export function dialectNamed(given: string): DialectName {
  const names = Object.keys(DIALECTS) as DialectName[];
  return (
    names.find((name) => name.toLowerCase() === given.replace(/\W/g, '').toLowerCase()) ??
    refuse(`There is no dialect ${quote(given)}. Choose from ${names.join(', ')}.`)
  );
}

const has = (value: unknown, ...keys: string[]) => keys.every((key) => own(value, key) !== undefined);

/** The record or the rows of a body, wherever the usual envelopes have them. It is enough to look for marks in. */
function samplesOf(body: unknown): unknown[] {
  const rows = ['data', 'results', 'content', 'hydra:member', 'member'].map((key) => own(body, key));
  return [rows.find((value) => value instanceof Object) ?? body].flat();
}

function isOData2(body: unknown): boolean {
  const content = own(body, 'd');
  return Array.isArray(own(content, 'results')) || has([content].flat()[0], '__metadata');
}

const hasJsonNetMarks = (body: unknown) => /^\d+$/.test(`${own([body].flat()[0], '$id')}`);

/** Jackson labels an object with an `@id`, or writes a row that it has written before as its bare id. */
function hasJacksonMarks(body: unknown): boolean {
  const [first, ...others] = samplesOf(body);
  const label = own(first, '@id');
  return (isId(label) && !isLink(label)) || (isObject(first) && others.some(isId));
}

/** How each server gives itself away, the surest marks first. Headers are there if the reply was saved with them. */
const MARKS: [DialectName, (reply: SavedReply) => unknown][] = [
  ['jsonApi', ({ body }) => has(body, 'data') && has(samplesOf(body)[0], 'type', 'attributes')],
  ['odata', ({ body }) => has(body, '@odata.context') || isOData2(body)],
  ['spring', ({ body }) => at(body, ['_links', 'self', 'href']) && !has(body, 'id')],
  ['spring', ({ body }) => has(body, 'content', 'number', 'size') || has(own(body, 'page'), 'totalElements')],
  ['django', ({ body }) => has(body, 'results', 'next', 'previous')],
  [
    'laravel',
    ({ body }) => [body, own(body, 'meta')].some((paginator) => has(paginator, 'path', 'per_page')),
  ],
  ['aspNet', ({ body }) => hasJsonNetMarks(body)],
  ['spring', ({ body }) => hasJacksonMarks(body)],
  ['aspNet', ({ headers }) => /^(server: (kestrel|microsoft-iis)|x-powered-by: asp\.net)/im.test(headers)],
  ['django', ({ headers }) => /^set-cookie: csrftoken=/im.test(headers)],
  ['laravel', ({ headers }) => /^set-cookie: laravel_session=/im.test(headers)],
  ['rails', ({ headers }) => /^x-runtime:/im.test(headers)],
];

export const dialectOf = (reply: SavedReply): DialectName =>
  MARKS.find(([, isMarked]) => isMarked(reply))?.[0] ?? 'rest';

/** The options that the form of a reply calls for. */
export function optionsFor(dialect: DialectName, { body, headers, bigIntegers }: SavedReply): DialectOptions {
  const [first] = samplesOf(body);
  const isLinked =
    isLink(own(first, '@id')) || (dialect === 'django' && isLink(own(first, 'url')) && !has(first, 'id'));
  const isFeathers = dialect === 'rest' && has(body, 'total', 'limit', 'skip', 'data');
  const ownMarks = { aspNet: hasJsonNetMarks, spring: hasJacksonMarks };
  const hasOthersMarks = Object.entries(ownMarks).some(
    ([name, hasMarks]) => name !== dialect && hasMarks(body),
  );
  return {
    ...(dialect === 'odata' && isOData2(body) && { version: 2 }),
    ...(isLinked && { relationsAs: 'link' }),
    ...(hasOthersMarks && { references: true }),
    ...(isFeathers && { brackets: true, paging: { offset: '$skip' } }),
    ...(/^x-pagination:/im.test(headers) && { paging: { page: 'pageNumber' } }),
    ...(bigIntegers && { bigIntegers: 'string' }),
  };
}
