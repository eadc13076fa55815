import { isId } from '../core/ids.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { Dialect, DialectModel } from './dialect.js';
import { mapField, mapRelated } from './related.js';

/** The text in MongoDB's `{ $oid: 'ab12' }`. */
const textOf = (value: unknown) => own(value, '$oid');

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

  return { readRecord, writeRecord };
}
