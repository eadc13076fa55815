import { isCutShort, markCutShort } from '../core/cut-short.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { DialectFields, DialectRelation } from './dialect.js';

// These copy only what they change, since most records of most replies need no change.

/** Maps a value or, in an array, each item. `null` stays. */
export function each(value: unknown, map: (item: unknown) => unknown): unknown {
  if (!Array.isArray(value)) return value == null ? value : map(value);
  const items = value.map((item) => (item == null ? item : map(item)));
  if (items.every((item, index) => item === value[index])) return value;
  if (isCutShort(value)) markCutShort(items);
  return items;
}

/** A record with `map` applied to the value of one field, or to each item of it. */
export function mapField(record: Wire, wire: string, map: (item: unknown) => unknown): Wire {
  const value = own(record, wire);
  const mapped = each(value, map);
  return Object.is(mapped, value) ? record : { ...record, [wire]: mapped };
}

/**
 * A record with `map` applied to each id or record that its relations hold, and those of its nested models.
 * `wire` is the name under which it stands: `author` or `author_id`.
 */
export function mapRelated(
  record: Wire,
  { relations, nested = [] }: DialectFields,
  map: (related: unknown, relation: DialectRelation, wire: string) => unknown,
): Wire {
  let result = record;
  for (const relation of relations) {
    const { wire, keyWire } = relation;
    result = mapField(result, wire, (item) => map(item, relation, wire));
    if (keyWire !== wire) result = mapField(result, keyWire, (item) => map(item, relation, keyWire));
  }
  for (const model of nested) {
    result = mapField(result, model.wire, (item) => (isObject(item) ? mapRelated(item, model, map) : item));
  }
  return result;
}
