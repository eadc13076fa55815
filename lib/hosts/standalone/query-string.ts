import { isDate } from '../../core/json.js';
import type { Params } from '../../http/host.js';

// Params are spelt exactly as `$http` spells them, so that a server sees no difference between the two hosts.

type Pair = [name: string, value: unknown];

const sortedEntries = (object: object): Pair[] => Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1));

const isStructure = (value: unknown): value is object =>
  typeof value === 'object' && !!value && !isDate(value);

/** `ids=1&ids=2`, with an object as its JSON. */
const repeated = ([name, value]: Pair): Pair[] =>
  (Array.isArray(value) ? value : [value]).map((item): Pair => [name, item]);

/** `ids[]=1&ids[]=2` and `filter[name]=x`. */
function bracketed([name, value]: Pair): Pair[] {
  if (Array.isArray(value)) {
    return value.flatMap((item, index) => bracketed([`${name}[${isStructure(item) ? index : ''}]`, item]));
  }
  if (isStructure(value))
    return sortedEntries(value).flatMap(([key, item]) => bracketed([`${name}[${key}]`, item]));
  return [[name, value ?? '']];
}

function textOf(value: unknown): string {
  if (isDate(value)) return value.toISOString();
  return isStructure(value) ? JSON.stringify(value) : String(value);
}

/** A query string may hold `@ : $ , ;` as they are. */
const escape = (text: string): string =>
  encodeURIComponent(text)
    .replace(/%(40|3A|24|2C|3B)/g, decodeURIComponent)
    .replace(/%20/g, '+');

export function withQuery(url: string, params: Params = {}, brackets = false): string {
  const given = sortedEntries(params).filter(([, value]) => value != null && typeof value !== 'function');
  const pairs = given.flatMap(brackets ? bracketed : repeated);
  const query = pairs.map(([name, value]) => `${escape(name)}=${escape(textOf(value))}`).join('&');
  if (!query) return url;
  return `${url}${url.includes('?') ? '&' : '?'}${query}`;
}
