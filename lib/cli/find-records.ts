import { isObject, own, type Wire } from '../core/json.js';
import { plainRecord } from '../http/conventions.js';
import type { DialectContext } from '../http/dialect.js';
import { only } from '../http/list-bodies.js';
import { DIALECTS, type DialectName, type DialectOptions } from './dialects.js';
import { bare, candidatesIn, checkKey, guessKey } from './find-key.js';
import type { Names } from './names.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

export interface Search {
  names: Names;
  url: string;
  dialect: DialectName;
  options: DialectOptions;
  /** The wire names of the key's fields, where the user gave them. */
  key?: string[];
}

export interface Found {
  records: Wire[];
  isList: boolean;
  key: string[];
  /** Those of the search, and what else the dialect must be told to find these records. */
  options: DialectOptions;
}

const ENVELOPE =
  /^(data|results?|items|content|value|records|rows|docs|list|_embedded|\$values|d|(hydra:)?member)$/i;

function contextFor({ url, names, key }: Search): DialectContext {
  const isRecord = (value: unknown) =>
    key ? key.every((name) => own(value, name) != null) : candidatesIn(value, names).length > 0;
  const request = { method: 'GET', url };
  return { url, keys: key ?? ['id'], isRecord, relations: [], action: 'list', request };
}

const replyWith = (data: unknown) => ({ status: 200, data, headers: () => null });

/** The rows of a list, with the options that lead the dialect to them. Nothing, if the body is no list. */
function findRows(body: unknown, search: Search): { rows: unknown[]; options: DialectOptions } | undefined {
  const context = contextFor(search);
  const read = (options: DialectOptions) => {
    const page = DIALECTS[search.dialect](options).readList(replyWith(body), context);
    return page && { rows: page.rows, options };
  };
  const { options } = search;
  if (options.rows) return read(options) ?? refuse(`The reply has no array at ${quote(options.rows)}.`);

  // A record whose key is unknown may hold one array, and must not be taken for the envelope of that.
  const members = isObject(body) ? Object.keys(body) : [];
  const named = members.find((name) => bare(name) === search.names.path && Array.isArray(own(body, name)));
  const isEnvelope = members.some((name) => ENVELOPE.test(name) && own(body, name) instanceof Object);
  let found = Array.isArray(body) || named || isEnvelope ? read(options) : undefined;
  if (named && !context.isRecord(body) && found?.rows !== own(body, named))
    found = read({ ...options, rows: named });
  if (!found) return undefined;

  // CakePHP and older Rails put each row under the name of its model.
  const [first] = found.rows;
  const wrap = isObject(first) && !context.isRecord(first) ? only(Object.keys(first)) : undefined;
  return wrap !== undefined && context.isRecord(own(first, wrap)) ? read({ ...found.options, wrap }) : found;
}

/** Finds the records as the generated manager will. */
export function findRecords(body: unknown, search: Search): Found {
  const list = findRows(body, search);
  const options = list?.options ?? search.options;
  const dialect = DIALECTS[search.dialect](options);
  const context = contextFor(search);
  const rows = list?.rows ?? [dialect.readOne(replyWith(body), { ...context, action: 'get' })];
  if (!rows.length) refuse('The list is empty. Save a reply that has a record in it.');
  if (!rows.every(isObject)) refuse('The reply holds neither a record nor a list of records.');

  // How a record is read depends on its key, as with MongoDB's `_id`.
  const readWith = (keys: string[]) =>
    rows.map((row) => plainRecord(dialect, row, { ...context, keys }) as Wire);
  const key = search.key ?? [guessKey(readWith(['id', '_id']), search.names)];
  const records = readWith(key);
  checkKey(records, key, !!list);
  return { records, isList: !!list, key, options };
}
