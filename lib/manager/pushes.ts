import { LONG_AGO, type Clock } from '../core/clock.js';
import { describe, fail } from '../core/errors.js';
import { original } from '../core/original.js';
import type { Key, RecordId } from '../core/ids.js';
import { isObject, toWire, type Wire } from '../core/json.js';
import { datedByRequest, type Arrival, type Row } from '../entity/arrival.js';
import { stateOf } from '../entity/drafts.js';
import { Entity } from '../entity/entity.js';
import { inspect } from '../http/bodies.js';
import type { Host } from '../http/host.js';
import type { Change, Follower, WriteStep } from '../pool/changes.js';
import type { Pool } from '../pool/pool.js';
import type { RowChecker } from '../pool/row-checker.js';
import { schemaOf } from '../schema/schema.js';
import type { Endpoint } from './endpoint.js';

/** A change that the server announced. `data` may be a part of the record. */
export type PushMessage =
  | { type: 'set'; data: object; id?: RecordId }
  | { type: 'delete'; id: RecordId; data?: object }
  | { type: 'delete'; id?: RecordId; data: object };

/** What a plugin knows about a message, beyond what the server's own pushes say. */
interface Background extends Partial<Pick<Arrival, 'completeness' | 'exact' | 'embedded'>> {
  /** It is from storage, and so older than anything else. */
  stored?: boolean;
  implied?: Wire;
  unshown?: Wire;
}

interface PushesNeeds {
  settings: { summaries: boolean; maxDepth: number };
  host: Pick<Host, 'renderSoon'>;
  clock: Clock;
  pool: Pick<Pool, 'schema' | 'shape' | 'get'>;
  rows: RowChecker;
  endpoint: Pick<Endpoint, 'recordIn'>;
  ingest(arrival: Arrival): Entity[];
  sharedObjectFor(subject: Entity): Entity;
}

/** Makes arrivals of the data that no request of this manager has asked for. */
export class Pushes implements Follower {
  /** The keys of the creates that the server may have made without our knowing their ids. */
  private readonly openCreates = new Set<string>();
  /** News of unknown ids, which may be the echo of such a create, and so waits for its reply. */
  private held: Arrival[] = [];

  constructor(private readonly needs: PushesNeeds) {}

  set(data: unknown, partial = this.needs.settings.summaries): Entity {
    const { pool, clock, ingest, sharedObjectFor } = this.needs;
    if (data instanceof Entity && schemaOf(data).family === pool.schema.family)
      return sharedObjectFor(original(data));
    const rows = [this.prepare(data)];
    const completeness = partial ? 'partial' : 'whole';
    return ingest({ source: 'app', ...datedByRequest(clock.now()), completeness, exact: false, rows })[0]!;
  }

  push(message: { type: string; id?: RecordId; data?: object }, background: Background = {}): void {
    const { pool, clock } = this.needs;
    const { shape, schema } = pool;
    const { type, id, data } = message ?? {};
    const { stored, implied, unshown, completeness = 'partial', exact = false, embedded } = background;
    const offer = (key: Key, content: Pick<Arrival, 'rows' | 'deleted'>) => {
      const source = stored ? 'storage' : 'push';
      const moment = stored ? LONG_AGO : clock.now();
      this.offer(key, { source, moment, askedAt: 0, completeness, exact, embedded, ...content });
    };

    if (type === 'set') {
      const named = id === undefined ? undefined : shape.check(id);
      const row = this.prepare(
        data,
        named === undefined ? implied : { ...implied, ...shape.fieldsOf(named) },
      );
      if (named !== undefined) row.formerKey = shape.keyOf(named);
      if (unshown) row.unshown = unshown;
      offer(row.key, { rows: [row] });
    } else if (type === 'delete') {
      const deleted = shape.check(
        id ?? (data && shape.idIn(this.needs.endpoint.recordIn(data) as object, schema)),
      );
      offer(shape.keyOf(deleted), { rows: [], deleted: [deleted] });
    } else {
      fail('config', `push takes the type "set" or "delete", not ${describe(type)}.`);
    }
  }

  follow(change: Change): void {
    if (change.type === 'write' && change.write.type === 'create') this.followCreate(change);
    if (change.type === 'cleared') {
      this.openCreates.clear();
      this.held = [];
    }
  }

  private followCreate({ entity, write: { key } }: WriteStep): void {
    const { life, writes } = stateOf(entity);
    if (life.isNew && writes?.isOpen(key)) {
      this.openCreates.add(key);
    } else if (this.openCreates.delete(key) && !this.openCreates.size) {
      for (const arrival of this.held.splice(0)) this.deliver(arrival);
    }
  }

  private offer(key: Key, arrival: Arrival): void {
    const known = this.needs.pool.get(key);
    const mayBeEcho =
      this.openCreates.size && arrival.source === 'push' && !(known && stateOf(known).server.hasData);
    if (mayBeEcho) this.held.push(arrival);
    else this.deliver(arrival);
  }

  private deliver(arrival: Arrival): void {
    this.needs.ingest(arrival);
    this.needs.host.renderSoon();
  }

  private prepare(data: unknown, implied?: Wire): Row {
    // A Restangular element keeps its bookkeeping among its data.
    const isElement = isObject(data) && data.restangularized && typeof data.plain === 'function';
    const record = toWire(isElement ? (data.plain as () => unknown)() : data);
    inspect(record, this.needs.settings.maxDepth);
    return this.needs.rows.prepare(this.needs.endpoint.recordIn(record), implied);
  }
}
