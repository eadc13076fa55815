import { isId } from '../core/ids.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { Dialect, DialectFields, DialectModel } from './dialect.js';
import { mapField, mapRelated } from './related.js';

/** The text in MongoDB's `{ $oid: 'ab12' }`. */
const textOf = (value: unknown) => own(value, '$oid');

/** A quick look that spares the records of other servers the search. */
function mayHaveObjectIds(value: unknown, { relations, nested }: DialectFields): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value) || nested?.length) return true;
  const record = value as Wire;
  if (record._id !== undefined || record.$oid !== undefined) return true;
  for (const relation of relations) {
    const related = record[relation.wire];
    const keyed = record[relation.keyWire];
    if (typeof related === 'object' && related && mayHaveObjectIds(related, relation)) return true;
    if (typeof keyed === 'object' && keyed) return true;
  }
  return false;
}

/** Reads MongoDB's ids as text, in a key and in relations, and writes them as objects wherever they came as such. */
export function objectIds(): Required<Pick<Dialect, 'readRecord' | 'writeRecord'>> {
  /** The places, such as `/books author`, in which the server has been seen to put such an object. */
  const places = new Set<string>();

  function readRecord(record: Wire, model: DialectModel): Wire {
    const unwrap = (value: unknown, wire: string) => {
      if (!textOf(value)) return value;
      places.add(`${model.url} ${wire}`);
      return textOf(value);
    };
    const hasObjectId = textOf(record._id) && model.keys.includes('_id');
    const keyed = hasObjectId ? { ...record, _id: unwrap(record._id, '_id') } : record;
    return mapRelated(keyed, model, (related, relation, wire) => {
      if (!isObject(related) || textOf(related)) return unwrap(related, wire);
      // An embedded record is saved as its id, in the form that its own key has.
      unwrap(related._id, wire);
      return readRecord(related, relation);
    });
  }

  function writeRecord(record: Wire, model: DialectModel): Wire {
    if (!places.size) return record;
    const wrap = (id: unknown, wire: string) =>
      isId(id) && places.has(`${model.url} ${wire}`) ? { $oid: id } : id;
    const keyed = mapField(record, '_id', (id) => wrap(id, '_id'));
    return mapRelated(keyed, model, (id, _relation, wire) => wrap(id, wire));
  }

  return {
    readRecord: (record, model) => (mayHaveObjectIds(record, model) ? readRecord(record, model) : record),
    writeRecord,
  };
}
