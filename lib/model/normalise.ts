import { describe, fail, type ErrorCode } from '../core/errors.js';
import { isObject, type Wire } from '../core/json.js';
import type { Row } from './owner.js';
import type { Schema, Slot } from './schema.js';

export function refuseValue(
  schema: Schema,
  name: string,
  value: unknown,
  why: string,
  code: ErrorCode,
): never {
  return fail(code, `${schema.type.name}.${name} cannot be ${describe(value)}: ${why}.`);
}

/** The value that a field's conversion gives, or an error that names the class, field and value. */
export function convert(schema: Schema, slot: Slot, value: unknown, code: ErrorCode): unknown {
  const { field, nested } = slot;
  try {
    if (value == null) return value;
    if (nested && field!.list && !(Array.isArray(value) && value.every((item) => !item || isObject(item)))) {
      throw new Error('expected an array of objects');
    }
    if (nested && !field!.list && !isObject(value)) throw new Error('expected an object');
    return field?.read ? field.read(value) : value;
  } catch (error) {
    return refuseValue(
      schema,
      slot.name,
      value,
      error instanceof Error ? error.message : String(error),
      code,
    );
  }
}

/**
 * Checks every declared field of a record from the server, and returns it with ids in place of related
 * records, which are added to `row`. No pool is touched, so a reply can still be refused whole.
 */
export function normalise(schema: Schema, record: Wire, row: Row): Wire {
  if (!schema.fields.size) return record;
  for (const relation of schema.relations) record = relation.normalise(record, row);
  for (const slot of schema.layout(record).declared) {
    const { field, nested, wire } = slot;
    if (field!.accepts?.(record[wire])) continue;
    const value = convert(schema, slot, record[wire], 'bad-reply');
    if (!nested?.fields.size || !value) continue;
    const one = (item: unknown) => (isObject(item) ? normalise(nested, item, row) : item);
    record = { ...record, [wire]: Array.isArray(value) ? value.map(one) : one(value) };
  }
  return record;
}
