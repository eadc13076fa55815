import { describe, fail } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import { isObject, pickBy, type Wire } from '../core/json.js';
import type { Row } from '../entity/arrival.js';
import { relationsOf } from '../entity/relations/relation.js';
import { convert } from '../schema/convert.js';
import type { ModelType } from '../schema/field.js';
import { schemaOf, type Schema } from '../schema/schema.js';
import type { Pool } from './pool.js';

interface RowCheckerNeeds {
  pool: Pick<Pool, 'schema' | 'shape' | 'get'>;
  /** The property that holds a record's version. */
  version: string | undefined;
  omitsNulls: boolean | undefined;
  modelFor(data: Wire): ModelType | undefined;
}

/**
 * Turns the server's records into rows. This is the step that may refuse data, and it changes no pool. All rows of a
 * reply are prepared before any is ingested, so a refused reply changes nothing.
 */
export class RowChecker {
  /** The `typeof` of the ids that have come. */
  readonly idTypes = new Set<string>();
  private hasSubtypes = false;

  constructor(private readonly needs: RowCheckerNeeds) {}

  prepare(data: unknown, implied?: Wire, knownSchema?: Schema): Row {
    const { pool, version } = this.needs;
    if (!isObject(data)) this.refuseKeyless(data);
    const schema = knownSchema ?? this.schemaFor(data);
    const row: Row = { schema, key: 0, record: data, layout: undefined, implied };
    if (schema.fields.size) row.record = normalise(schema, data, row);
    row.layout = schema.layout(row.record);
    const id = this.idOf(row);
    row.key = pool.shape.keyOf(id);
    this.idTypes.add(typeof id);
    if (this.needs.omitsNulls) row.omitsNulls = true;
    if (version) row.version = schema.wireOf(version, row.record);

    // A part may not tell the subtype that the record is known to have.
    const pooled = this.hasSubtypes && pool.get(row.key);
    const isNarrower = pooled && schemaOf(pooled) !== schema && pooled instanceof schema.type;
    return isNarrower ? this.prepare(data, implied, schemaOf(pooled)) : row;
  }

  /** The schema of the subtype that this data shows. */
  schemaFor(data: Wire): Schema {
    const { schema } = this.needs.pool;
    const type = this.needs.modelFor(data) ?? schema.type;
    if (type === schema.type) return schema;
    if (!(type.prototype instanceof schema.type)) {
      fail('config', `modelFor must give a subclass of ${schema.type.name}.`);
    }
    this.hasSubtypes = true;
    return schema.family.of(type);
  }

  private idOf({ record, schema, implied, layout }: Row): RecordId {
    return this.needs.pool.shape.idIn(record, schema, implied, layout) ?? this.refuseKeyless(record);
  }

  private refuseKeyless(record: unknown): never {
    const { names, modelName } = this.needs.pool.shape;
    const cure = "Check the manager's key and dialect; an id is a string or a number below 2^53.";
    return fail(
      'bad-reply',
      `A ${modelName} needs its ${names.join(' and ')}, but ${describe(record)} came. ${cure}`,
    );
  }
}

/** Checks every declared field, and returns the record with ids in place of related records, which `row` gains. */
function normalise(schema: Schema, data: Wire, row: Row): Wire {
  let record = data;
  for (const relation of relationsOf(schema)) record = relation.normalise(record, row);
  for (const slot of schema.layout(record).declared) {
    const { field, nested, wire } = slot;
    if (field!.writeOnly) record = without(record, wire);
    if (field!.accepts?.(record[wire])) continue;
    const value = convert(schema, slot, record[wire], 'bad-reply');
    if (!nested?.fields.size || !value) continue;
    record = { ...record, [wire]: normaliseNested(nested, value, row) };
  }
  return record;
}

function normaliseNested(schema: Schema, value: unknown, row: Row): unknown {
  const normaliseItem = (item: unknown) => (isObject(item) ? normalise(schema, item, row) : item);
  return Array.isArray(value) ? value.map(normaliseItem) : normaliseItem(value);
}

const without = (record: Wire, wire: string): Wire => pickBy(record, (_, key) => key !== wire);
