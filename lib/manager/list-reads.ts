import { describe, fail, isUnreachable } from '../core/errors.js';
import { isObject, toWire } from '../core/json.js';
import { quiet, wait, type Task } from '../core/task.js';
import { track } from '../model/activity.js';
import type { Entity } from '../model/entity.js';
import type { LiveList } from '../model/live-list.js';
import type { ListLoader, PageAddress, QueryList } from '../pool/query-list.js';
import type { Params } from '../http/host.js';
import { cancelled, question, type CancelOptions } from '../http/shared-requests.js';
import type { Engine } from './engine.js';
import { checkOptions } from './options.js';
import { noNextPage, Pages } from './pages.js';
import { GET_OPTIONS, selectsFields, type GetOptions } from './record-reads.js';

type Loaded = Promise<LiveList<Entity>>;

/** An empty array is left out of a URL, which would turn "none of these ids" into "everything". */
const asksForNoIds = (params: Params) =>
  Object.entries(params).some(
    ([name, value]) =>
      Array.isArray(value) && !value.length && /(^id|[_[]id|Id)s?(__in|\]|\[\])?$/.test(name),
  );

/** Reads lists. */
export class ListReads implements ListLoader {
  constructor(readonly engine: Engine) {}

  *query(params: Params | undefined, options: GetOptions = {}, everything = false): Task<LiveList<Entity>> {
    checkOptions(everything ? 'loadAll' : 'query', options, ...GET_OPTIONS);
    this.engine.reading.emit();
    const list = this.#listFor(options.params ? { ...options.params, ...params } : params, options.headers);
    list.wantAll += +everything;
    try {
      yield* wait(this.load(list, options));
    } finally {
      list.wantAll -= +everything;
    }
    if (everything) list.depth = list.hasMore ? noNextPage(this.engine.url) : Infinity;
    yield* this.engine.records.include(list.array, options);
    for (const path of [options.include ?? []].flat()) list.include.add(path);
    return list.array;
  }

  list(params?: Params): LiveList<Entity> {
    const list = this.#listFor(params);
    if (!list.waiting && this.engine.isDue(list, list.stamp, list.settledAt)) this.#reloadSoon(list);
    return list.array;
  }

  ready(list: QueryList): Loaded {
    const { promise, resolve } = this.engine.promises.defer<LiveList<Entity>>();
    resolve(list.array);
    return promise;
  }

  reload(list: QueryList): Loaded {
    return this.#included(list, this.load(list));
  }

  more(list: QueryList): Loaded {
    if (list.stamp && !list.hasMore) return this.ready(list);
    list.depth = Math.max(list.depth, list.pages + 1);
    // Where a write may have shifted the pages, the next one alone could skip a row.
    const changedAt = Math.max(this.engine.staleAt(list), list.shiftedAt);
    const canAppend = list.stamp > changedAt && (!list.loading || list.appending);
    return this.#included(list, this.load(list, {}, canAppend));
  }

  /** Loads as many pages as the list should have: all of them anew, or only those that it lacks. */
  load(list: QueryList, { signal, scope }: CancelOptions = {}, append = false): Loaded {
    const { app, shared } = this.engine;
    const key = question(list.query.key, append && list.pages, app.host.ambientHeaders);
    const onStart = (promise: Loaded) => {
      const land = () => list.flights--;
      list.flights++;
      promise.then(land, land);
      list.appending = append;
      track(list, promise, app.tick());
    };
    return shared.join({ key, signal, scope }, (abort) => this.#load(list, append, abort), onStart);
  }

  /** A run of changes, such as a bulk delete, must not become a run of requests. */
  #reloadSoon(list: QueryList): void {
    if (list.flights < 2 || !list.loading) return void quiet(this.reload(list));
    const resume = () => {
      // `clear` ends the wait.
      if (!list.waiting) return;
      list.waiting = false;
      list.triedAt = this.engine.tick();
      quiet(this.reload(list));
    };
    list.waiting = true;
    list.promise!.then(resume, resume);
  }

  #included({ array, include }: QueryList, loading: Loaded): Loaded {
    const { engine } = this;
    function* task(): Task<LiveList<Entity>> {
      yield loading;
      yield* engine.records.include(array, { include: [...include] });
      return array;
    }
    return include.size ? engine.run(task()) : loading;
  }

  #listFor(given: Params = {}, headers?: Record<string, string>): QueryList {
    if (!isObject(given)) fail('config', `The params of a list are an object, not ${describe(given)}.`);
    const params = toWire(given) as Params;
    return this.engine.lists.use({
      key: headers ? question(params, headers) : question(params),
      params,
      headers: headers && { ...headers },
    });
  }

  *#load(list: QueryList, append: boolean, signal: AbortSignal): Task<LiveList<Entity>> {
    const { endpoint } = this.engine;
    const { params, headers } = list.query;
    const route = endpoint.route(undefined, params);
    const first: PageAddress = append
      ? (list.next ?? noNextPage(this.engine.url))
      : { url: endpoint.url(undefined, route), params: endpoint.query(params) };
    const [stamp, start, before] = append ? [list.stamp, list.pages, list.rows] : [0, 0, []];
    const options = {
      route,
      headers,
      before,
      partial: selectsFields(params),
      known: !append && !!list.stamp,
    };
    const pages = new Pages(this.engine, asksForNoIds(params) ? undefined : first, options);

    try {
      // More may be wanted meanwhile, as when `loadAll` joins a `query`.
      while (pages.next && (list.wantAll || start + pages.count < list.depth)) {
        if (list.wantAll) endpoint.checkCount(pages.total ?? 0);
        if (!(yield* pages.read(signal))) return list.array;
      }
    } catch (error) {
      if (!append && (yield* this.#recall(list, error, signal))) return list.array;
      if (list.depth !== Infinity) list.depth = Math.max(list.pages, 1);
      throw error;
    }

    this.engine.app.atOnce(() => {
      const rows = pages.commit();
      const isLatest = append
        ? list.stamp === stamp && list.pages === start
        : list.stamp < pages.moment.stamp;
      if (!isLatest) return;
      Object.assign(list, { pages: start + pages.count, next: pages.next, hasMore: pages.more });
      if (append) this.#fill(list, [...list.rows, ...rows], stamp, pages.total ?? list.serverTotal);
      else this.#fill(list, rows, pages.moment.stamp, pages.total);
      this.engine.announceList(list);
    });
    return list.array;
  }

  #fill(list: QueryList, rows: Entity[], stamp: number, total?: number): void {
    const { lists, pool } = this.engine;
    list.filledAt = this.engine.tick();
    pool.rescue(list.rows, rows);
    // What is kept in lists after its delete goes with the next load.
    list.fill(pool.graves.size ? rows.filter((row) => !pool.isBuried(row)) : rows, stamp, total);
    for (const entity of pool.queued) lists.anticipate(entity, list);
    lists.trim();
  }

  /** Asks a plugin for a list that the server could not give, and says whether there is one. */
  *#recall(list: QueryList, error: unknown, signal: AbortSignal): Task<boolean> {
    const { fallback, pool, app } = this.engine;
    const stamp = app.tick();
    const stored =
      fallback && isUnreachable(error) ? yield* wait(fallback({ list: list.query.key })) : undefined;
    if (signal.aborted) throw cancelled();
    if (stored && !list.stamp) {
      list.hasMore = stored.more;
      list.pages = stored.pages ?? 1;
      list.depth = Math.max(list.depth, list.pages);
      this.#fill(
        list,
        stored.ids.flatMap((id) => pool.find(id) ?? []),
        stamp,
      );
      list.staleAt = list.triedAt = app.tick();
    }
    return !!stored && !(list.wantAll && list.hasMore);
  }
}
