import { describe, fail, type ErrorCode } from '../core/errors.js';
import { isObject } from '../core/json.js';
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
  if (value == null) return value;
  try {
    if (slot.nested) checkNesting(value, !!slot.field!.list);
    return slot.field?.read ? slot.field.read(value) : value;
  } catch (error) {
    const why = error instanceof Error ? error.message : String(error);
    return refuseValue(schema, slot.name, value, why, code);
  }
}

function checkNesting(value: unknown, isList: boolean): void {
  const isRows = () => Array.isArray(value) && value.every((item) => !item || isObject(item));
  if (isList && !isRows()) throw new Error('expected an array of objects');
  if (!isList && !isObject(value)) throw new Error('expected an object');
}
