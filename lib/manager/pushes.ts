import { describe, fail } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import { isObject, toWire, type Wire } from '../core/json.js';
import { quiet } from '../core/task.js';
import { stateOf } from '../model/copies.js';
import { Entity } from '../model/entity.js';
import type { Arrival, Row } from '../model/owner.js';
import { schemaOf } from '../model/schema.js';
import { STORED } from '../model/state.js';
import { inspect } from '../http/bodies.js';
import type { Engine } from './engine.js';

/** A change that the server announced. `data` may be a part of the record. */
export type PushMessage =
  | { type: 'set'; data: object; id?: RecordId }
  | { type: 'delete'; id: RecordId; data?: object }
  | { type: 'delete'; id?: RecordId; data: object };

interface PushOptions {
  whole?: boolean;
  exact?: boolean;
  stored?: boolean;
  implied?: Wire;
  lagging?: boolean;
  embedded?: boolean;
}

/** Takes in data that no request of this manager asked for. */
export class Pushes {
  /** The keys of the creates that the server may have made without our knowing their ids. */
  readonly #creates = new Set<string>();
  #held: (() => void)[] = [];

  constructor(readonly engine: Engine) {}

  set(data: unknown, partial = this.engine.settings.summaries): Entity {
    const { app } = this.engine;
    if (data instanceof Entity && schemaOf(data).owner === this.engine) return this.engine.targetOf(data);
    return this.#commit(this.#prepare(data), { moment: app.now(), whole: !partial, exact: false });
  }

  push(
    message: { type: string; id?: RecordId; data?: object },
    { whole = false, exact = false, stored, implied, lagging, embedded }: PushOptions = {},
  ): void {
    const { app, pool, records, confirmations, schema } = this.engine;
    const { type, id, data } = message ?? {};
    if (type !== 'set' && type !== 'delete')
      fail('config', `push takes the type "set" or "delete", not ${describe(type)}.`);
    const named =
      id === undefined && type === 'set'
        ? undefined
        : pool.shape.check(id ?? (data && pool.shape.idIn(data, schema)));
    const row =
      type === 'set'
        ? this.#prepare(data, named === undefined ? implied : { ...implied, ...pool.shape.fieldsOf(named) })
        : undefined;
    const key = row?.key ?? pool.shape.keyOf(named!);
    const arrival = { moment: stored ? STORED : app.now(), whole, exact };

    const apply = () => {
      const renamed = named !== undefined && pool.get(pool.shape.keyOf(named));
      const grave = pool.graves.get(key);
      if (!row) confirmations.remove(pool.get(key) ?? grave?.entity ?? pool.addUnloaded(named!), false);
      else if (stored || embedded) app.atOnce(() => this.engine.intake.commit(row, arrival));
      // This may be an update that the delete overtook, or a new record with the same id. The server knows.
      else if (grave)
        quiet(
          records
            .fetch(grave.entity)
            .then((entity) => entity.$deleted || this.engine.lists.place(entity, 'unknown')),
        );
      else {
        if (renamed) confirmations.claim(renamed, key);
        this.#commit(row, arrival, true);
      }
      const entity = lagging && pool.get(key);
      if (entity && stateOf(entity).seen === arrival.moment) stateOf(entity).lagging = true;
      app.host.digestSoon();
    };
    if (this.#creates.size && !stored && !pool.baseOf(key)) this.#held.push(apply);
    else apply();
  }

  /** While a create is in flight or queued, news of an unknown id may be its echo. That waits for the reply. */
  hold(key: string): void {
    this.#creates.add(key);
  }

  release(key: string): void {
    if (this.#creates.delete(key) && !this.#creates.size) for (const apply of this.#held.splice(0)) apply();
  }

  clear(): void {
    this.#creates.clear();
    this.#held = [];
  }

  #prepare(data: unknown, implied?: Wire): Row {
    const { intake, settings } = this.engine;
    // A Restangular element keeps its bookkeeping among its data.
    const plain: unknown =
      isObject(data) && data.restangularized && typeof data.plain === 'function' ? data.plain() : data;
    const record = toWire(plain) as Wire;
    inspect(record, settings.maxDepth);
    return intake.prepare(record, implied);
  }

  #commit(row: Row, arrival: Arrival, isPush = false): Entity {
    const { app, pool, intake, lists, shared } = this.engine;
    const before = pool.baseOf(row.key);
    return app.atOnce(() => {
      const entity = intake.commit(row, arrival);
      if (isPush && !before) stateOf(entity).pushed = true;
      shared.outdate(row.key);
      if (!pool.isBuried(entity)) lists.placeAfter(entity, before);
      return entity;
    });
  }
}
