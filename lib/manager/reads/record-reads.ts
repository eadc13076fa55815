import type { Moment } from '../../core/clock.js';
import { fail, hasCode } from '../../core/errors.js';
import type { RecordId } from '../../core/ids.js';
import { changedKeys, toWire, type Wire } from '../../core/json.js';
import { checkOptions } from '../../core/options.js';
import { quiet, wait, type Task } from '../../core/task.js';
import { datedByRequest } from '../../entity/arrival.js';
import { stateOf } from '../../entity/drafts.js';
import { editsOf, revert } from '../../entity/edits.js';
import type { Entity } from '../../entity/entity.js';
import type { ReloadOptions } from '../../entity/options.js';
import { catchUp } from '../../entity/rebase.js';
import { checkHttp, type Handling } from '../../http/handling.js';
import type { Host, Params } from '../../http/host.js';
import { question } from '../../http/shared-requests.js';
import type { Change, ChangeFeed, Follower } from '../../pool/changes.js';
import type { Pool } from '../../pool/pool.js';
import { Batch, type BatchNeeds } from './batch.js';
import type { Fallback } from './fallback.js';
import type { Freshness } from './freshness.js';
import { loadIncluded } from './include.js';
import { GET_OPTIONS, type GetOptions } from './options.js';

interface RecordReadsNeeds extends BatchNeeds {
  host: Pick<Host, 'defer' | 'afterRender' | 'ambientHeaders'>;
  pool: Pool;
  changes: Pick<ChangeFeed, 'publish'>;
  freshness: Freshness;
  fallback: Fallback;
  sharedObjectFor(subject: Entity): Entity;
  /** Runs before a read looks at the pool. */
  beforeRead(): void;
}

/** All that makes one request for a record differ from another. */
interface Asked {
  route: Wire;
  params?: Params;
  headers?: Record<string, string>;
}

/** A request for a record that is about to be made. */
interface Load extends Asked {
  sent: Moment;
  handling: Handling;
}

/** How many of the records asked for last a refresh reloads. */
const RECENT = 10;

/** Reads single records. */
export class RecordReads implements Follower {
  private readonly batch: Batch;
  /** The oldest first. */
  private readonly asked = new Set<Entity>();

  constructor(private readonly needs: RecordReadsNeeds) {
    this.batch = new Batch(needs);
  }

  /** The records that were asked for last. */
  get recent(): Entity[] {
    return [...this.asked];
  }

  *get(id: unknown, options: GetOptions = {}): Task<Entity> {
    const { pool, endpoint, freshness, host, beforeRead } = this.needs;
    checkOptions('get', options, ...GET_OPTIONS);
    checkHttp(options.http);
    beforeRead();
    let entity = pool.resolveExactly(pool.idAt(id));
    const { server, isGone } = stateOf(entity);
    this.noteAsked(entity);

    const isSpecial = options.reload || options.headers || endpoint.routes.query(options.params);
    if (isSpecial || isGone || options.signal?.aborted || !freshness.isFresh(entity)) {
      entity = yield* wait(this.fetch(entity, options, !options.reload && this.isFirstLook(entity)));
    } else if (freshness.isExpired(server.wholeAt!.time)) {
      quiet(this.fetch(entity, { http: options.http }));
    }
    yield* loadIncluded(host, [entity], options);
    return entity;
  }

  one(given: unknown): Entity {
    const { pool, freshness } = this.needs;
    const id = pool.idAt(given, true);
    const found = pool.resolve(id);
    // `get('me')` makes an unloaded instance while it asks who that is now. A view keeps showing who it was.
    const entity = stateOf(found).server.hasData ? found : (pool.getByAlias(pool.shape.keyOf(id)) ?? found);
    const state = stateOf(entity);
    const { wholeStamp, wholeAt } = state.server;
    pool.retention.keep(entity);

    const isLoadable = !state.isGone && !state.life.isNew;
    if (isLoadable && freshness.claimLoad(state.ensureStatus(), wholeStamp, wholeAt?.time ?? 0)) {
      this.noteAsked(entity);
      quiet(this.fetch(entity, {}, this.isFirstLook(entity)));
    }
    return entity;
  }

  *reload(subject: Entity, options: ReloadOptions = {}): Task<Entity> {
    checkOptions('$reload', options, 'discard');
    const shared = this.needs.sharedObjectFor(subject);
    if (stateOf(shared).life.isNew) {
      fail('bad-id', `A new ${subject.constructor.name} cannot be reloaded. Save it first.`);
    }
    const edits = editsOf(subject);
    const entity = yield* wait(this.fetch(shared));
    if (subject !== shared) catchUp(subject, entity);
    if (options.discard) {
      // What was typed after the call is a new edit.
      const typedSince = changedKeys(editsOf(subject), edits);
      const discarded = Object.keys(edits).filter((key) => !typedSince.includes(key));
      revert(subject, discarded);
      this.needs.changes.publish({ type: 'edited', entity: subject });
    }
    return subject;
  }

  /** Asks the server. The object may not be the one given: an id can be an alias, or be reused after a delete. */
  fetch(entity: Entity, options: GetOptions = {}, mayUseCache = false): Promise<Entity> {
    const { params, headers, http, signal, scope } = options;
    const { endpoint, requests, host, clock } = this.needs;
    const state = stateOf(entity);
    const about = state.life.key;
    const asked = toWire({
      route: endpoint.routes.valuesFor(entity, params),
      params: endpoint.routes.query(params),
      headers,
    }) as Asked;
    const sent = clock.now();
    const load = { ...asked, sent, handling: { http, revalidate: !mayUseCache } };
    return requests.join(
      { key: question(about, asked, http, host.ambientHeaders), about, signal, scope },
      (abort) => this.load(entity, load, abort),
      (loading) => state.ensureStatus().track(loading, clock, sent.stamp),
    );
  }

  /** Loads a record, unless that has failed or cannot be trusted yet, and calls back if it has made it whole. */
  whenWhole(entity: Entity, then: () => void): void {
    const state = stateOf(entity);
    const { status } = state;
    if (status?.loadError || state.isQueued) return;
    const loading = status?.loading ? status.promise! : this.fetch(entity);
    const check = () => {
      if (state.server.wholeAt && !state.isGone && !state.life.isDropped) then();
    };
    quiet(loading.then(check));
  }

  follow(change: Change): void {
    if (change.type === 'doubted') this.settleDoubt(change.entity, change.mayBeDeleted);
    if (change.type === 'cleared') this.asked.clear();
  }

  /** A 404 deletes no record by itself, as it may be a wrong URL's. Here it confirms what was heard before. */
  private settleDoubt(entity: Entity, mayBeDeleted?: boolean): void {
    const { pool, clock, ingest } = this.needs;
    const dating = datedByRequest(clock.now());
    const confirmDeletion = (error: unknown) => {
      if (!mayBeDeleted || !hasCode(error, 'not-found')) return;
      const deleted = [pool.refOf(entity)];
      ingest({ source: 'get', ...dating, completeness: 'partial', exact: false, rows: [], deleted });
    };
    this.fetch(entity).then(undefined, confirmDeletion);
  }

  /** Nothing is known that an old answer from the browser's cache could contradict. */
  private isFirstLook(entity: Entity): boolean {
    return !stateOf(entity).server.hasData && !this.needs.freshness.hasSeenChange;
  }

  private noteAsked(entity: Entity): void {
    const { asked } = this;
    this.needs.pool.retention.keep(entity);
    asked.delete(entity);
    asked.add(entity);
    const [oldest] = asked;
    if (asked.size > RECENT) asked.delete(oldest!);
  }

  private *load(entity: Entity, load: Load, signal: AbortSignal): Task<Entity> {
    const { pool, endpoint, fallback } = this.needs;
    const id = pool.refOf(entity);
    const isOrdinary =
      !load.params &&
      !load.headers &&
      !load.handling.http &&
      !endpoint.routes.params.length &&
      !pool.addresses;
    try {
      if (isOrdinary && this.batch.takes(id)) return yield* this.batch.get(id, signal, load.handling);
      return yield* this.request(entity, id, load, signal);
    } catch (error) {
      const recalled = yield* fallback.recall({ id }, error, signal);
      if (recalled && stateOf(entity).server.hasData) return entity;
      throw error;
    }
  }

  private *request(entity: Entity, id: RecordId, load: Load, signal: AbortSignal): Task<Entity> {
    const { pool, endpoint, rows, settings, ingest } = this.needs;
    const { route, params, headers, sent, handling } = load;
    const request = { method: 'GET', url: endpoint.routes.url(id, route), params, headers };
    const exchange = yield* endpoint.send('get', request, signal, { id }, handling);

    const { server, life } = stateOf(entity);
    const { reply } = exchange;
    const record = reply.status === 304 && server.hasData ? server.baseline : endpoint.record(exchange);
    const row = rows.prepare(record, { ...pool.shape.fieldsOf(id), ...route });
    if (settings.conditional) row.etag = reply.headers('ETag') ?? undefined;
    if (record !== server.baseline) row.request = question(params, headers);
    if (row.key !== life.key && !server.hasData && !life.isDeleted) pool.resolveAlias(entity, row.key);

    const completeness = endpoint.conventions.selectsFields(params ?? {}) ? 'partial' : 'whole';
    const loaded = ingest({
      source: 'get',
      ...datedByRequest(sent),
      completeness,
      exact: true,
      rows: [row],
    })[0]!;
    if (loaded !== entity && life.isDropped) {
      // Whoever holds the object that stood for the alias gets a copy at least.
      pool.redirect(entity, loaded);
      catchUp(entity, loaded);
    }
    return loaded;
  }
}
