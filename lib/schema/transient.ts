// Some values are only ever on their way to the server: those of `writeOnly` fields, and files. No baseline and no
// store holds one. Other values that JSON cannot carry do not go at all.
import { holdsFile, isObject, isOpaque, isPlain, mapValues, own, pickBy, type Wire } from '../core/json.js';
import type { Field } from './field.js';
import type { Schema } from './schema.js';

/** A wire record without the declared fields that `test` picks, also those of its nested models. */
export function withoutFields(
  schema: Schema,
  record: Wire,
  test: (field: Field, value: unknown) => unknown,
): Wire {
  const result = { ...record };
  for (const { wire, field, nested } of schema.layout(record).declared) {
    const value = record[wire];
    const trim = (item: unknown) => (isObject(item) ? withoutFields(nested!, item, test) : item);
    if (test(field!, value)) delete result[wire];
    else if (nested) result[wire] = Array.isArray(value) ? value.map(trim) : trim(value);
  }
  return result;
}

const isUpload = (field: Field, value: unknown) => field.file && holdsFile(value);

export const withoutUploads = (schema: Schema, record: Wire): Wire => withoutFields(schema, record, isUpload);

export const withoutTransient = (schema: Schema, record: Wire): Wire =>
  withoutFields(schema, record, (field, value) => field.writeOnly || isUpload(field, value));

/** The wire path of the first value that JSON cannot carry, if there is one. */
export function findOpaque(value: unknown): string[] | undefined {
  if (isOpaque(value)) return [];
  if (typeof value !== 'object' || !value) return undefined;
  for (const [key, item] of Object.entries(value)) {
    const path = findOpaque(item);
    if (path) return [key, ...path];
  }
  return undefined;
}

/** A field that holds what JSON cannot carry is the app's own business, for as long as the server has no such field. */
export const isScratch = (value: unknown): boolean =>
  Array.isArray(value) ? value.some(isOpaque) : isOpaque(value);

/** A plain value without such fields inside it. `previous` is the server's value. */
export function withoutScratch(value: unknown, previous: unknown): unknown {
  if (Array.isArray(value))
    return value.map((item, index) => withoutScratch(item, own(previous, `${index}`)));
  if (!isPlain(value)) return value;
  const kept = pickBy(value, (item, key) => own(previous, key) !== undefined || !isScratch(item));
  return mapValues(kept, (item, key) => withoutScratch(item, own(previous, key)));
}
