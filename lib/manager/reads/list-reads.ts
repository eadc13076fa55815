import { describe, fail } from '../../core/errors.js';
import type { Key } from '../../core/ids.js';
import { isObject, toWire } from '../../core/json.js';
import { checkOptions } from '../../core/options.js';
import { quiet, resolved, run, type Task } from '../../core/task.js';
import type { Arrival } from '../../entity/arrival.js';
import type { Entity } from '../../entity/entity.js';
import type { LiveList } from '../../entity/live-list.js';
import { checkHttp } from '../../http/handling.js';
import type { Host, Params } from '../../http/host.js';
import { question, type CancelOptions, type SharedRequests } from '../../http/shared-requests.js';
import type { ChangeFeed } from '../../pool/changes.js';
import type { ListCache } from '../../pool/lists/list-cache.js';
import type { Placement } from '../../pool/lists/placement.js';
import type { Answer, ListLoader, QueryList } from '../../pool/lists/query-list.js';
import type { Pool } from '../../pool/pool.js';
import type { Fallback } from './fallback.js';
import type { Freshness } from './freshness.js';
import { loadIncluded } from './include.js';
import { GET_OPTIONS, type GetOptions, type QueryOptions } from './options.js';
import { noNextPage, Pages, type PagesNeeds } from './pages.js';

interface ListReadsNeeds extends PagesNeeds {
  settings: { summaries: boolean };
  host: Pick<Host, 'defer' | 'ambientHeaders'>;
  pool: Pick<Pool, 'schema' | 'find' | 'queued' | 'retention'>;
  lists: ListCache;
  placement: Pick<Placement, 'anticipate' | 'reconsider'>;
  changes: ChangeFeed;
  requests: SharedRequests;
  freshness: Freshness;
  fallback: Fallback;
  ingest(arrival: Arrival): Entity[];
  /** Runs before a read looks at the pool. */
  beforeRead(): void;
}

type ListCallOptions = GetOptions & QueryOptions;
type Loaded = Promise<LiveList<Entity>>;

/** Reads lists. */
export class ListReads implements ListLoader {
  constructor(private readonly needs: ListReadsNeeds) {}

  get schema(): ListLoader['schema'] {
    return this.needs.pool.schema;
  }

  *query(params: Params | undefined, options: ListCallOptions = {}): Task<LiveList<Entity>> {
    const list = this.open('query', params, options);
    yield this.load(list, options);
    return yield* this.include(list, options);
  }

  *loadAll(params: Params | undefined, options: ListCallOptions = {}): Task<LiveList<Entity>> {
    const list = this.open('loadAll', params, options);
    list.demand.beginCallForAll();
    try {
      yield this.load(list, options);
    } finally {
      list.demand.endCallForAll();
    }
    if (list.hasMore) noNextPage(this.needs.endpoint.name);
    list.demand.wantAtLeast(Infinity);
    return yield* this.include(list, options);
  }

  list(params?: Params, options: Pick<QueryOptions, 'path'> = {}): LiveList<Entity> {
    checkOptions('list', options, 'path');
    const list = this.listFor(params, options);
    const { status, demand, stamp } = list;
    if (!demand.isReloadWaiting && this.needs.freshness.claimLoad(status, stamp, status.settledAt)) {
      this.reloadSoon(list);
    }
    return list.array;
  }

  ready(list: QueryList): Loaded {
    return resolved(this.needs.host, list.array);
  }

  reload(list: QueryList): Loaded {
    return this.withIncluded(list, this.load(list));
  }

  more(list: QueryList): Loaded {
    const { status, demand } = list;
    if (list.stamp && !list.hasMore) return this.ready(list);
    demand.wantAtLeast(list.pages + 1);
    // Where a write may have shifted the pages, the next one alone could skip a row.
    const changedAt = Math.max(this.needs.freshness.staleAt(status), list.shiftedAt);
    const canAppend = list.stamp > changedAt && (!status.loading || demand.isAppending);
    const rowsToInclude = () => (canAppend ? list.latestRows : list.array);
    return this.withIncluded(list, this.load(list, {}, canAppend), rowsToInclude);
  }

  private open(call: string, params: Params | undefined, options: ListCallOptions): QueryList {
    checkOptions(call, options, ...GET_OPTIONS, 'path');
    checkHttp(options.http);
    this.needs.beforeRead();
    const list = this.listFor(options.params ? { ...options.params, ...params } : params, options);
    list.demand.loadWith(options.http);
    return list;
  }

  private listFor(given: Params = {}, { headers, path }: QueryOptions): QueryList {
    if (!isObject(given)) fail('config', `The params of a list are an object, not ${describe(given)}.`);
    const { lists, endpoint } = this.needs;
    const params = toWire(given) as Params;
    // Plugins store lists under these keys, so an option that is not given must leave no trace.
    const key = question(params, ...(path ? [headers, path] : headers ? [headers] : []));
    const picksPage = endpoint.conventions.picksPage(params);
    return lists.use({ key, params, path, headers: headers && { ...headers }, picksPage }, this);
  }

  /** Loads what a call's `include` names, and has later pages and reloads do so too. */
  private *include(list: QueryList, options: ListCallOptions): Task<LiveList<Entity>> {
    yield* loadIncluded(this.needs.host, list.array, options);
    for (const path of [options.include ?? []].flat()) list.include.add(path);
    return list.array;
  }

  private withIncluded(
    { array, include }: QueryList,
    loading: Loaded,
    rows: () => Entity[] = () => array,
  ): Loaded {
    const { host } = this.needs;
    function* loadThenInclude(): Task<LiveList<Entity>> {
      yield loading;
      yield* loadIncluded(host, rows(), { include: [...include] });
      return array;
    }
    return include.size ? run(host, loadThenInclude()) : loading;
  }

  /** A run of changes, such as a bulk delete, must not become a run of requests. */
  private reloadSoon(list: QueryList): void {
    const { status, demand } = list;
    if (demand.loads < 2 || !status.loading) {
      quiet(this.reload(list));
      return;
    }
    const resume = () => {
      // `clear` ends the wait.
      if (!demand.isReloadWaiting) return;
      demand.holdReload(false);
      status.markTried(this.needs.clock.tick());
      quiet(this.reload(list));
    };
    demand.holdReload(true);
    status.promise!.then(resume, resume);
  }

  /** Loads as many pages as the list should have: all of them anew, or only those that it lacks. */
  private load(list: QueryList, { signal, scope }: CancelOptions = {}, append = false): Loaded {
    const { requests, host, clock } = this.needs;
    const key = question(list.query.key, append && list.pages, list.demand.http, host.ambientHeaders);
    const work = (abort: AbortSignal) =>
      append ? this.appendPages(list, abort) : this.replacePages(list, abort);
    return requests.join({ key, signal, scope }, work, (loading) => {
      list.demand.trackLoad(loading, append);
      list.status.track(loading, clock, clock.tick());
    });
  }

  private *replacePages(list: QueryList, signal: AbortSignal): Task<LiveList<Entity>> {
    const { endpoint } = this.needs;
    const { params, path = '' } = list.query;
    const { routes } = endpoint;
    const first = routes.below(routes.url(undefined, routes.valuesFor(undefined, params)), path, params);
    const start = endpoint.conventions.asksForNothing(params) ? undefined : first;
    const pages = new Pages(this.needs, start, { ...this.pageOptions(list), known: !!list.stamp });
    try {
      if (!(yield* this.readWanted(list, pages, 0, signal))) return list.array;
    } catch (error) {
      if (yield* this.recall(list, error, signal)) return list.array;
      list.demand.settleFor(list.pages);
      throw error;
    }

    const { stamp } = pages.moment;
    this.take(
      list,
      pages,
      (rows) => list.stamp < stamp && { rows, stamp, pages: pages.count, total: pages.total },
    );
    return list.array;
  }

  private *appendPages(list: QueryList, signal: AbortSignal): Task<LiveList<Entity>> {
    const { stamp, pages: pagesBefore } = list;
    const has = (key: Key) => list.has(this.needs.pool.find(key));
    const before = { count: list.rows.length, total: list.serverTotal, has };
    const start = list.next ?? noNextPage(this.needs.endpoint.name);
    const pages = new Pages(this.needs, start, { ...this.pageOptions(list), before });
    try {
      yield* this.readWanted(list, pages, pagesBefore, signal);
    } catch (error) {
      list.demand.settleFor(list.pages);
      throw error;
    }

    this.take(list, pages, (rows) => {
      const isAsItWas = list.stamp === stamp && list.pages === pagesBefore;
      const total = pages.total ?? list.serverTotal;
      return isAsItWas && { rows, isSequel: true, stamp, pages: pagesBefore + pages.count, total };
    });
    return list.array;
  }

  private pageOptions({ query: { params, headers }, demand, stamp }: QueryList) {
    const { endpoint, settings, freshness } = this.needs;
    const handling = { http: demand.http, revalidate: stamp > 0 || freshness.hasSeenChange };
    const partial = settings.summaries || endpoint.conventions.selectsFields(params);
    return { route: endpoint.routes.valuesFor(undefined, params), headers, handling, partial };
  }

  /** Reads pages until the list has those that are wanted. Says whether they had a body: a 304 has none. */
  private *readWanted(
    { demand }: QueryList,
    pages: Pages,
    pagesBefore: number,
    signal: AbortSignal,
  ): Task<boolean> {
    // More may be wanted meanwhile, as when `loadAll` joins a `query`.
    while (pages.next && demand.wantsMoreThan(pagesBefore + pages.count)) {
      if (demand.callsForAll) this.needs.endpoint.newCount().check(pages.total ?? 0);
      if (!(yield* pages.read(signal))) return false;
    }
    return true;
  }

  /** Pools the rows, and shows the answer that they make. There is none where a later load has been faster. */
  private take(
    list: QueryList,
    pages: Pages,
    answerOf: (rows: Entity[]) => Omit<Answer, 'hasMore'> | false,
  ): void {
    const { changes, ingest } = this.needs;
    changes.atOnce(() => {
      const answer = answerOf(ingest(pages.arrival));
      if (!answer) return;
      const { next, hasMore, hasShrunk, envelope } = pages;
      this.fill(list, { ...answer, next, hasMore, hasShrunk, envelope });
      changes.publish({ type: 'listed', list });
    });
  }

  private fill(list: QueryList, answer: Answer): void {
    const { lists, placement, pool, clock } = this.needs;
    if (!answer.isSequel) pool.retention.keepEdited(list.rows, answer.rows);
    placement.reconsider(list);
    const hasShifted = list.fill(answer, clock.tick());
    // The first row of a later page has moved to an earlier one, and so may be on neither as they were read.
    if (hasShifted && list.pages > 1) quiet(this.reload(list));
    else if (hasShifted && list.hasMore) list.status.markStale(clock.tick());
    for (const entity of pool.queued) placement.anticipate(entity, list);
    lists.trimSoon();
  }

  /** Asks a plugin for a list that the server could not give, and says whether that satisfies the callers. */
  private *recall(list: QueryList, error: unknown, signal: AbortSignal): Task<boolean> {
    const { fallback, pool, clock } = this.needs;
    const { status, demand } = list;
    const stamp = clock.tick();
    const stored = yield* fallback.recall({ list: list.query.key }, error, signal);
    if (!stored) return false;

    if (!list.stamp) {
      const { ids, more: hasMore, pages = 1 } = stored;
      demand.wantAtLeast(pages);
      this.fill(list, { rows: ids.flatMap((id) => pool.find(id) ?? []), stamp, pages, hasMore });
      // It is stale, but a template must not ask again at once.
      const now = clock.tick();
      status.markStale(now);
      status.markTried(now);
    }
    return !(demand.callsForAll && list.hasMore);
  }
}
