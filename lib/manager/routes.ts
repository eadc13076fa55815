import { describe, fail } from '../core/errors.js';
import { isId, type RecordId } from '../core/ids.js';
import { own, pick, pickBy, type Wire } from '../core/json.js';
import { savedValue } from '../entity/edits.js';
import type { Entity } from '../entity/entity.js';
import type { Dialect } from '../http/dialect.js';
import type { Params } from '../http/host.js';
import { appendPath, fillUrl, paramsOf, withBase } from '../http/urls.js';
import type { Pool } from '../pool/pool.js';
import type { Schema } from '../schema/schema.js';

export interface RoutesNeeds {
  /** The manager, whose subclass may override `urlFor`. */
  manager: { readonly url: string; urlFor(id: RecordId): string };
  settings: { baseUrl: string; dialect: Dialect };
  schema: Schema;
  pool: Pick<Pool, 'urlShape' | 'addresses' | 'find'>;
}

/** A manager's URLs. A `route` is the values that fill the `:params` in one. */
export class Routes {
  /** The names of the `:params` in the URL of the collection. */
  readonly params: string[];
  /** The URL of the collection, also where the manager's `url` is that of a record (`/books/:id.json`). */
  private readonly collection: string;

  constructor(private readonly needs: RoutesNeeds) {
    const { names } = needs.pool.urlShape;
    const withoutLastKey = (param: string, name: string) => (name === names[names.length - 1] ? '' : param);
    this.collection = needs.manager.url.replace(/\/:(\w+)(?=(\.\w+|\/)?(\?|$))/, withoutLastKey);
    this.params = paramsOf(this.collection);
  }

  /** What `urlFor` gives unless it is overridden. */
  defaultUrl(id: RecordId): string {
    const { manager, schema, pool } = this.needs;
    const fields = pool.urlShape.fieldsOf(id);
    const inUrl = pool.urlShape.names.filter((name) => !this.params.includes(name));
    const names = manager.url === this.collection ? inUrl : [];
    const values = names.map((name) => fields[name]!);
    const wireNames = names.map((name) => schema.seenWireOf(name));
    return this.needs.settings.dialect.url(manager.url, values, wireNames);
  }

  /** The URL of a record or, without an id, of the collection. */
  url(id: RecordId | undefined, route: Params): string {
    const { manager, settings, pool } = this.needs;
    const address = id === undefined ? undefined : this.addressOf(id, route);
    const template =
      address === undefined
        ? this.needs.settings.dialect.url(this.collection, [], [])
        : manager.urlFor(address);
    const values = address === undefined ? route : { ...route, ...pool.urlShape.fieldsOf(address) };
    const path = fillUrl(template, (name) => own(values, name));
    return withBase(settings.baseUrl, path);
  }

  /** What URLs name a record by: its id or, with `urlKey`, that field. A stored write has it in its `route`. */
  addressOf(id: RecordId, route: Params = {}): RecordId {
    const { pool, schema } = this.needs;
    const { addresses } = pool;
    if (!addresses) return id;
    const entity = pool.find(id);
    const address = (entity && addresses.of(entity)) ?? route[addresses.name];
    const cure = `Have the server embed it, or load it by its ${addresses.name} or in a list.`;
    return isId(address)
      ? address
      : fail('bad-id', `A ${schema.type.name} that is known only by its key has no URL. ${cure}`);
  }

  /** A URL with a path added. Its `:params` are filled from `params`, of which the rest go in the query string. */
  below(url: string, path: string, params: Params): { url: string; params: Params | undefined } {
    if (typeof path !== 'string') fail('config', `A path is a text, not ${describe(path)}.`);
    const template = path.replace(/^\/?/, '/');
    const filled = fillUrl(template, (name) => own(params, name));
    const used = paramsOf(template);
    const unused = pickBy(params, (_, name) => !used.includes(name));
    return { url: path ? appendPath(url, filled.slice(1)) : url, params: this.query(unused) };
  }

  /** The values of the route params: from `params`, or else where the server has the record. */
  valuesFor(entity: Entity | undefined, params: Params = {}): Wire {
    const route = pick(params, this.params);
    if (!entity) return route;
    for (const name of this.params) route[name] ??= savedValue(entity, name) ?? own(entity, name);
    const { addresses } = this.needs.pool;
    const address = addresses?.of(entity);
    if (address !== undefined) route[addresses!.name] = address;
    return route;
  }

  /** The params that go in the query string, or nothing. */
  query(params: Params = {}): Params | undefined {
    const names = Object.keys(params).filter(
      (name) => !this.params.includes(name) && params[name] !== undefined,
    );
    return names.length ? pick(params, names) : undefined;
  }
}
