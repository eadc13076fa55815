import { crossTab, EntityManager, offline, rest, serverEvents, type Entity } from 'angularjs-entity-pool';

/** What the shop's managers share. `entityPoolProvider.defaults` is another place for it. */
export abstract class ShopManager<T extends Entity> extends EntityManager<T> {
  override patch = true;
  override conditional = true;
  override version = 'version';
  // The server's ETag is the version, so a record from a list can be saved without fetching it first.
  override dialect = rest({ etag: (record) => `"${record.version}"` });
  override plugins = [
    serverEvents('/api/events', { heartbeat: 'heartbeat' }),
    crossTab(),
    offline({ user: 'guest' }),
  ];
}
