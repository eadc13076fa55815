import { equal, isObject, mapValues, pickBy, type Wire } from '../core/json.js';
import type { Reply } from './host.js';

/** What came with the rows of a page. */
export interface Envelope {
  meta: Wire;
  headers: Reply['headers'];
}

/** Rows are at most this deep, as in `{ data: { page: { items } } }`. */
const DEEPEST = 3;

export function envelopeOf({ data, headers }: Reply, rows: readonly unknown[]): Envelope {
  if (!isObject(data)) return { meta: {}, headers };
  const arrays = arraysIn(data, DEEPEST);
  const alike = arrays.filter((array) => array.length === rows.length && array.every(isObject));
  // A dialect may have made new rows of those in the body.
  const source = alike.find((array) => array === data.data || equal(array[0], rows[0])) ?? alike[0];
  return { meta: without(data, source, DEEPEST), headers };
}

function arraysIn(value: unknown, depth: number): unknown[][] {
  if (Array.isArray(value)) return [value];
  return depth && isObject(value) ? Object.values(value).flatMap((item) => arraysIn(item, depth - 1)) : [];
}

function without(object: Wire, array: unknown, depth: number): Wire {
  const rest = pickBy(object, (value) => value !== array);
  return mapValues(rest, (value) => (depth && isObject(value) ? without(value, array, depth - 1) : value));
}
