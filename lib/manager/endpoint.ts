import { fail, hasCode, type EntityError } from '../core/errors.js';
import { holdsFile, isObject, own, pickBy, type Wire } from '../core/json.js';
import type { Task } from '../core/task.js';
import { conventionsOf, isReportKey, plainRecord, type Conventions } from '../http/conventions.js';
import type { Dialect, DialectContext, DialectModel, Page } from '../http/dialect.js';
import type { Handling } from '../http/handling.js';
import type { HttpRequest, Reply } from '../http/host.js';
import { badReply, label, type Transport } from '../http/transport.js';
import { withBase } from '../http/urls.js';
import { ONLY_ID } from '../pool/key-shape.js';
import type { Pool } from '../pool/pool.js';
import { RecordCount } from '../pool/record-count.js';
import { describeFields } from './dialect-model.js';
import { Routes, type RoutesNeeds } from './routes.js';

/** A reply, with what its dialect was told about the request. */
export interface Exchange {
  reply: Reply;
  context: DialectContext;
}

interface EndpointNeeds extends RoutesNeeds {
  settings: RoutesNeeds['settings'] & { maxRecords: number; version: string | undefined };
  pool: RoutesNeeds['pool'] & Pick<Pool, 'shape'>;
  transport: Transport;
}

/** Sends a manager's requests in its dialect, and reads the records in their replies. */
export class Endpoint {
  readonly dialect: Dialect;
  readonly conventions: Conventions;
  /** The manager's URL with `baseUrl`, which names it in messages, across tabs and across visits. */
  readonly name: string;
  readonly routes: Routes;
  /** The key's fields, but for those that are route params. */
  private readonly keys: string[];

  constructor(private readonly needs: EndpointNeeds) {
    const { manager, settings, pool } = needs;
    this.dialect = settings.dialect;
    this.conventions = conventionsOf(settings.dialect);
    this.name = withBase(settings.baseUrl, manager.url);
    this.routes = new Routes(needs);
    this.keys = pool.shape.names.filter((name) => !this.routes.params.includes(name));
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
