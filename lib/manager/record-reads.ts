import { fail, isUnreachable } from '../core/errors.js';
import type { Key, RecordId } from '../core/ids.js';
import { changedKeys, toWire, type Wire } from '../core/json.js';
import { all, quiet, run, wait, type Task } from '../core/task.js';
import { track } from '../model/activity.js';
import { editsOf, revert } from '../model/changes.js';
import { stateOf } from '../model/copies.js';
import type { Entity, ReloadOptions } from '../model/entity.js';
import { catchUp } from '../model/rebase.js';
import { schemaOf } from '../model/schema.js';
import { hasData, type Moment } from '../model/state.js';
import type { Params } from '../http/host.js';
import { cancelled, question, type CancelOptions } from '../http/shared-requests.js';
import { Batch } from './batch.js';
import type { Engine } from './engine.js';
import { checkOptions } from './options.js';

export interface ReadOptions extends CancelOptions {
  headers?: Readonly<Record<string, string>>;
  /** Relations to load as well, such as `'author'` or `['reviews.reader']`. */
  include?: string | readonly string[];
}

export interface GetOptions extends ReadOptions {
  /** Ask the server even when the pool has the record. */
  reload?: boolean;
  params?: Params;
}

export const GET_OPTIONS = ['reload', 'params', 'headers', 'include', 'signal', 'scope'];

/** How many of the records asked for last a refresh reloads. */
const RECENT = 10;

/** Whether params ask for some fields only. Such a reply must not pass for the whole record. */
export const selectsFields = (params: Params = {}): boolean =>
  Object.keys(params).some((name) => /^[$_]?(select|fields|omit)\b/.test(name));

/** Reads single records. */
export class RecordReads {
  readonly #batch: Batch;
  readonly recent = new Set<Entity>();

  constructor(readonly engine: Engine) {
    this.#batch = new Batch(engine);
  }

  *get(given: unknown, options: GetOptions = {}): Task<Entity> {
    const { pool, endpoint, settings } = this.engine;
    checkOptions('get', options, ...GET_OPTIONS);
    this.engine.reading.emit();
    const id = pool.shape.check(given);
    const key = pool.shape.keyOf(id);
    let entity = pool.get(key) ?? pool.graves.get(key)?.entity ?? pool.addUnloaded(id);
    const { seen, deleted } = stateOf(entity);
    const isCustom = endpoint.query(options.params) ?? options.headers;
    this.#note(entity);

    if (options.reload || isCustom || deleted || options.signal?.aborted || !this.isFresh(entity)) {
      entity = yield* wait(this.fetch(entity, options));
    } else if (Date.now() - seen!.time >= settings.maxAge) quiet(this.fetch(entity));
    yield* this.include([entity], options);
    return entity;
  }

  one(given: unknown): Entity {
    const { pool } = this.engine;
    const id = pool.shape.check(given);
    let entity = pool.resolve(id);
    // While `get` asks what an alias names now, it names what it did.
    if (!hasData(stateOf(entity))) entity = pool.aliases.get(pool.shape.keyOf(id)) ?? entity;
    const state = stateOf(entity);
    pool.keep(entity);
    if (!state.deleted && !state.isNew && this.engine.isDue(state, state.seen?.stamp, state.seen?.time)) {
      this.#note(entity);
      quiet(this.fetch(entity));
    }
    return entity;
  }

  *reload(subject: Entity, options: ReloadOptions = {}): Task<Entity> {
    checkOptions('$reload', options, 'discard');
    const shared = this.engine.targetOf(subject);
    if (stateOf(shared).isNew)
      fail('bad-id', `A new ${subject.constructor.name} cannot be reloaded. Save it first.`);
    const edits = editsOf(subject);
    const entity = yield* wait(this.fetch(shared));
    if (subject !== shared) catchUp(subject, entity);
    if (options.discard) {
      // What was typed after the call is a new edit.
      const since = changedKeys(editsOf(subject), edits);
      revert(
        subject,
        Object.keys(edits).filter((key) => !since.includes(key)),
      );
    }
    return subject;
  }

  isFresh(entity: Entity): boolean {
    const state = stateOf(entity);
    return (state.seen?.stamp ?? 0) > this.engine.staleAt(state);
  }

  /** Asks the server. The object may not be the one given: an id can be an alias, or be reused after a delete. */
  fetch(entity: Entity, { params, headers, signal, scope }: GetOptions = {}): Promise<Entity> {
    const { app, endpoint, shared } = this.engine;
    const state = stateOf(entity);
    const asked = toWire({
      route: endpoint.route(entity, params),
      params: endpoint.query(params),
      headers,
    }) as Asked;
    const key = question(state.key, asked, app.host.ambientHeaders);
    const moment = app.now();
    return shared.join(
      { key, about: state.key, signal, scope },
      (abort) => this.#load(entity, asked, moment, abort),
      (promise) => track(state, promise, moment.stamp),
    );
  }

  loadThen(entity: Entity, then: () => void): void {
    const state = stateOf(entity);
    if (state.failed || state.queued?.length) return;
    const loading = state.loading ? state.promise! : this.fetch(entity);
    quiet(loading.then(() => state.seen && !state.deleted && !state.dropped && then()));
  }

  /** Loads the relations that `include` names, for all these records side by side. */
  *include(models: readonly object[], { include = [], signal, scope }: ReadOptions): Task {
    const { host } = this.engine.app;
    const follow = function* (model: unknown, [name, ...rest]: string[]): Task {
      if (!model || name === undefined) return;
      const schema = schemaOf(model);
      const relation = schema.relation(name);
      if (!relation && !schema.slot(name)?.nested) {
        fail('config', `include names "${name}", which is no relation of ${schema.type.name}.`);
      }
      if (relation) yield* relation.load(model as Wire, { signal, scope });
      const items = [(model as Wire)[name]].flat();
      yield* all(items.map((item) => run(host, follow(item, rest))));
    };
    const paths = [include].flat().map((path) => path.split('.'));
    if (paths.length)
      yield* all(models.flatMap((model) => paths.map((path) => run(host, follow(model, path)))));
  }

  #note(entity: Entity): void {
    this.engine.pool.keep(entity);
    this.recent.delete(entity);
    if (this.recent.add(entity).size > RECENT) this.recent.delete(this.recent.values().next().value!);
  }

  *#load(entity: Entity, asked: Asked, moment: Moment, signal: AbortSignal): Task<Entity> {
    const { pool, endpoint, fallback } = this.engine;
    const id = pool.refOf(entity);
    try {
      const isPlain = !asked.params && !asked.headers && !endpoint.params.length;
      if (isPlain && this.#batch.takes(id)) return yield* this.#batch.get(id, signal);
      return yield* this.#request(entity, id, asked, moment, signal);
    } catch (error) {
      const ids = fallback && isUnreachable(error) ? yield* wait(fallback({ id })) : undefined;
      if (signal.aborted) throw cancelled();
      if (ids && hasData(stateOf(entity))) return entity;
      throw error;
    }
  }

  *#request(
    entity: Entity,
    id: RecordId,
    { route, params, headers }: Asked,
    moment: Moment,
    signal: AbortSignal,
  ) {
    const { app, pool, endpoint, intake, settings } = this.engine;
    const request = { method: 'GET', url: endpoint.url(id, route), params, headers };
    const exchange = yield* endpoint.send('get', request, signal, id);
    const before = stateOf(entity);
    const unchanged = exchange.reply.status === 304 && hasData(before);
    const row = intake.prepare(unchanged ? before.base : endpoint.record(exchange), {
      ...pool.shape.fieldsOf(id),
      ...route,
    });

    if (row.key !== before.key && !hasData(before)) this.#alias(entity, row.key);
    const { base } = before;
    const loaded = app.atOnce(() =>
      intake.commit(row, { moment, whole: !selectsFields(params), exact: true }),
    );
    if (loaded !== entity && before.dropped) {
      // Whoever holds the object that stood for the alias gets a copy at least.
      pool.aliases.set(before.key!, loaded);
      before.origin = loaded;
      catchUp(entity, loaded);
    }

    const state = stateOf(loaded);
    const changed = changedKeys(base, state.base).filter((key) => Object.hasOwn(base, key));
    if (changed.length) this.engine.lists.suspect(changed);
    // The tag is that of the baseline only if nothing newer has been mixed into it.
    if (settings.conditional && state.seen === moment && !state.stamps && !intake.isOlder(row, state.base)) {
      state.etag = exchange.reply.headers('ETag') ?? state.etag;
    }
    return loaded;
  }

  /** The id that was asked for names a record with another one, as `/users/me` does. */
  #alias(unloaded: Entity, key: Key): void {
    const { pool } = this.engine;
    if (pool.get(key) ?? pool.graves.has(key)) pool.drop(unloaded);
    else pool.move(unloaded, key);
  }
}

interface Asked {
  route: Wire;
  params?: Params;
  headers?: Record<string, string>;
}
