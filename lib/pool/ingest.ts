import { getOrCreate } from '../core/collections.js';
import type { Key, RecordId } from '../core/ids.js';
import { changedKeys, equal, type Wire } from '../core/json.js';
import type { AnsweredSave, Arrival, Row } from '../entity/arrival.js';
import { stateOf } from '../entity/drafts.js';
import { applyEdits, editsOf } from '../entity/edits.js';
import type { Entity } from '../entity/entity.js';
import { ownerOf, type Owner } from '../entity/owner.js';
import { neverKept, rebase, rebaseDraft, settledEdits, settleDraft } from '../entity/rebase.js';
import { specialise } from '../entity/specialise.js';
import { peekFullState, serverCopyOf } from '../record/state.js';

import { hydrate, imply } from '../schema/hydrate.js';
import { schemaOf } from '../schema/schema.js';
import type { Change, ChangeFeed } from './changes.js';
import type { Pool } from './pool.js';

interface IngestNeeds {
  pool: Pool;
  changes: ChangeFeed;
}

/**
 * The one door into a pool. It checks tombstones, has each record's `ServerCopy` decide what is newer, merges that
 * with the user's edits, and publishes what has changed. It cannot fail, as the rows have been checked.
 *
 * Returns the object for each row. That is a deleted one where a tombstone has turned the row away.
 */
export function ingest({ pool, changes }: IngestNeeds, arrival: Arrival): Entity[] {
  return changes.atOnce(() => {
    const areRowsFollowed = arrival.source !== 'query' || changes.followsQueryRows;
    const ingestion = new Ingestion(pool, arrival, areRowsFollowed);
    const entities = arrival.rows.map((row) => ingestion.takeRow(row));
    for (const id of arrival.deleted ?? []) ingestion.takeDeletion(id);
    ingestion.takeRelated();
    changes.publishAll(ingestion.changes);
    return entities;
  });
}

/** The fields that a save has changed. Its version is one, even where a push has told of that already. */
function writtenBy({ changes }: AnsweredSave, { version, record }: Row, before: Wire, after: Wire): string[] {
  const versions = version !== undefined && Object.hasOwn(record, version) ? [version] : [];
  return [...new Set([...Object.keys(changes), ...changedKeys(before, after), ...versions])];
}

const pooledRecordOf = (row: Row): object => ownerOf(row.schema)!.find(row.key)!;

/** Leaves out a row that only repeats the last one about its record, as an author does who is in each of her books. */
function withoutRepeats(rows: Row[]): Row[] {
  const lastByKey = new Map<Key, Row>();
  return rows.filter((row) => {
    const last = lastByKey.get(row.key);
    const isDataAlone = !row.embedded && !row.after && !row.implied;
    if (isDataAlone && last?.schema === row.schema && equal(last.record, row.record)) return false;
    lastByKey.set(row.key, row);
    return true;
  });
}

/** The work on one arrival. */
class Ingestion {
  readonly changes: Change[] = [];
  /** The rows that were let in and that tell of other records. */
  private readonly parents: { row: Row; entity: Entity }[] = [];

  constructor(
    private readonly pool: Pool,
    private readonly arrival: Arrival,
    private readonly areRowsFollowed: boolean,
  ) {}

  takeRow(row: Row): Entity {
    const deleted = this.deletedRecordOf(row);
    if (deleted) {
      // A push may be an update that the delete overtook, or a new record with the same id. The server knows.
      if (this.arrival.source === 'push' && !this.arrival.embedded) this.doubt(deleted);
      return deleted;
    }
    const entity = row.save ? this.acceptSave(row, row.save) : this.mergeRow(row);
    if (row.embedded || row.after) this.parents.push({ row, entity });
    return entity;
  }

  takeDeletion(id: RecordId): void {
    const { pool, arrival } = this;
    const named = pool.find(id);
    const entity = named && stateOf(named).life.isNew ? named : pool.resolveExactly(id);
    const { life, server } = stateOf(entity);
    const isOurs = arrival.source === 'write' && !arrival.remote;
    const isNews = !life.isDeleted && (server.hasData || isOurs);
    pool.delete(entity, arrival.moment.stamp);
    this.changes.push({ type: 'deleted', entity, arrival, isNews });
  }

  /** Sends the embedded records through the doors of their own pools, and then tells their parents' relations. */
  takeRelated(): void {
    const { arrival, parents } = this;
    const byOwner = new Map<Owner, Row[]>();
    for (const { row: parent } of parents) {
      for (const row of parent.embedded ?? []) getOrCreate(byOwner, ownerOf(row.schema)!, () => []).push(row);
    }
    for (const [owner, rows] of byOwner) {
      owner.ingest({
        ...arrival,
        rows: withoutRepeats(rows),
        deleted: undefined,
        embedded: true,
        completeness: 'partial',
        exact: false,
      });
    }
    for (const { row, entity } of parents) {
      if (row.embedded) stateOf(entity).holdEmbedded(row.embedded.map(pooledRecordOf));
      for (const step of row.after ?? []) step(entity, arrival);
    }
  }

  /** The record that a row is about, if that is deleted and the row may be older than the deletion. */
  private deletedRecordOf(row: Row): Entity | undefined {
    if (row.save) return stateOf(row.save.target).life.isDeleted ? (row.save.target as Entity) : undefined;
    return this.deletedSinceAsked(row);
  }

  private deletedSinceAsked(row: Row): Entity | undefined {
    const { tombstones, addresses } = this.pool;
    const standIn = addresses?.standInFor(row);
    const tombstone = tombstones.get(row.key) ?? (standIn && tombstones.get(stateOf(standIn).life.key!));
    // Another tab, or an earlier visit, may have had the server make this reply long before we heard of the write.
    const askedAt = this.arrival.remote || this.arrival.replayed ? 0 : this.arrival.askedAt;
    return tombstone && tombstone.stamp > askedAt ? tombstone.entity : undefined;
  }

  private mergeRow(row: Row): Entity {
    const { pool, arrival } = this;
    const renamed = row.formerKey === undefined ? pool.standInFor(row) : pool.get(row.formerKey);
    if (renamed) this.claim(row.key, renamed);

    const isRevival = !!pool.tombstones.get(row.key);
    const known = pool.get(row.key);
    const server = known && serverCopyOf(known);
    const before = server?.hasData ? server.baseline : undefined;
    const entity = known ?? this.add(row);
    const hasMoved = !!known && this.update(known, row);
    const hasLearnt = this.takeImplied(entity, row.implied);
    if (!before && arrival.source === 'push' && !arrival.embedded) stateOf(entity).server.notePushed();
    if (!this.areRowsFollowed) return entity;

    const isNews = !before || hasMoved || hasLearnt;
    // Most rows of a reload are as they were, and nothing has been worked out from a record whose state is bare.
    const concernsNobody = !isNews && arrival.source === 'query' && !peekFullState(entity);
    if (!concernsNobody)
      this.changes.push({ type: 'arrived', entity, arrival, row, before, isNews, isRevival });
    return entity;
  }

  private add(row: Row): Entity {
    const entity = hydrate(row.schema, row.record, row.layout, row.key) as unknown as Entity;
    serverCopyOf(entity).begin(row, this.arrival);
    this.pool.admit(row.key, entity);
    return entity;
  }

  /** Merges a row into a record that is pooled, and says whether its baseline has moved. */
  private update(entity: Entity, row: Row): boolean {
    const { arrival } = this;
    const server = serverCopyOf(entity);
    const { baseline, wholeAt } = server;
    specialise(entity, row.schema);
    if (arrival.completeness !== 'partial') peekFullState(entity)?.status?.recover(arrival.moment.stamp);

    // The reply to a write does not outrank what has come since the write left: there only the server can tell.
    if (arrival.source === 'write' && server.contradictsSince(arrival.askedAt, row.record)) {
      server.receive(row, { ...arrival, moment: { ...arrival.moment, stamp: arrival.askedAt } });
      this.doubt(entity);
    } else {
      const { source, moment } = arrival;
      if (source === 'push' && server.mayOutrankWrongly(row, moment.stamp)) this.doubt(entity);
      if (source === 'get' && server.mayOutrankRead(row, moment.stamp)) this.doubt(entity);
      server.receive(row, arrival);
    }

    if (server.baseline === baseline) return false;
    rebase(entity, baseline, { wasPartial: !wholeAt, accepted: neverKept(server, baseline) });
    return true;
  }

  /** Takes in the reply to a save. What the save changed is no edit any more, but what was typed since is. */
  private acceptSave(row: Row, save: AnsweredSave): Entity {
    const { arrival } = this;
    const entity = save.target as Entity;
    const { server, life, status } = stateOf(entity);
    const { baseline: before } = server;
    const { isNew: isCreation, key: keyBefore } = life;
    const isDraft = save.subject !== entity;
    // The new record may have been deleted already, or may have got the id of another that was.
    const mayBeDeleted = isCreation && !!this.deletedSinceAsked(row);

    const duplicate = this.claim(row.key, entity);
    life.markSaved();
    specialise(entity, row.schema);
    const accepted = isDraft ? settledEdits(save.subject, entity, save.edits) : save.edits;
    const sent = { ...save, sentAt: arrival.askedAt };
    const isUncertain = server.accept(sent, row, arrival.moment, duplicate && stateOf(duplicate).server);
    const after = server.baseline;

    rebase(entity, before, { accepted });
    if (isDraft) settleDraft(save.subject, after, save.edits);
    if (duplicate) {
      applyEdits(entity, editsOf(duplicate), stateOf(duplicate).server.baseline);
      rebaseDraft(duplicate, after);
    }
    status?.showError(undefined);
    this.takeImplied(entity, row.implied);

    const written = server.hasOvertaken(row) ? [] : writtenBy(save, row, before, after);
    const formerId = isCreation || keyBefore === row.key ? undefined : save.id;
    this.changes.push({ type: 'saved', entity, arrival, isCreation, written, formerId });
    if (isUncertain || mayBeDeleted) this.changes.push({ type: 'doubted', entity, mayBeDeleted });
    return entity;
  }

  /** Pools a record under `key`. Another object that a read has made for it meanwhile gives way, and is returned. */
  private claim(key: Key, entity: Entity): Entity | undefined {
    const duplicate = this.pool.get(key);
    if (duplicate === entity) return undefined;
    if (duplicate) {
      this.pool.drop(duplicate);
      stateOf(duplicate).ensureLineage().standFor(entity);
      this.changes.push({ type: 'replaced', entity: duplicate, by: entity });
    }
    this.pool.add(key, entity);
    return duplicate;
  }

  /** Gives a record the values that follow from where it was found, and says whether any was news. */
  private takeImplied(entity: Entity, implied: Wire | undefined): boolean {
    if (!implied) return false;
    const { server } = stateOf(entity);
    const { defaults } = server;
    imply(entity, implied);
    if (server.defaults === defaults) return false;
    // An inverse list asks how new a key is.
    for (const name in implied) {
      server.noteImplied(schemaOf(entity).wireOf(name, server.baseline), this.arrival.moment.stamp);
    }
    return !equal(server.defaults, defaults);
  }

  private doubt(entity: Entity): void {
    this.changes.push({ type: 'doubted', entity });
  }
}
