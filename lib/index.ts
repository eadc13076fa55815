/**
 * Models, managers, dialects and plugins. Start with `Entity` and `EntityManager`.
 *
 * @module angularjs-entity-pool
 */
import { MODULE, registerWithPage } from './hosts/angularjs/module.js';

registerWithPage();

export default MODULE;
export { register } from './hosts/angularjs/module.js';
export type { EntityPoolProvider, EntityPoolService } from './hosts/angularjs/provider.js';
export { createPool, type EntityPool, type PoolOptions } from './hosts/standalone/create-pool.js';

export { EntityError, type ErrorCode, type Failure, type FieldErrors } from './core/errors.js';
export type { Id, RecordId } from './core/ids.js';
export type { Wire } from './core/json.js';

export type { Conflict } from './entity/conflicts.js';
export type { Data, FieldName } from './entity/data.js';
export { Entity } from './entity/entity.js';
export type { CallOptions, DeleteOptions, ReloadOptions, SaveOptions } from './entity/options.js';
export { field } from './entity/field.js';
export type { Field, FieldOptions, Fields } from './schema/field.js';
export type { KeyStyle } from './core/key-styles.js';
export type { LiveList } from './entity/live-list.js';
export type { RelationList } from './entity/relations/related-list.js';
export { mix } from './entity/mix.js';
export { Model } from './entity/model.js';
export { edit, observe } from './entity/observing/observe.js';
export { original } from './core/original.js';
/** @internal */
export { $$bindings } from './entity/observing/for-bindings.js';
export type { Problems } from './entity/validation.js';

export type { RequestOptions } from './manager/custom-request.js';
export type { EntityEvent } from './manager/events.js';
export { EntityManager, type Injector } from './manager/entity-manager.js';
export type { Confirmed, OutboxEntry, Outcome, PluginHooks, Write } from './plugins/hooks.js';
export { createPlugin, type Plugin } from './plugins/create-plugin.js';
export type { PushMessage } from './manager/pushes.js';
export type { GetOptions, QueryOptions, ReadOptions } from './manager/reads/options.js';
export type { Selection } from './manager/selection.js';
export type { Settings } from './manager/settings.js';
export { SingletonManager } from './manager/singleton-manager.js';
export type { SaveAllOptions } from './manager/writes/save-all.js';

export { crossTab, type CrossTabOptions } from './plugins/cross-tab.js';
export { offline, type OfflineOptions } from './plugins/offline/plugin.js';
export type { Migration } from './plugins/offline/migrations.js';
export { poll } from './plugins/poll.js';
export { serverEvents, type ServerEventsOptions } from './plugins/server-events.js';

export { createStore, type Observed, type Store } from './state/store.js';

export type {
  Dialect,
  DialectContext,
  DialectFields,
  DialectModel,
  DialectRelation,
  Page,
} from './http/dialect.js';
export type { HttpRequest, Params, Reply } from './http/host.js';
export * from './dialects/index.js';
