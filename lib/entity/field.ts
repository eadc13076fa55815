import { fail } from '../core/errors.js';
import { isStandard, readDate, readDay, writeDate, writeDay } from '../schema/dates.js';
import { Inverse } from './relations/inverse.js';
import { ByKeys } from './relations/key-list.js';
import type { RelationOptions } from './relations/relation.js';
import { ToOne } from './relations/to-one.js';
import type { Field, FieldOptions, ModelType } from '../schema/field.js';
import type { Schema } from '../schema/schema.js';

function readNumber(wire: unknown): unknown {
  if (typeof wire === 'number') return wire;
  if (wire === '') return null;
  if (typeof wire !== 'string' || !/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(wire)) {
    throw new Error('expected a number such as 12.5 or "12.50"');
  }
  if (Math.abs(+wire) > Number.MAX_SAFE_INTEGER) throw new Error('it would be rounded; keep it as text');
  return +wire;
}

/** A text input writes `'13'`. Text that is no number goes as it is, for the server to refuse. */
function readTyped(text: string): unknown {
  try {
    return readNumber(text);
  } catch {
    return text;
  }
}

function writeNumber(given: unknown, previous: unknown): unknown {
  const value = typeof given === 'string' ? readTyped(given) : given;
  if (typeof value !== 'number' || typeof previous !== 'string') return value;
  const padded = value.toFixed(/\.(\d{0,100})/.exec(previous)?.[1]?.length);
  return +padded === value ? padded : String(value);
}

function nested(model: ModelType, options: FieldOptions | undefined, list: boolean): Field {
  if (typeof model !== 'function')
    fail('config', 'A nested field needs a Model class, defined before its use.');
  return { ...options, model, list };
}

/**
 * Declares the fields that need more than JSON, in a model's `static fields`.
 *
 * @example
 * class Book extends Entity {
 *   static fields = { publishedOn: field.day(), author: field.one('authors') };
 * }
 */
export const field = {
  /** An instant. A time with no offset counts as UTC, unless `zone` is `'local'`. */
  date: ({ zone, ...options }: FieldOptions & { zone?: 'utc' | 'local' } = {}): Field => ({
    ...options,
    accepts: isStandard,
    read: (wire) => readDate(wire, zone === 'local'),
    write: (value, previous) => writeDate(value, previous, zone === 'local'),
  }),

  /** A calendar day, held as a `Date` at local midnight. */
  day: (options?: FieldOptions): Field => ({ ...options, read: readDay, write: writeDay }),

  /** A number that may travel as a string, and goes back the way it came. */
  number: (options?: FieldOptions): Field => ({ ...options, read: readNumber, write: writeNumber }),

  /** Holds the server's value, such as a URL, until a `File` or a `Blob` is assigned. That save is multipart. */
  file: (options?: FieldOptions): Field => ({ ...options, file: true }),

  /** A nested model, which has behaviour but no identity of its own. */
  model: (model: new () => object, options?: FieldOptions): Field => nested(model, options, false),

  /** An array of nested models. */
  list: (model: new () => object, options?: FieldOptions): Field => nested(model, options, true),

  /**
   * A relation to one record of the manager that is registered as `service`.
   *
   * @example
   * const fields = { author: field.one('authors') }; // book.author follows book.authorId
   */
  one: (service: string, options: RelationOptions = {}): Field => ({
    relate: (schema: Schema, name) => new ToOne(schema, name, service, options),
  }),

  /**
   * A live list of records: those whose relation `inverse` points here, or those in an own id array.
   *
   * @example
   * const ofBook = { tags: field.many('tags') }; // Follows book.tagIds
   * const ofAuthor = { books: field.many('books', { inverse: 'author' }) };
   */
  many: (service: string, { inverse, ...options }: RelationOptions & { inverse?: string } = {}): Field => ({
    relate: (schema: Schema, name) =>
      inverse
        ? new Inverse(schema, name, service, options, inverse)
        : new ByKeys(schema, name, service, options),
  }),

  /**
   * Any other conversion. Both functions must be pure, and neither is given `null`.
   *
   * @example
   * field.custom({ read: (text: string) => text.split(','), write: (labels) => labels.join(',') });
   */
  custom<Value, Sent = unknown>(
    conversion: FieldOptions & { read(wire: Sent): Value; write(value: Value): unknown },
    options?: FieldOptions,
  ): Field {
    const { read, write } = conversion;
    if (!read || !write) fail('config', 'field.custom needs both read and write.');
    return { ...conversion, ...options, custom: true, write: (value) => write(value as Value) };
  },

  /** A value that needs no conversion, but an option such as `wire` or `readOnly`. */
  plain: (options?: FieldOptions): Field => ({ ...options }),
};
