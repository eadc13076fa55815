import { Emitter, type Stop } from '../core/emitter.js';
import { fail } from '../core/errors.js';
import { isId, type Id, type RecordId } from '../core/ids.js';
import { pickBy, type Wire } from '../core/json.js';
import { run, type Promises, type Task } from '../core/task.js';
import type { Activity } from '../model/activity.js';
import { stateOf } from '../model/copies.js';
import type { DeleteOptions, Entity, ReloadOptions, SaveOptions } from '../model/entity.js';
import type { Arrival, Owner, Row } from '../model/owner.js';
import { schemaOf, Schemas, type Schema } from '../model/schema.js';
import { Intake } from '../pool/intake.js';
import { KeyShape } from '../pool/key-shape.js';
import { ListCache } from '../pool/list-cache.js';
import { Pool } from '../pool/pool.js';
import type { QueryList } from '../pool/query-list.js';
import { SharedRequests } from '../http/shared-requests.js';
import { withBase } from '../http/urls.js';
import type { App } from './app.js';
import { Confirmations } from './confirmations.js';
import { Endpoint } from './endpoint.js';
import type { EntityManager } from './entity-manager.js';
import type { Confirmed, ListIds, ReadFallback } from './hooks.js';
import { ListReads } from './list-reads.js';
import { membership } from './membership.js';
import { commitEmbedded } from './mentions.js';
import { Outbound } from './outbound.js';
import { Pushes } from './pushes.js';
import { RecordReads, type GetOptions } from './record-reads.js';
import { settingsOf, type Settings } from './settings.js';
import { targetOf } from './target.js';
import { Writes } from './writes.js';

export interface EntityEvent<T> {
  type: 'add' | 'change' | 'remove';
  entity: T;
}

/** However small `maxAge` is, a template waits this long after one load before it begins the next. */
const LEAST_AGE = 1000;

/** The parts of one manager, wired together. To the models it is their `Owner`. */
export class Engine implements Owner {
  readonly settings: Settings;
  readonly url: string;
  readonly keyNames: readonly string[];
  readonly promises: Promises;
  readonly schema: Schema;
  readonly pool: Pool;
  readonly intake: Intake;
  readonly lists: ListCache;
  readonly shared: SharedRequests;
  readonly endpoint: Endpoint;
  readonly records = new RecordReads(this);
  readonly queries = new ListReads(this);
  readonly writes = new Writes(this);
  readonly outbound = new Outbound(this);
  readonly confirmations = new Confirmations(this);
  readonly pushes = new Pushes(this);

  readonly confirmed: Emitter<Confirmed>;
  readonly listed: Emitter<ListIds & { key: string }>;
  readonly cleared: Emitter<void>;
  readonly reading: Emitter<void>;
  fallback?: ReadFallback;
  /** Aborted by `clear`, which ends the writes that began before it. */
  session = new AbortController();
  invalidatedAt = 0;
  /**
   * How often in a row `clear` has aborted loads before any data came. An app that logs out on a 401 would
   * otherwise have its templates ask again without pause.
   */
  #futileClears = 0;
  #clearedAt = 0;

  constructor(
    readonly manager: EntityManager<Entity>,
    readonly app: App,
    readonly events: Emitter<EntityEvent<Entity>>,
  ) {
    const settings = (this.settings = settingsOf(manager, app.defaults));
    const { retain, version } = settings;
    const shape = new KeyShape([settings.key].flat(), manager.model.name);
    this.url = withBase(settings.baseUrl, manager.url);
    this.keyNames = shape.names;
    this.promises = app.host;
    this.schema = new Schemas(this, settings.dialect).of(manager.model);
    this.shared = new SharedRequests(app.host);
    this.pool = new Pool(this.schema, shape, retain, app.unsaved, () => this.shared.busy);
    this.endpoint = new Endpoint(this);
    this.intake = new Intake(this.pool, this, {
      version,
      modelFor: (data) => manager.modelFor(data),
      onChange: (type, entity) => this.announce(type, entity),
    });
    this.lists = new ListCache(this.queries, {
      retain,
      tick: app.tick,
      membership: (...args) => membership(this, ...args),
      loadThen: (entity, then) => this.records.loadThen(entity, then),
      onChange: (list) => this.announceList(list),
      onLetGo: (entities) => this.pool.rescue(entities),
    });
    this.confirmed = new Emitter(app.host.report);
    this.listed = new Emitter(app.host.report);
    this.cleared = new Emitter(app.host.report);
    this.reading = new Emitter(app.host.report);
  }

  run<T>(task: Task<T>): Promise<T> {
    return run(this.promises, task);
  }

  targetOf(subject: Entity): Entity {
    return targetOf(this, subject);
  }

  staleAt(activity: Activity): number {
    return Math.max(this.invalidatedAt, activity.staleAt ?? 0);
  }

  /** Whether `one` or `list` should load now. It says so once, as a template asks in every digest. */
  isDue(activity: Activity, loadedAt = 0, time = 0): boolean {
    const staleAt = this.staleAt(activity);
    const { triedAt = 0, settledAt = 0, loading, failed } = activity;
    if (this.#futileClears > 2 && Date.now() < this.#clearedAt + LEAST_AGE) return false;
    const { maxAge } = this.settings;
    const isOld =
      maxAge < Infinity &&
      loadedAt > 0 &&
      !loading &&
      !failed &&
      Date.now() >= Math.max(time + maxAge, settledAt + Math.max(maxAge, LEAST_AGE));
    const isUntried = loadedAt <= staleAt && (!triedAt || triedAt < staleAt);
    if (isOld || isUntried) activity.triedAt = this.tick();
    return isOld || isUntried;
  }

  announce(type: EntityEvent<Entity>['type'], entity: Entity, write?: Partial<Confirmed>): void {
    if (type === 'add') this.#futileClears = 0;
    if (this.events.active) this.app.announce(this.events, { type, entity });
    this.confirm(type, entity, write);
  }

  /** Tells the plugins alone. */
  confirm(type: EntityEvent<Entity>['type'], entity: Entity, write?: Partial<Confirmed>): void {
    if (!this.confirmed.active) return;
    const { base, seen, isNew, dropped, lagging, defaults = {} } = stateOf(entity);
    if (isNew || dropped) return;
    const isKey = (name: string) => this.endpoint.params.includes(name) || !!schemaOf(entity).relation(name);
    const keys = pickBy(defaults, (value, name) => isId(value) && isKey(name));
    const implied = Object.keys(keys).length ? { implied: keys } : undefined;
    const change =
      type === 'remove'
        ? { type: 'delete' as const }
        : { type: 'set' as const, data: base, whole: !!seen, ...implied, ...(lagging && { lagging }) };
    this.app.announce(this.confirmed, { id: this.refOf(entity), ...change, ...write });
  }

  announceList({ query, rows, hasMore, pages }: QueryList): void {
    // Headers are part of the key, and may hold credentials.
    if (!this.listed.active || query.headers) return;
    const ids = rows.map((row) => this.pool.idOf(row)).filter((id) => id !== undefined);
    this.app.announce(this.listed, { key: query.key, ids, more: hasMore, pages });
  }

  invalidate(id?: RecordId): void {
    const key = id === undefined ? undefined : this.pool.shape.keyOf(this.pool.shape.check(id));
    const entity = key === undefined ? undefined : this.pool.get(key);
    if (key === undefined) this.invalidatedAt = this.tick();
    else if (entity) stateOf(entity).staleAt = this.tick();
    this.shared.outdate(key);
  }

  forget(id: RecordId): void {
    const entity = this.pool.get(this.pool.shape.keyOf(this.pool.shape.check(id)));
    if (!entity) return;
    const { saving, queued, key } = stateOf(entity);
    if (saving || queued?.length)
      fail('conflict', `This ${entity.constructor.name} has a write under way. Forget it later.`);
    this.pool.drop(entity);
    this.lists.remove(entity);
    this.shared.outdate(key);
    this.announce('remove', entity);
  }

  clear(): void {
    const entities = this.events.active ? this.manager.peekAll() : [];
    this.#futileClears = this.shared.busy ? this.#futileClears + 1 : 0;
    this.#clearedAt = Date.now();
    this.session.abort();
    this.session = new AbortController();
    this.shared.abortAll();
    this.invalidatedAt = this.tick();
    this.pushes.clear();
    this.pool.clear();
    this.records.recent.clear();
    for (const list of this.lists.all()) list.reset();
    this.cleared.emit();
    for (const entity of entities) this.announce('remove', entity);
    this.app.host.digestSoon();
  }

  get revision(): number {
    return this.pool.revision;
  }

  get watched(): boolean {
    return this.app.host.watched;
  }

  watch = (check: () => unknown): Stop => this.app.host.watch(check);
  tick = (): number => this.app.tick();
  idIn = (values: object, schema?: Schema, implied?: Wire) => this.pool.shape.idIn(values, schema, implied);
  refOf = (entity: Entity): RecordId => this.pool.refOf(entity);
  find = (id: RecordId): Entity | undefined => this.pool.find(id);
  resolve = (id: RecordId): Entity => this.pool.resolve(id);
  all = (): readonly Entity[] => this.pool.all();
  keep = (entity: Entity): void => this.pool.keep(entity);
  prepare = (record: unknown, implied?: Wire): Row => this.intake.prepare(record, implied);
  commit = (row: Row, arrival: Arrival): Entity =>
    arrival.write ? commitEmbedded(this, row, arrival) : this.intake.commit(row, arrival);

  // These go through the manager, so that a subclass's overrides apply to `$save` and `include` too.
  get = (id: RecordId, options?: GetOptions) => this.manager.get(id, options);
  save = (entity: Entity, options?: SaveOptions) => this.manager.save(entity, options);
  delete = (entity: Entity, options?: DeleteOptions) => this.manager.delete(entity, options);
  reload = (entity: Entity, options?: ReloadOptions) => this.run(this.records.reload(entity, options));
  loadWhere = (name: string, wire: string, value: Id, options: GetOptions) =>
    this.manager.loadAll({ [this.endpoint.params.includes(name) ? name : wire]: value }, options);

  relatedInUse = (service: string) => this.app.engines.get(this.app.host.service(service))?.();

  related(service: string): Owner {
    const engine = this.app.engines.get(this.app.host.service(service))?.(true);
    return (
      engine ?? fail('config', `A relation names "${service}", but no manager is registered as that service.`)
    );
  }
}
