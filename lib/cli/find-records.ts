import { isId } from '../core/ids.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { DialectContext } from '../http/dialect.js';
import { DIALECTS, type DialectName } from './dialects.js';
import { wordsOf, type Names } from './names.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

export interface Search {
  names: Names;
  dialect: DialectName;
  /** The wire names of the key's fields, where the user gave them. */
  key?: string[];
  /** The dotted path of the rows. */
  rows?: string;
}

export interface Found {
  records: Wire[];
  isList: boolean;
  key: string[];
  /** The path of the rows, where the dialect must be told. */
  rows?: string;
}

const ENVELOPE = /^(data|results?|items|content|value|records|rows|docs|list|_embedded)$/i;

const bare = (text: string) => wordsOf(text).join('-');

/** The fields that may be the key, best first. */
function keysIn(value: unknown, { file }: Names): string[] {
  const present = isObject(value) ? Object.keys(value).filter((name) => value[name] != null) : [];
  const usual = ['id', `${file}-id`, 'uuid', 'guid', 'pk', 'slug', 'key'];
  return usual.flatMap((wanted) =>
    present.filter((name) => bare(name) === wanted).sort((a, b) => a.length - b.length),
  );
}

/** Finds the records as the generated manager will. */
export function findRecords(body: unknown, search: Search): Found {
  const { names, key } = search;
  const isRecord = (value: unknown) =>
    key ? key.every((name) => own(value, name) != null) : keysIn(value, names).length > 0;
  const request = { method: 'GET', url: '' };
  const context: DialectContext = {
    url: '',
    keys: key ?? ['id'],
    isRecord,
    relations: [],
    action: 'list',
    request,
  };
  const reply = { status: 200, data: body, headers: () => null };
  const dialect = (rows?: string) => DIALECTS[search.dialect](rows ? { rows } : {});

  // A record whose key is unknown may hold one array, and must not be taken for the envelope of that.
  const members = isObject(body) ? Object.keys(body) : [];
  const named = members.find((name) => bare(name) === names.path && Array.isArray(own(body, name)));
  const isEnvelope =
    Array.isArray(body) ||
    named ||
    search.rows ||
    members.some((name) => ENVELOPE.test(name) && own(body, name) instanceof Object);
  let { rows } = search;
  let page = isEnvelope ? dialect(rows).readList(reply, context) : undefined;
  if (named && !rows && !isRecord(body) && page?.rows !== own(body, named)) {
    page = dialect((rows = named)).readList(reply, context);
  }
  if (rows && !page) refuse(`The reply has no array at ${quote(rows)}.`);

  const records = page?.rows ?? [dialect().readOne(reply, { ...context, action: 'get' })];
  if (!records.length) refuse('The list is empty. Save a reply that has a record in it.');
  if (!records.every(isObject)) refuse('The reply holds neither a record nor a list of records.');

  const inAll = (name: string) => records.every((record) => isId(own(record, name)));
  const [best] = keysIn(records[0], names);
  const fields = key ?? [best ?? 'id'];
  const missing = fields.find((name) => !inAll(name));
  if (missing !== undefined) {
    const number = records.findIndex((record) => !isId(own(record, missing)));
    const known = Object.keys(records[number]!).slice(0, 12).map(quote).join(', ');
    refuse(
      `${page ? `Record ${number + 1}` : 'The reply'} has no id under ${quote(missing)}. Its keys are: ${known}.\n` +
        `Name the id's field with --key${page ? '' : ', or the array of records with --rows'}.`,
    );
  }
  return { records, isList: !!page, key: fields, rows };
}
