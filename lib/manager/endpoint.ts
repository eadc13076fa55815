import { describe, fail, hasCode, type EntityError } from '../core/errors.js';
import { isId, type RecordId } from '../core/ids.js';
import { holdsFile, isObject, own, pick, pickBy, type Wire } from '../core/json.js';
import type { Task } from '../core/task.js';
import { savedValue } from '../entity/edits.js';
import type { Entity } from '../entity/entity.js';
import { conventionsOf, isReportKey, plainRecord, type Conventions } from '../http/conventions.js';
import type { Dialect, DialectContext, DialectModel, Page } from '../http/dialect.js';
import type { Handling } from '../http/handling.js';
import type { HttpRequest, Params, Reply } from '../http/host.js';
import { badReply, label, type Transport } from '../http/transport.js';
import { appendPath, fillUrl, paramsOf, withBase } from '../http/urls.js';
import { ONLY_ID } from '../pool/key-shape.js';
import type { Pool } from '../pool/pool.js';
import { RecordCount } from '../pool/record-count.js';
import type { Schema } from '../schema/schema.js';
import { describeFields } from './dialect-model.js';

/** A reply, with what its dialect was told about the request. */
export interface Exchange {
  reply: Reply;
  context: DialectContext;
}

interface EndpointNeeds {
  /** The manager, whose subclass may override `urlFor`. */
  manager: { readonly url: string; urlFor(id: RecordId): string };
  settings: { baseUrl: string; dialect: Dialect; maxRecords: number; version: string | undefined };
  schema: Schema;
  pool: Pick<Pool, 'shape' | 'urlShape' | 'addresses' | 'find'>;
  transport: Transport;
}

/** A manager's URLs, and the replies that come from them. */
export class Endpoint {
  readonly dialect: Dialect;
  readonly conventions: Conventions;
  /** The manager's URL with `baseUrl`, which names it in messages, across tabs and across visits. */
  readonly name: string;
  /** The names of the `:params` in the URL of the collection. */
  readonly routeParams: string[];
  /** The URL of the collection, also where the manager's `url` is that of a record (`/books/:id.json`). */
  private readonly collection: string;
  /** The key's fields, but for those that are route params. */
  private readonly keys: string[];

  constructor(private readonly needs: EndpointNeeds) {
    const { manager, settings } = needs;
    const { shape, urlShape } = needs.pool;
    const lastKey = urlShape.names[urlShape.names.length - 1];
    this.dialect = settings.dialect;
    this.conventions = conventionsOf(settings.dialect);
    this.name = withBase(settings.baseUrl, manager.url);
    this.collection = manager.url.replace(/\/:(\w+)(?=(\.\w+|\/)?(\?|$))/, (param, name) =>
      name === lastKey ? '' : param,
    );
    this.routeParams = paramsOf(this.collection);
    this.keys = shape.names.filter((name) => !this.routeParams.includes(name));
  }

  /** The manager's model, as its dialect sees it. */
  get model(): DialectModel {
    const { schema, manager } = this.needs;
    const { keys } = this;
    const hasKey = (value: Wire) => keys.every((name) => own(value, schema.wireOf(name, value)) != null);
    return {
      ...describeFields(schema),
      url: manager.url,
      keys: keys.map((name) => schema.seenWireOf(name)),
      isRecord: (value) =>
        isObject(value) &&
        (this.needs.pool.shape.names.length ? hasKey(value) : this.resemblesTheOnly(value)),
    };
  }

  /** What `urlFor` gives unless it is overridden. */
  defaultUrl(id: RecordId): string {
    const { manager, schema, pool } = this.needs;
    const fields = pool.urlShape.fieldsOf(id);
    const inUrl = pool.urlShape.names.filter((name) => !this.routeParams.includes(name));
    const names = manager.url === this.collection ? inUrl : [];
    const values = names.map((name) => fields[name]!);
    const wireNames = names.map((name) => schema.seenWireOf(name));
    return this.dialect.url(manager.url, values, wireNames);
  }

  /** The URL of a record or, without an id, of the collection. */
  url(id: RecordId | undefined, route: Params): string {
    const { manager, settings, pool } = this.needs;
    const address = id === undefined ? undefined : this.addressOf(id, route);
    const template =
      address === undefined ? this.dialect.url(this.collection, [], []) : manager.urlFor(address);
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
  route(entity: Entity | undefined, params: Params = {}): Wire {
    const route = pick(params, this.routeParams);
    if (!entity) return route;
    for (const name of this.routeParams) route[name] ??= savedValue(entity, name) ?? own(entity, name);
    const { addresses } = this.needs.pool;
    const address = addresses?.of(entity);
    if (address !== undefined) route[addresses!.name] = address;
    return route;
  }

  /** The params that go in the query string, or nothing. */
  query(params: Params = {}): Params | undefined {
    const names = Object.keys(params).filter(
      (name) => !this.routeParams.includes(name) && params[name] !== undefined,
    );
    return names.length ? pick(params, names) : undefined;
  }

  *send(
    action: DialectContext['action'],
    request: HttpRequest,
    signal: AbortSignal,
    details?: Pick<DialectContext, 'id' | 'record' | 'baseline' | 'linked'>,
    handling?: Handling,
  ): Task<Exchange> {
    const { schema, settings, transport } = this.needs;
    const isVersion = (key: string) => schema.nameOf(key) === settings.version;
    const checkCount = (records: readonly unknown[]) => {
      // The reply to a save is counted later, once the id in it is safe.
      if (!details?.record) this.newCount().add(records);
    };
    const context: DialectContext = { action, request, ...details, ...this.model, isVersion, checkCount };
    let adapted = this.dialect.request(request, context);
    if (context.record && holdsFile(request.data)) {
      const form = this.conventions.multipart(adapted, context);
      // Only the browser knows the boundary of a form.
      adapted = { ...form, headers: { ...form.headers, 'Content-Type': undefined } };
    }
    return { context, reply: yield* transport.send(adapted, context, signal, handling) };
  }

  /** What a reply with a failing status means. */
  errorFor(reply: Reply, context: DialectContext): EntityError {
    return this.needs.transport.errorFor(reply, context);
  }

  /** Sends the requests with which the dialect finishes an update. They have the update's own headers too. */
  *followUp(context: DialectContext, signal: AbortSignal, { http }: Handling): Task {
    // These two are about the update alone.
    const isShared = (_value: unknown, name: string) => !/^(if-match|idempotency-key)$/i.test(name);
    const shared = pickBy(context.request.headers ?? {}, isShared) as HttpRequest['headers'];
    for (const followUp of this.dialect.followUps?.(context) ?? []) {
      const request = { ...followUp, headers: { ...shared, ...followUp.headers } };
      try {
        yield* this.needs.transport.send(request, { ...context, action: 'custom', request }, signal, {
          http,
        });
      } catch (error) {
        // This says nothing of the record, which has just been saved. The server may simply lack such a route.
        if (!hasCode(error, 'not-found')) throw error;
        const cure = 'The fields were saved. Reload the record with its relations to see what is left to do.';
        fail('http', `${label(request)} failed with ${error.status}. ${cure}`, error.response);
      }
    }
  }

  /** Whether an update takes more than one request. */
  needsFollowUp(details: Pick<DialectContext, 'id' | 'record' | 'baseline'>, url: string): boolean {
    const request = { method: 'PATCH', url };
    return !!this.dialect.followUps?.({ action: 'update', request, ...details, ...this.model }).length;
  }

  /** The record in a reply that must have one. */
  record({ reply, context }: Exchange): Wire {
    const found = isObject(reply.data) && this.dialect.readOne(reply, context);
    const record = plainRecord(this.dialect, found, context);
    // A singleton that has nothing set yet may be `{}`.
    const isAny = !this.needs.pool.shape.names.length && context.action === 'get' && isObject(record);
    if (!isAny && !context.isRecord(record))
      badReply(context.request, reply, `a record with its ${context.keys}`);
    this.newCount().add([record]);
    return record as Wire;
  }

  /** The page in a reply that must have one. `count` may have the pages before it. */
  page({ reply, context }: Exchange, count = this.newCount()): Page {
    const page = reply.status === 204 ? { rows: [] } : this.dialect.readList(reply, context);
    const hint = isObject(reply.data) ? " (name its array with the dialect's { rows })" : '';
    if (!Array.isArray(page?.rows)) badReply(context.request, reply, `a list${hint}`);
    count.check(page.rows.length);
    const rows = page.rows.map((row) => plainRecord(this.dialect, row, context));
    count.add(rows);
    return { ...page, rows };
  }

  /** The record in data that came with no request, such as a push. */
  recordIn(data: unknown): unknown {
    const record = plainRecord(this.dialect, data, this.model);
    this.newCount().add([record]);
    return record;
  }

  /** With no key to go by, a record is told from an envelope or a receipt by the fields that it is known to have. */
  private resemblesTheOnly(value: Wire): boolean {
    const { schema, pool } = this.needs;
    const known = pool.find(ONLY_ID) ?? schema.sample;
    const names = [...Object.keys(known), ...schema.fields.keys()].filter((name) => !isReportKey(name));
    if (!names.length) return !isObject(value.data);
    return Object.keys(value).some((key) => names.includes(schema.nameOf(key)));
  }

  newCount(): RecordCount {
    return new RecordCount(this.needs.schema, this.needs.settings.maxRecords);
  }
}
