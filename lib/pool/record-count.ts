import { getOrCreate } from '../core/collections.js';
import { fail } from '../core/errors.js';
import { isObject, own, type Wire } from '../core/json.js';
import { ownerOf } from '../entity/owner.js';
import { relationsOf, type Relation } from '../entity/relations/relation.js';
import type { Schema } from '../schema/schema.js';

type Visitor = (record: Wire, schema: Schema) => void;

/** Counts the records of one answer, embedded ones included, so as to refuse it before any work is done on them. */
export class RecordCount {
  /** A record counts here each time that it comes, which is quick. Only past the limit are they told apart. */
  private mentions = 0;
  private readonly unsorted: (readonly unknown[])[] = [];
  private readonly idsByManager = new Map<string, Set<string>>();
  private distinct = 0;

  constructor(
    private readonly schema: Schema,
    private readonly maxRecords: number,
  ) {}

  add(records: readonly unknown[]): void {
    if (this.schema.fields.size) visitRecords(records, this.schema, () => this.mentions++);
    else this.mentions += records.length;
    this.unsorted.push(records);
    if (this.mentions <= this.maxRecords) return;
    visitRecords(this.unsorted.splice(0), this.schema, (record, schema) => this.countOnce(record, schema));
  }

  /** Refuses a number of records that is over the limit. */
  check(count: number): void {
    if (count <= this.maxRecords) return;
    const what = `The server gave over ${this.maxRecords} records, with those that are embedded`;
    fail('limit', `${what}. Ask for fewer, or raise maxRecords.`);
  }

  private countOnce(record: Wire, schema: Schema): void {
    const owner = ownerOf(schema)!;
    const ids = getOrCreate(this.idsByManager, owner.url, () => new Set<string>());
    const id = owner.idIn(record, schema);
    const text = JSON.stringify(id);
    // The key of such a record is partly in its URL, so it cannot be told from another.
    if (id !== undefined && ids.has(text)) return;
    ids.add(text);
    this.check(++this.distinct);
  }
}

/** Visits a record, or each in an array, and those that are embedded in it. A nested model is not itself a record. */
function visitRecords(value: unknown, schema: Schema, visit: Visitor, isNested = false): void {
  if (Array.isArray(value)) {
    for (const item of value) visitRecords(item, schema, visit, isNested);
  }
  if (!isObject(value)) return;
  if (!isNested) visit(value, schema);
  if (!schema.fields.size) return;

  for (const relation of relationsOf(schema)) {
    const { bareWire, keyWire } = relation;
    visitRelated(own(value, bareWire), relation, visit);
    if (keyWire !== bareWire) visitRelated(own(value, keyWire), relation, visit);
  }
  for (const { wire, nested } of schema.layout(value).declared) {
    if (nested) visitRecords(value[wire], nested, visit, true);
  }
}

function visitRelated(related: unknown, relation: Relation, visit: Visitor): void {
  const hasRecords = Array.isArray(related) ? related.some(isObject) : isObject(related);
  if (hasRecords) visitRecords(related, relation.target!.schema, visit);
}
