import { equal, own, type Wire } from '../core/json.js';
import { quiet } from '../core/task.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import type { Arrival, Row } from '../model/owner.js';
import { stampOf } from '../pool/freshness.js';
import type { Engine } from './engine.js';

// The records in the reply to a write, other than the one that a save was about.

/**
 * Such a reply outranks the reads that began before it came, but not what has arrived since the write left: there
 * only the server can tell. Gives the record, and the baseline that it had.
 */
function commit(
  { pool, intake, records, shared }: Engine,
  row: Row,
  arrival: Arrival,
): [Entity, Wire | undefined] {
  const { stamp } = arrival.write!;
  const known = pool.get(row.key);
  const state = known && stateOf(known);
  const before = pool.baseOf(row.key);
  const isOvertaken = state
    ? Object.keys(row.record).some(
        (key) => stampOf(state, key) > stamp && !equal(row.record[key], own(before, key)),
      )
    : pool.graves.has(row.key);
  const entity = intake.commit(
    row,
    isOvertaken ? { ...arrival, moment: { ...arrival.moment, stamp } } : arrival,
  );
  shared.outdate(row.key);
  if (known && isOvertaken) quiet(records.fetch(known));
  return [entity, before];
}

/** Pools a record that a custom write answers with. */
export function commitAnswer(engine: Engine, row: Row, arrival: Arrival): Entity {
  const [entity, before] = commit(engine, row, arrival);
  if (entity.$deleted) return entity;
  engine.lists.placeAfter(entity, before);
  engine.confirm('change', entity, { written: Object.keys(row.record) });
  return entity;
}

/** Pools a record that is embedded in the reply. */
export function commitEmbedded(engine: Engine, row: Row, arrival: Arrival): Entity {
  const [entity, before] = commit(engine, row, arrival);
  if (!entity.$deleted && !arrival.write!.remote && stateOf(entity).base !== before)
    engine.confirm('change', entity, { written: Object.keys(row.record), embedded: true });
  return entity;
}
