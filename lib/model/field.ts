import { fail } from '../core/errors.js';
import { isStandard, readDate, readDay, writeDate, writeDay } from './dates.js';
import { Inverse } from './inverse.js';
import { ToMany } from './to-many.js';
import { ToOne, type Relation } from './relation.js';
import type { ModelType, Schema } from './schema.js';

export interface FieldOptions {
  /** The field's name on the wire. */
  wire?: string;
  /** Read from the server and never sent. */
  readOnly?: boolean;
  /** Known to the client alone: never read, sent or counted as a change. */
  local?: boolean;
}

export interface RelationOptions extends FieldOptions {
  /** The own property that holds the id or ids: `authorId` for `author`, `tagIds` for `tags`. */
  key?: string;
}

export interface Field extends FieldOptions {
  /** @internal Throws where the value cannot be read. Never given `null` or `undefined`. */
  read?(wire: unknown): unknown;
  /** @internal Spares a check by `read`, for the values that it is quick to vouch for. */
  accepts?(wire: unknown): boolean;
  /** @internal `previous` is the server's last value, whose style the result keeps. */
  write?(value: unknown, previous: unknown): unknown;
  /** @internal `read` cannot be applied to its own result. */
  custom?: boolean;
  /** @internal */
  model?: ModelType;
  /** @internal */
  list?: boolean;
  /** @internal */
  relate?(schema: Schema, name: string): Relation;
}

export type Fields = Record<string, Field>;

function readNumber(wire: unknown): unknown {
  if (typeof wire === 'number') return wire;
  if (wire === '') return null;
  if (typeof wire !== 'string' || !/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(wire)) {
    throw new Error('expected a number such as 12.5 or "12.50"');
  }
  if (Math.abs(+wire) > Number.MAX_SAFE_INTEGER) throw new Error('it would be rounded; keep it as text');
  return +wire;
}

function writeNumber(value: unknown, previous: unknown): unknown {
  if (typeof value !== 'number' || typeof previous !== 'string') return value;
  const padded = value.toFixed(/\.(\d{0,100})/.exec(previous)?.[1]?.length);
  return +padded === value ? padded : String(value);
}

function nested(model: ModelType, options: FieldOptions | undefined, list: boolean): Field {
  if (typeof model !== 'function')
    fail('config', 'A nested field needs a Model class, defined before its use.');
  return { ...options, model, list };
}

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

  model: (model: new () => object, options?: FieldOptions): Field => nested(model, options, false),

  list: (model: new () => object, options?: FieldOptions): Field => nested(model, options, true),

  /** A relation to one record of the manager that is registered as `service`. */
  one: (service: string, options: RelationOptions = {}): Field => ({
    relate: (schema, name) => new ToOne(schema, name, service, options),
  }),

  /** A live list of records: those whose relation `inverse` points here, or those in an own id array. */
  many: (service: string, { inverse, ...options }: RelationOptions & { inverse?: string } = {}): Field => ({
    relate: (schema, name) =>
      inverse
        ? new Inverse(schema, name, service, options, inverse)
        : new ToMany(schema, name, service, options),
  }),

  /** Any other conversion. Both functions must be pure, and neither is given `null`. */
  custom<Value, Sent = unknown>(
    conversion: FieldOptions & { read(wire: Sent): Value; write(value: Value): unknown },
    options?: FieldOptions,
  ): Field {
    const { read, write } = conversion;
    if (!read || !write) fail('config', 'field.custom needs both read and write.');
    return { ...conversion, ...options, custom: true, write: (value) => write(value as Value) };
  },

  plain: (options?: FieldOptions): Field => ({ ...options }),
};
