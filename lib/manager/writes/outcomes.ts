import type { Clock } from '../../core/clock.js';
import { holdsFile, own, put, type Wire } from '../../core/json.js';
import { datedByReply, type AnsweredSave, type Arrival, type Row } from '../../entity/arrival.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import type { ChangeFeed } from '../../pool/changes.js';
import type { Pool } from '../../pool/pool.js';
import type { RowChecker } from '../../pool/row-checker.js';
import { outgoing } from '../../schema/serialise.js';
import { withoutTransient } from '../../schema/transient.js';
import type { Endpoint } from '../endpoint.js';
import type { Outcome, Write } from './write.js';

export interface OutcomeNeeds {
  pool: Pick<Pool, 'shape' | 'refOf'>;
  rows: RowChecker;
  endpoint: Pick<Endpoint, 'dialect' | 'newCount'>;
  changes: Pick<ChangeFeed, 'publish'>;
  clock: Clock;
  ingest(arrival: Arrival): Entity[];
  sharedObjectFor(subject: Entity): Entity;
}

/** How a write went out. */
interface Sending extends Pick<Arrival, 'remote' | 'replayed'> {
  /** The object that was saved, which may be a draft. */
  subject: Entity;
  /** When the write was first tried. */
  sentAt: number;
}

/** Makes an arrival of the server's answer to a write, and returns the shared object. */
export function takeOutcome(needs: OutcomeNeeds, write: Write, outcome: Outcome, sending: Sending): Entity {
  const { pool, clock, changes, ingest } = needs;
  const { subject, sentAt, remote, replayed } = sending;
  const target = needs.sharedObjectFor(subject);
  const { life } = stateOf(target);
  const arrive = (content: Pick<Arrival, 'rows' | 'deleted'>) => {
    const dating = datedByReply(clock, sentAt);
    ingest({
      source: 'write',
      ...dating,
      completeness: 'partial',
      exact: false,
      remote,
      replayed,
      ...content,
    });
  };

  if (write.type === 'delete') {
    // Its id may belong to another record by now, if a push has told of this delete already.
    if (!life.isDeleted) arrive({ rows: [], deleted: [pool.refOf(target)] });
    return target;
  }

  const rowOf = (record: Wire): Row => {
    needs.endpoint.newCount().add([record]);
    const row = prepareReply(needs, write, outcome, record);
    return { ...row, etag: outcome.etag, save: describeSave(needs, write, row, subject, target) };
  };
  let row: Row;
  try {
    row = rowOf(outcome.record);
  } catch (error) {
    // The server took the write even so. To forget its id would mean creating the record twice.
    arrive({ rows: [rowOf({})] });
    changes.publish({ type: 'invalidated', key: life.key ?? life.token, entity: target });
    throw error;
  }
  arrive({ rows: [row] });
  return target;
}

/** The row for a reply's `record`, with the id that the outcome has, wherever the server told that. */
function prepareReply({ pool, rows }: OutcomeNeeds, write: Write, outcome: Outcome, record: Wire): Row {
  const known = { ...write.record, ...outcome.record };
  const schema = rows.schemaFor(known);
  const withId = { ...record };
  for (const [name, value] of Object.entries(pool.shape.fieldsOf(outcome.id))) {
    if (!(name in write.route)) put(withId, schema.wireOf(name, known), value);
  }
  return rows.prepare(withId, write.route, schema);
}

function describeSave(
  { endpoint }: OutcomeNeeds,
  write: Write,
  reply: Row,
  subject: Entity,
  target: Entity,
): AnsweredSave {
  const { id, base, patch } = write;
  const { schema } = reply;
  const { partialCreates, omitsNulls } = endpoint.dialect;
  const hasSentAll = write.type === 'update' && !patch && !write.partial;
  const mayLackDefaults = write.type === 'create' && partialCreates;
  const record = withoutTransient(schema, write.record);
  const isAnswered = (key: string) => own(reply.record, key) !== undefined;
  const sent = Object.entries(outgoing(schema, record));
  const hasAllFields = sent.every(([key, value]) => isAnswered(key) || (omitsNulls && value === null));

  const lacksUpload = Object.keys(write.changes).some(
    (key) => holdsFile(write.changes[key]) && !isAnswered(key),
  );
  // A reply with more than the id may be the whole record, of which the server has cleared a field.
  const mayHaveCleared = omitsNulls && !hasAllFields && Object.keys(reply.record).length > 1;
  return {
    subject,
    target,
    id,
    type: stateOf(target).life.isNew ? 'create' : patch ? 'patch' : 'put',
    base,
    edits: write.changes,
    changes: withoutTransient(schema, write.changes),
    record: hasSentAll ? record : undefined,
    isAnsweredInFull: hasAllFields && !mayLackDefaults,
    leavesUnknown: lacksUpload || mayHaveCleared,
  };
}

/** Shows a record as deleted before the server has said so, or takes that back. */
export function setHidden({ changes }: Pick<OutcomeNeeds, 'changes'>, entity: Entity, hidden: boolean): void {
  const state = stateOf(entity);
  if (state.life.isDeleted || state.isGone === hidden) return;
  state.ensureWrites().hide(hidden);
  changes.publish({ type: 'visibility', entity });
}
