import { at, isObject, own } from '../core/json.js';
import { aspNet, django, jsonApi, laravel, odata, rails, rest, spring } from '../dialects/index.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

export const DIALECTS = { rest, django, rails, laravel, spring, aspNet, odata, jsonApi };

export type DialectName = keyof typeof DIALECTS;

export function dialectNamed(given: string): DialectName {
  const names = Object.keys(DIALECTS) as DialectName[];
  return (
    names.find((name) => name.toLowerCase() === given.replace(/\W/g, '').toLowerCase()) ??
    refuse(`There is no dialect ${quote(given)}. Choose from ${names.join(', ')}.`)
  );
}

/** Only the formats that mark themselves are recognised. */
export function dialectOf(body: unknown): DialectName {
  const [first] = [own(body, 'data')].flat();
  if (typeof own(first, 'type') === 'string' && isObject(own(first, 'attributes'))) return 'jsonApi';
  if (own(body, '@odata.context')) return 'odata';
  return at(body, ['_links', 'self', 'href']) && own(body, 'id') === undefined ? 'spring' : 'rest';
}
