import type { Key } from '../core/ids.js';
import { changedKeys, keysOf, own, pick, type Wire } from '../core/json.js';
import { quiet } from '../core/task.js';
import { editsOf } from '../model/changes.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import type { Row } from '../model/owner.js';
import { layOver, rebase, settledEdits, settleDraft } from '../model/rebase.js';
import { outgoing } from '../model/serialise.js';
import { specialise } from '../model/specialise.js';
import { hasData } from '../model/state.js';
import { acknowledge } from '../pool/acknowledge.js';
import { compareVersions, stampOf } from '../pool/freshness.js';
import type { Engine } from './engine.js';
import type { Outcome, Write } from './hooks.js';

interface Sender {
  /** The object that was saved, which may be a draft. */
  subject: Entity;
  /** When the write was first tried. */
  stamp: number;
  /** Another tab sent it, and has told the rest. */
  remote?: boolean;
}

/** Applies to the pool what the server has confirmed of a write. */
export class Confirmations {
  constructor(readonly engine: Engine) {}

  settle(write: Write, outcome: Outcome, sender: Sender): Entity {
    const { app, pool, intake } = this.engine;
    const target = this.engine.targetOf(sender.subject);
    if (write.type === 'delete') this.remove(target, !sender.remote, sender.stamp);
    if (pool.isBuried(target)) return target;

    const schema = intake.schemaFor({ ...write.record, ...outcome.record });
    const fields = Object.entries(pool.shape.fieldsOf(outcome.id)).filter(([name]) => !(name in write.route));
    const idFields = Object.fromEntries(
      fields.map(([name, id]) => [schema.wireOf(name, { ...write.record, ...outcome.record }), id]),
    );
    const prepare = (record: Wire) => intake.prepare({ ...record, ...idFields }, write.route, schema);
    const accept = (row: Row) => app.atOnce(() => this.#accept(write, row, outcome.etag, sender));
    let row: Row;
    try {
      row = prepare(outcome.record);
    } catch (error) {
      // The server took the write even so. To forget its id would mean creating the record twice.
      accept(prepare({}));
      stateOf(target).staleAt = app.tick();
      throw error;
    }
    accept(row);
    return target;
  }

  /** Shows a record as deleted before the server has said so, or takes that back. */
  hide(entity: Entity, hidden: boolean): void {
    const { pool, lists } = this.engine;
    const state = stateOf(entity);
    if (!!state.deleted === hidden || pool.isBuried(entity)) return;
    state.deleted = hidden;
    pool.revision++;
    for (const list of lists.all()) list.render();
  }

  /** The server no longer has this record. */
  remove(entity: Entity, written: boolean, sentAt?: number): void {
    const { app, pool, lists, shared } = this.engine;
    const state = stateOf(entity);
    const wasKnown = !pool.isBuried(entity) && (hasData(state) || written);
    pool.bury(entity, app.tick());
    shared.outdate(state.key ?? state.token);
    if (!state.keptInLists) lists.remove(entity, sentAt);
    if (wasKnown) this.engine.announce('remove', entity, written ? { written: [] } : undefined);
  }

  /** Pools a record under a new key. Another object that a read has made for it meanwhile gives way. */
  claim(entity: Entity, key: Key): void {
    const { pool, lists } = this.engine;
    const twin = pool.get(key);
    if (twin === entity) return;
    if (twin) {
      const state = stateOf(twin);
      pool.drop(twin);
      state.origin = entity;
      for (const list of lists.all()) {
        list.replace(twin, entity);
        // A load in flight must not put it back.
        list.place(twin, false, this.engine.tick());
      }
      if (hasData(state)) this.engine.announce('remove', twin);
    }
    pool.move(entity, key);
  }

  #accept(write: Write, row: Row, etag: string | undefined, { subject, stamp, remote }: Sender): void {
    const { app, pool, intake, lists, shared, records } = this.engine;
    const target = this.engine.targetOf(subject);
    const state = stateOf(target);
    const moment = app.now();
    const { isNew, key, base: before } = state;
    const found = pool.get(row.key);
    const twin = found === target ? undefined : found;
    const twinState = twin && stateOf(twin);

    const sentAll = write.type === 'update' && !write.patch && !write.partial;
    const isOvertaken = (name: string) => stampOf(twinState ?? state, name) > stamp;
    const accepted = { ...write, record: sentAll ? write.record : undefined, isOvertaken };
    const { next, doubt } = acknowledge(
      { ...before, ...twinState?.base },
      accepted,
      row.record,
      intake.versionIn(row),
    );

    this.claim(target, row.key);
    state.isNew = false;
    specialise(target, row.schema);
    if (subject === target) rebase(target, next, write.changes);
    else {
      rebase(target, next, settledEdits(subject, target, write.changes));
      settleDraft(subject, next, write.changes);
    }
    if (twin) {
      layOver(target, editsOf(twin), twinState!.base);
      rebase(twin, next);
    }

    // A reply that repeats all that was sent is the record, and has what the server added too.
    const repeatsAll = Object.keys(outgoing(row.schema, write.record)).every(
      (key) => own(row.record, key) !== undefined,
    );
    if (isNew) state.seen = repeatsAll ? moment : twinState?.seen;
    if (repeatsAll && !intake.isOlder(row, next)) state.lagging &&= false;
    else if (write.patch && !isNew && compareVersions(next, before, intake.versionIn(row)) > 0)
      state.lagging = true;
    state.stamps ??= new Map();
    for (const key of keysOf(write.changes, row.record)) state.stamps.set(key, moment.stamp);
    state.etag = doubt || intake.isOlder(row, next) ? undefined : etag;
    state.error = undefined;
    intake.commitRelated(row, target, { moment, whole: false, exact: false, write: { stamp, remote } });
    for (const link of state.onCreated?.splice(0) ?? []) link();

    shared.outdate(row.key);
    const written = keysOf(write.changes, pick(next, changedKeys(before, next)));
    lists.place(target, isNew ? 'created' : written);
    const formerId = isNew || key === row.key ? undefined : write.id;
    this.engine.announce(isNew ? 'add' : 'change', target, {
      formerId,
      written: remote ? undefined : written,
    });
    if (doubt) quiet(records.fetch(target));
  }
}
