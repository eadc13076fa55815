import { fail } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import { isObject, own, pick, type Wire } from '../core/json.js';
import type { Task } from '../core/task.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { schemaOf, type Schema } from '../model/schema.js';
import type { DialectContext, DialectRelation, Page } from '../http/dialect.js';
import type { HttpRequest, Params, Reply } from '../http/host.js';
import { badReply, Transport } from '../http/transport.js';
import { fillUrl, paramsOf, withBase } from '../http/urls.js';
import type { Engine } from './engine.js';

export interface Exchange {
  reply: Reply;
  context: DialectContext;
}

const relationsOf = (schema: Schema): DialectRelation[] =>
  schema.relations.map((relation) => ({
    wire: relation.bareWire,
    keyWire: relation.keyWire,
    many: relation.many,
    get url() {
      return relation.target!.url;
    },
    get relations() {
      return relationsOf(relation.target!.schema);
    },
  }));

/** A manager's URLs, and the replies that come from them. */
export class Endpoint {
  readonly #transport: Transport;
  /** The URL of the collection, where the manager's `url` is that of a record (`/books/:id.json`). */
  readonly #collection: string;
  /** The names of the `:params` in it. */
  readonly params: string[];
  /** The key's fields, but for those that are such params. */
  readonly #keys: string[];

  constructor(readonly engine: Engine) {
    const { url } = engine.manager;
    const last = engine.pool.shape.names.at(-1)!;
    this.#transport = new Transport(engine.app.host, engine.settings);
    this.#collection = url.replace(/\/:(\w+)(?=(\.\w+|\/)?(\?|$))/, (param, name) =>
      name === last ? '' : param,
    );
    this.params = paramsOf(this.#collection);
    this.#keys = engine.pool.shape.names.filter((name) => !this.params.includes(name));
  }

  /** What `urlFor` gives unless it is overridden. */
  defaultUrl(id: RecordId): string {
    const { pool, settings, manager, schema } = this.engine;
    const fields = pool.shape.fieldsOf(id);
    const names = manager.url === this.#collection ? this.#keys : [];
    return settings.dialect.url(
      manager.url,
      names.map((name) => fields[name]!),
      names.map((name) => schema.wireOf(name)),
    );
  }

  /** The URL of a record or, without an id, of the collection. */
  url(id: RecordId | undefined, route: Params): string {
    const { pool, settings, manager } = this.engine;
    const template = id === undefined ? settings.dialect.url(this.#collection, [], []) : manager.urlFor(id);
    const values = id === undefined ? route : { ...route, ...pool.shape.fieldsOf(id) };
    return withBase(
      settings.baseUrl,
      fillUrl(template, (name) => own(values, name)),
    );
  }

  /** The values of the URL's params: from `params`, or else where the server has the record. */
  route(entity: Entity | undefined, params: Params = {}): Wire {
    const route = pick(params, this.params);
    for (const name of this.params) {
      if (!entity) break;
      const { base, defaults, isNew } = stateOf(entity);
      const saved = isNew
        ? undefined
        : (own(base, schemaOf(entity).wireOf(name, base)) ?? own(defaults, name));
      route[name] ??= saved ?? own(entity, name);
    }
    return route;
  }

  /** The params that are not part of the URL, or nothing. */
  query(params: Params = {}): Params | undefined {
    const names = Object.keys(params).filter(
      (name) => !this.params.includes(name) && params[name] !== undefined,
    );
    return names.length ? pick(params, names) : undefined;
  }

  *send(
    action: DialectContext['action'],
    request: HttpRequest,
    signal: AbortSignal,
    id?: RecordId,
    more?: Pick<DialectContext, 'record' | 'linked'>,
  ): Task<Exchange> {
    const { schema, manager } = this.engine;
    const keys = this.#keys;
    const context: DialectContext = {
      action,
      request,
      id,
      ...more,
      url: manager.url,
      keys: keys.map((name) => schema.wireOf(name)),
      isRecord: (value) =>
        isObject(value) && keys.every((name) => own(value, schema.wireOf(name, value)) != null),
      relations: relationsOf(schema),
    };
    return { context, reply: yield* this.#transport.send(context, signal) };
  }

  record({ reply, context }: Exchange): Wire {
    const record = isObject(reply.data) && this.engine.settings.dialect.readOne(reply, context);
    return context.isRecord(record)
      ? (record as Wire)
      : badReply(context.request, reply, `a record with its ${context.keys}`);
  }

  page({ reply, context }: Exchange): Page {
    const page = reply.status === 204 ? { rows: [] } : this.engine.settings.dialect.readList(reply, context);
    const hint = isObject(reply.data) ? " (name its array with the dialect's { rows })" : '';
    return Array.isArray(page?.rows) ? page : badReply(context.request, reply, `a list${hint}`);
  }

  checkCount(count: number): void {
    const { maxRecords } = this.engine.settings;
    if (count > maxRecords)
      fail('limit', `A list has over ${maxRecords} records. Filter it, or raise maxRecords.`);
  }
}
