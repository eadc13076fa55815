import { describe, fail } from './errors.js';
import { randomBytes } from './platform.js';

/** A non-empty string, or a number below 2^53. `1` and `'1'` are one id. */
export type Id = string | number;

/** An id or, where the key has several fields, their values by name. */
export type RecordId = Id | Readonly<Record<string, Id>>;

/** The one form of an id under which its record is pooled. */
export type Key = string | number;

/** A number past 2^53 may be the rounded form of several ids, so it is none. */
export const isId = (value: unknown): value is Id =>
  typeof value === 'number'
    ? Math.abs(value) <= Number.MAX_SAFE_INTEGER
    : typeof value === 'string' && value !== '';

export function checkId(value: unknown, what: string): Id {
  if (isId(value)) return value;
  return fail('bad-id', `${what} is ${describe(value)}. Use a non-empty string or a number below 2^53.`);
}

/** Numbers stay numbers, which cost no allocation, and `'1'` joins `1`. */
export const keyOf = (id: Id): Key => (typeof id === 'string' && String(+id) === id && isId(+id) ? +id : id);

export const sameId = (a: unknown, b: unknown): boolean => isId(a) && isId(b) && keyOf(a) === keyOf(b);

export const randomKey = (): string =>
  Array.from(randomBytes(16), (byte) => (byte + 256).toString(16).slice(1)).join('');

/** A token stands in for the id of a record that the server has not created yet. */
export const newToken = (): string => `new-${randomKey()}`;

export const tokensIn = (value: unknown): string[] =>
  JSON.stringify(value).match(/(?<=")new-[\da-f]{32}(?=")/g) ?? [];
