import { Emitter } from '../core/emitter.js';
import type { RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import { run } from '../core/task.js';
import type { Arrival } from '../entity/arrival.js';
import type { Entity } from '../entity/entity.js';
import type { DeleteOptions, SaveOptions } from '../entity/options.js';
import { OwnedSchemas, type Owner } from '../entity/owner.js';
import type { Params } from '../http/host.js';
import { SharedRequests } from '../http/shared-requests.js';
import { Transport } from '../http/transport.js';
import { ChangeFeed } from '../pool/changes.js';
import { ingest } from '../pool/ingest.js';
import { KeyShape } from '../pool/key-shape.js';
import { ListCache } from '../pool/lists/list-cache.js';
import { Placement } from '../pool/lists/placement.js';
import { Pool } from '../pool/pool.js';
import { RowChecker } from '../pool/row-checker.js';
import { sharedObjectFor } from '../pool/shared-object.js';
import type { ModelType } from '../schema/field.js';
import type { App } from './app.js';
import { CustomRequests } from './custom-request.js';
import { Endpoint } from './endpoint.js';
import { Events, type EntityEvent } from './events.js';
import { Pushes } from './pushes.js';
import { Fallback } from './reads/fallback.js';
import { Freshness } from './reads/freshness.js';
import { ListReads } from './reads/list-reads.js';
import type { GetOptions } from './reads/options.js';
import { RecordReads } from './reads/record-reads.js';
import { Sharing } from './reads/sharing.js';
import { settingsOf, type Settings } from './settings.js';
import { Upkeep } from './upkeep.js';
import { saveAll, type SaveAllOptions } from './writes/save-all.js';
import { WriteSender } from './writes/write-sender.js';
import { Writes } from './writes/writes.js';

/** What the parts call on their manager, so that a subclass's overrides apply to `$save` and `include` too. */
export interface Overridable extends Partial<Settings> {
  readonly model: ModelType;
  readonly url: string;
  urlFor(id: RecordId): string;
  modelFor(data: Wire): ModelType | undefined;
  matches(entity: Entity, params: Params): boolean | undefined;
  get(id: RecordId, options?: GetOptions): Promise<Entity>;
  loadAll(params: Params, options?: GetOptions): Promise<Entity[]>;
  build(data: object): Entity;
  save(entity: Entity, options?: SaveOptions): Promise<Entity>;
  delete(entityOrId: Entity | RecordId, options?: DeleteOptions): Promise<void>;
}

export type Parts = ReturnType<typeof assemble>;

/** Makes the parts of one manager, and wires them together. No part imports this file: each names what it needs. */
export function assemble(manager: Overridable, app: App, listeners: Emitter<EntityEvent<Entity>>) {
  const { host, clock, announcer, unsaved } = app;
  const settings = settingsOf(manager, app.defaults);
  const { dialect, urlKey, retain, version, maxAge } = settings;

  // The pool, the server behind it, and its lists.
  const shape = new KeyShape([settings.key].flat(), manager.model.name);
  const schema = new OwnedSchemas(manager.model, dialect, (): Owner => owner).of(manager.model);
  const requests = new SharedRequests(host);
  const isReading = () => requests.busy;
  const pool = new Pool({ schema, shape, urlKey, retain, unsaved, isReading });
  const modelFor = (data: Wire) => manager.modelFor(data);
  const rows = new RowChecker({ pool, version, omitsNulls: dialect.omitsNulls, modelFor });
  const endpoint = new Endpoint({
    manager,
    settings,
    schema,
    pool,
    transport: new Transport(host, settings),
  });
  const changes = new ChangeFeed(announcer);
  const onLetGo = (entities: readonly Entity[]) => pool.retention.keepEdited(entities);
  const lists = new ListCache({ retain, onLetGo });
  const placement = new Placement({
    lists,
    changes,
    clock,
    onLetGo,
    routeParams: endpoint.routes.params,
    matches: (entity, params) => manager.matches(entity, params),
    whenWhole: (entity, then) => recordReads.whenWhole(entity, then),
    report: host.report,
  });

  // What reads and writes draw on.
  const freshness = new Freshness({ clock, maxAge, isReading });
  const reading = new Emitter<void>(host.report);
  const common = {
    ...{
      host,
      clock,
      settings,
      unsaved,
      endpoint,
      requests,
      pool,
      rows,
      changes,
      lists,
      placement,
      freshness,
    },
    fallback: new Fallback(),
    sender: new WriteSender({ settings, host, endpoint, pool, rows }),
    ingest: (arrival: Arrival) => ingest({ pool, changes }, arrival),
    sharedObjectFor: (subject: Entity) => sharedObjectFor(subject, pool, manager.constructor.name),
    fetch: (entity: Entity): Promise<Entity> => recordReads.fetch(entity),
    beforeRead: () => reading.emit(),
  };
  const recordReads: RecordReads = new RecordReads(common);
  const writes = new Writes(common);
  const pushes = new Pushes(common);

  // The order counts. `freshness` must see the requests that `sharing` aborts on a clear, a request is outdated
  // before a list or a doubt begins the next, and pushes that were held back come after what they waited for.
  const sharing = new Sharing(requests);
  const events = new Events(listeners, announcer);
  for (const part of [pool, freshness, common.sender, sharing, placement, recordReads, events, pushes]) {
    changes.addFollower(part);
  }

  const owner: Owner<Entity> = {
    host,
    announcer,
    clock,
    schema,
    url: endpoint.name,
    keyNames: shape.names,
    idTypes: rows.idTypes,
    get invalidatedAt() {
      return freshness.invalidatedAt;
    },
    related: (service) => app.related(service),
    relatedInUse: (service) => app.relatedInUse(service),
    idIn: (values, wireSchema, implied) => shape.idIn(values, wireSchema, implied),
    refOf: (entity) => pool.refOf(entity),
    urlOf: (id) => endpoint.routes.url(id, endpoint.routes.valuesFor(pool.find(id))),
    find: (id) => pool.find(id),
    resolve: (id) => pool.resolve(id),
    build: (data) => manager.build(data),
    all: () => pool.all(),
    keep: (entity) => pool.retention.keep(entity),
    prepare: (record, implied) => rows.prepare(record, implied),
    ingest: common.ingest,
    noteEdit: (entity) => changes.publish({ type: 'edited', entity }),
    onChange: (listener) => changes.subscribe(listener),
    get: (id, options) => manager.get(endpoint.routes.addressOf(id), options),
    loadWhere: (name, wire, value, options) =>
      manager.loadAll({ [endpoint.routes.params.includes(name) ? name : wire]: value }, options),
    save: (entity, options) => manager.save(entity, options),
    delete: (entity, options) => manager.delete(entity, options),
    reload: (entity, options) => run(host, recordReads.reload(entity, options)),
  };

  return {
    ...common,
    ...{ manager, app, announcer, owner, reading, recordReads, pushes },
    listReads: new ListReads(common),
    writes,
    saveAll: (entities: readonly Entity[], options?: SaveAllOptions) =>
      saveAll({ ...common, writes, save: owner.save }, entities, options),
    customRequests: new CustomRequests(common),
    upkeep: new Upkeep(common),
  };
}
