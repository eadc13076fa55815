import { getOrCreate } from '../core/collections.js';
import { isId, keyOf, type Key } from '../core/ids.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { DialectModel, DialectRelation } from './dialect.js';
import { mapRelated } from './related.js';
import { nameInUrl } from './urls.js';

// A server that sideloads sends related records beside the rows: { users: [{ role_ids: [3] }], roles: [{ id: 3 }] }.

/** Related records that are further than this from the rows stay ids. */
export const FURTHEST = 50;

const letters = (name: string) => name.toLowerCase().replace(/[-_]/g, '');

/** Whether a key of an envelope is the name of this model's collection, as `book_reviews` is for `/book-reviews`. */
export const namesCollection = (key: string, { url }: DialectModel): boolean =>
  letters(key) === letters(nameInUrl(url));

const namesRelation = (key: string, relation: DialectRelation) =>
  key === relation.wire || namesCollection(key, relation);

/** Whether one of these keys of an envelope is that of a relation's records. */
export const hasSideloads = (keys: string[], { relations }: DialectModel): boolean =>
  relations.some((relation) => keys.some((key) => namesRelation(key, relation)));

function indexByKey(records: unknown[], { keys }: DialectModel): Map<Key, Wire> {
  const byKey = new Map<Key, Wire>();
  for (const record of records) {
    const id = own(record, keys[0]!);
    if (isId(id)) byKey.set(keyOf(id), record as Wire);
  }
  return byKey;
}

/** Embeds each sideloaded record in place of the first id that refers to it, breadth first, which ends cycles. */
export function withSideloads(rows: unknown[], envelope: Wire, model: DialectModel): unknown[] {
  const isBeside = (value: unknown) => value !== rows && Array.isArray(value) && isObject(value[0]);
  const keys = Object.keys(envelope).filter((key) => key !== 'links' && isBeside(envelope[key]));
  if (!keys.length) return rows;

  /** By the envelope's key, the records that have not been embedded yet. */
  const waiting = new Map<string, Map<Key, Wire>>();
  const queue: [record: Wire, model: DialectModel, depth: number][] = [];

  function enqueue(record: Wire, model: DialectModel, depth: number): Wire {
    const copy = { ...record };
    if (depth < FURTHEST) queue.push([copy, model, depth]);
    return copy;
  }

  function embed(id: unknown, relation: DialectRelation, depth: number): unknown {
    const key = keys.find((each) => namesRelation(each, relation));
    if (!isId(id) || key === undefined) return id;
    const byKey = getOrCreate(waiting, key, () => indexByKey(envelope[key] as unknown[], relation));
    const record = byKey.get(keyOf(id));
    byKey.delete(keyOf(id));
    return record ? enqueue(record, relation, depth + 1) : id;
  }

  const records = rows.map((row) => (isObject(row) ? enqueue(row, model, 0) : row));
  // The loop also visits what it adds.
  for (const [record, model, depth] of queue) {
    const embedding = mapRelated(record, model, (id, relation) => embed(id, relation, depth));
    for (const key in embedding) if (embedding[key] !== record[key]) record[key] = embedding[key];
  }
  return records;
}
