import { at, isObject, own, type Wire } from '../core/json.js';
import type { DialectContext, Page } from './dialect.js';
import type { Reply } from './host.js';
import { hasSideloads, namesCollection, withSideloads } from './sideloads.js';

/** How a server's lists are read, where the reply does not show it. */
export interface ListOptions {
  /** The dotted path of the rows in a list reply, where there are several arrays to choose from. */
  rows?: string;
  /** The param that picks a page, for servers that give no link. Pages count from `first`, or 1. */
  paging?: { offset: string } | { page: string; first?: number } | { cursor: string };
}

type Fact = [name: string, value: unknown];

const ROWS = /^(data|results|items|content|value|records|rows|docs)$/i;
const BESIDE_ROWS = /^(_?links|included|errors|warnings|messages|sort|facets)$/i;

// These match the names of facts, from which case and punctuation have been removed.
const META = /^(meta(data)?|links|view|pag(e|y|ing|ination)|(page)?info)$/;
const TOTAL = /^(total(count|elements|items|results|records|entries|docs|size)?|odatacount)$/;
const NEXT = /^(odata)?next(page)?(link|url)?$/;
const CURSOR = /^next(page)?(cursor|token)?$/;
const PAGES = /^((total)?pages|lastpage|pagecount)$/;

/** No envelope is deeper than this, but one whose references have been resolved may hold itself. */
const DEEPEST = 5;

export const only = <T>(items: T[]): T | undefined => (items.length === 1 ? items[0] : undefined);

const count = (value: unknown) =>
  typeof value !== 'object' && /^\d+$/.test(`${value}`) ? Number(value) : undefined;
const flag = (value: unknown) => (typeof value === 'boolean' ? value : undefined);

function link(value: unknown): string | undefined {
  const href = own(value, 'href') ?? value;
  return typeof href === 'string' && /^(https?:|[/?.])|\?[^?]*=/.test(href) ? href : undefined;
}

/** The object that holds the rows of a list, and their key. */
function findRows(body: unknown, context: DialectContext, depth = 0): [Wire, string] | undefined {
  if (depth > DEEPEST) return undefined;
  if (!isObject(body) || context.isRecord(body) || body.error || body.success === false) return undefined;
  const arrays = Object.keys(body).filter((key) => Array.isArray(body[key]) && !BESIDE_ROWS.test(key));
  const amongSideloads = () =>
    arrays.find((name) => namesCollection(name, context) && hasSideloads(arrays, context));
  const key = only(arrays) ?? only(arrays.filter((name) => ROWS.test(name))) ?? amongSideloads();
  if (key !== undefined) return [body, key];
  return arrays.length ? undefined : findRows(body._embedded ?? body.data ?? body.result, context, depth + 1);
}

/** What an envelope says, itself or under a name such as `meta`. Links in an array go by their `rel`. */
const factsIn = (object: unknown, depth = 0): Fact[] =>
  Object.entries(typeof object === 'object' ? (object ?? {}) : {}).flatMap(([key, value]) => {
    const rel = own(value, 'rel');
    const name = (typeof rel === 'string' ? rel : key).toLowerCase().replace(/^hydra:|[^a-z]/g, '');
    return [[name, value], ...(META.test(name) && depth < DEEPEST ? factsIn(value, depth + 1) : [])];
  });

function parseHeader(text: string | null): unknown {
  try {
    return JSON.parse(text ?? 'null');
  } catch {
    return undefined;
  }
}

const factsInHeaders = ({ headers }: Reply): Fact[] => [
  ...['X-Pagination', 'Pagination'].flatMap((name) => factsIn(parseHeader(headers(name)))),
  ...['X-Total-Count', 'X-Total', 'Total-Count', 'Total'].map((name): Fact => ['total', headers(name)]),
  ['total', headers('Content-Range')?.split('/')[1]],
  // A URL may hold commas, so the entries are found by their brackets.
  ...[...(headers('Link') ?? '').matchAll(/<([^<>]*)>[^<]*?\brel\s*=\s*("[^"]*|[\w-]*)/gi)].flatMap(
    ([, href, rels]) =>
      rels!.split(/["\s]/).map((rel): Fact => [rel.toLowerCase(), href!.replace(/^(?!https?:|[/?])/, './')]),
  ),
];

/** Reads the usual envelopes of a list. */
export function readList(reply: Reply, context: DialectContext, options: ListOptions): Page | undefined {
  const body = reply.data;
  const path = options.rows?.split('.');
  const [holder, key = ''] = path
    ? [at(body, path.slice(0, -1)), path.at(-1)]
    : (findRows(body, context) ?? []);
  const facts = [...factsInHeaders(reply), ...[body, holder].filter(isObject).flatMap((it) => factsIn(it))];
  const find = <T>(name: RegExp, read: (value: unknown) => T | undefined) =>
    facts.map(([fact, value]) => (name.test(fact) ? read(value) : undefined)).find((it) => it !== undefined);

  let total = find(TOTAL, count) ?? count(own(holder, `${key}Count`));
  // Some servers leave out an empty array.
  const found = Array.isArray(body) ? body : (own(holder, key) ?? (total === 0 && []));
  if (!Array.isArray(found)) return undefined;
  const rows = isObject(holder) ? withSideloads(found, holder, context) : found;
  // `count` is the total on some servers and the page's length on others.
  total ??= find(/^(record)?count$/, (value) => (count(value)! > rows.length ? count(value) : undefined));

  const next = find(NEXT, link);
  // Pagy's last page has `next: null`, and yet a `next_url`, with an empty param.
  const isDeadEnd = next && /=(&|$)/.test(next) && find(/^next$/, (value) => value === null || undefined);
  if (isDeadEnd) return { rows, total, more: false };
  if (next) return { rows, total, next, more: true };
  const last = find(/^last$/, flag);
  const pages = find(PAGES, count);
  let more =
    find(/^has(more|next(page)?)$/, flag) ??
    find(CURSOR, Boolean) ??
    // A server that gives other links would give a next one too.
    (last || context.linked || find(/^(prev(ious)?|last)$/, link) ? false : last === false || undefined);

  const { paging } = options;
  const { params } = context.request;
  if (!paging) {
    if (pages) more ??= (find(/^(current)?page(number)?$/, count) || 1) < pages;
    return { rows, total, more };
  }
  let param: string, value: unknown;
  if ('cursor' in paging) {
    [param, value] = [paging.cursor, find(CURSOR, (cursor) => cursor || undefined)];
  } else if ('offset' in paging) {
    param = paging.offset;
    value = Number(params?.[param] ?? 0) + rows.length;
    if (total !== undefined) more ??= (value as number) < total;
  } else {
    const { first = 1 } = paging;
    param = paging.page;
    value = Number(params?.[param] ?? first) + 1;
    if (pages) more ??= (value as number) < pages + first;
    // No earlier page is shorter than this one.
    if (((value as number) - first) * rows.length >= (total ?? Infinity)) more ??= false;
  }
  if (!rows.length && !('cursor' in paging)) more = false;
  return { rows, total, more, next: more === false || !value ? undefined : { ...params, [param]: value } };
}
