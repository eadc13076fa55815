import { fail, hasCode } from '../../core/errors.js';
import { isId, type RecordId } from '../../core/ids.js';
import { equal, own, pickBy, toWire, type Wire } from '../../core/json.js';
import { run, type Promises, type Task } from '../../core/task.js';
import { isBrokenJson, isPage } from '../../http/bodies.js';
import type { Handling } from '../../http/handling.js';
import { type HttpRequest, type Params } from '../../http/host.js';
import { badReply, label, refusal } from '../../http/transport.js';
import { idInUrl } from '../../http/urls.js';
import type { Change, Follower } from '../../pool/changes.js';
import type { Pool } from '../../pool/pool.js';
import type { RowChecker } from '../../pool/row-checker.js';
import { outgoing } from '../../schema/serialise.js';
import type { Endpoint, Exchange } from '../endpoint.js';
import type { Outcome, Write } from './write.js';

interface WriteSenderNeeds {
  settings: { conditional: boolean; version: string | undefined };
  host: Promises;
  endpoint: Endpoint;
  pool: Pick<Pool, 'schema' | 'shape'>;
  rows: Pick<RowChecker, 'schemaFor'>;
}

/** Takes over a write: it resolves with the outcome, or with nothing once it has queued the write. */
type Handler = (write: Write, signal: AbortSignal) => PromiseLike<Outcome | undefined>;

/** Turns a write into a request, and its reply into an outcome. It touches no record. */
export class WriteSender implements Follower {
  private handler: Handler | undefined;
  private session = new AbortController();

  constructor(private readonly needs: WriteSenderNeeds) {}

  /** Aborted by the next `clear`, which ends the writes that began before it. */
  get signal(): AbortSignal {
    return this.session.signal;
  }

  /** Lets a plugin decide when writes are sent. */
  handleWith(handler: Handler): void {
    if (this.handler) fail('config', `Two plugins of ${this.needs.endpoint.name} handle writes. Keep one.`);
    this.handler = handler;
  }

  /** Hands a write to the plugin that handles them, or else sends it. */
  dispatch(write: Write): Promise<Outcome | undefined> {
    const { host } = this.needs;
    if (!this.handler) return run(host, this.send(write));
    // A plugin's promise is a native one, which the host would not see settle.
    const { promise, resolve, reject } = host.defer<Outcome | undefined>();
    this.handler(write, this.signal).then(resolve, reject);
    return promise;
  }

  *send(
    write: Write,
    headers?: Record<string, string>,
    signal = this.signal,
    { params, ...handling }: Handling & { params?: Params } = {},
  ): Task<Outcome> {
    const { endpoint } = this.needs;
    const { type, base: baseline } = write;
    const id = type === 'create' ? undefined : write.id;
    const record = type === 'delete' ? undefined : write.record;
    const request = {
      ...this.requestFor(write, id, headers),
      ...(params && { params: endpoint.routes.query(toWire(params) as Params) }),
    };
    try {
      const exchange = yield* endpoint.send(type, request, signal, { id, record, baseline }, handling);
      const outcome = this.outcomeOf(write, exchange);
      if (type === 'update') yield* endpoint.followUp(exchange.context, signal, handling);
      return outcome;
    } catch (error) {
      // The record is gone, which is what was wanted. An earlier attempt may have got through.
      if (type === 'delete' && hasCode(error, 'not-found')) return { id: write.id, record: {} };
      throw error;
    }
  }

  follow(change: Change): void {
    if (change.type !== 'cleared') return;
    this.session.abort();
    this.session = new AbortController();
  }

  private requestFor(write: Write, id: RecordId | undefined, headers?: Record<string, string>): HttpRequest {
    const { endpoint, settings } = this.needs;
    const { type, patch, etag } = write;
    const isAtCollection = type === 'update' && endpoint.dialect.updateAt === 'collection';
    return {
      method: { create: 'POST', update: patch ? 'PATCH' : 'PUT', delete: 'DELETE' }[type],
      url: endpoint.routes.url(isAtCollection ? undefined : id, write.route),
      headers: etag && settings.conditional ? { 'If-Match': etag, ...headers } : headers,
      data: type === 'delete' ? undefined : this.bodyOf(write, isAtCollection),
    };
  }

  /** The fields that a save sends. Where its URL does not name the record, they must, and its version too. */
  bodyOf(write: Write, needsKey: boolean): Wire {
    const { dialect, model } = this.needs.endpoint;
    const fields = write.type === 'update' && write.patch ? write.changes : write.record;
    const sent = outgoing(this.needs.rows.schemaFor(write.record), fields);
    const body = toWire(needsKey ? { ...this.identityOf(write), ...sent } : sent) as Wire;
    return dialect.writeRecord?.(body, model) ?? body;
  }

  /** The id that a record has once the server has answered its save with `record`. */
  idAfter(write: Write, record: Wire, exchange: Exchange): RecordId {
    return write.type === 'create' ? this.createdId(write, record, exchange) : this.updatedId(write, record);
  }

  private identityOf({ type, id, record }: Write): Wire {
    const { pool, settings } = this.needs;
    const { schema, shape } = pool;
    if (type === 'create') return {};
    // The baseline of a record that has never been loaded lacks even its key.
    const fields = Object.entries(shape.fieldsOf(id)).map(([name, value]) => [
      schema.wireOf(name, record),
      value,
    ]);
    const wires = [
      ...this.needs.endpoint.model.keys,
      ...(settings.version ? [schema.wireOf(settings.version, record)] : []),
    ];
    return pickBy({ ...Object.fromEntries(fields), ...record }, (_, key) => wires.includes(key));
  }

  private outcomeOf(write: Write, exchange: Exchange): Outcome {
    const { dialect, conventions } = this.needs.endpoint;
    const { reply, context } = exchange;
    if (isPage(reply.data) || isBrokenJson(reply.data)) badReply(context.request, reply, 'JSON');
    if (conventions.reportsFailure(reply, context)) {
      throw refusal(context.request, reply, dialect.readErrors(reply, context));
    }
    if (write.type === 'delete') return { id: write.id, record: {} };

    const record = conventions.readSaved(reply, context);
    const id = this.idAfter(write, record, exchange);
    return { id, record, etag: reply.headers('ETag') ?? dialect.etag?.(record) };
  }

  /** An update, or the server's answer to it, may have changed the key. */
  private updatedId(write: Write, record: Wire): RecordId {
    const { schema, shape } = this.needs.pool;
    return shape.idIn({ ...write.changes, ...record }, schema, {
      ...write.route,
      ...shape.fieldsOf(write.id),
    })!;
  }

  /** A new record's id is the one in the reply's record, else in its Location or bare body, else the one we sent. */
  private createdId(write: Write, record: Wire, exchange: Exchange): RecordId {
    const { schema, shape } = this.needs.pool;
    const name = shape.names[shape.names.length - 1]!;
    const wire = schema.wireOf(name, write.record);
    const sent = own(write.record, wire);
    const ours = isId(sent) && !equal(sent, schema.sample[name]) ? sent : undefined;
    const told = idBesideRecord(exchange);
    // A URL does not say whether an id is a number, so ours keeps its type.
    const withoutRecord = String(told) === String(ours) ? ours : (told ?? ours);
    const value = own(record, schema.wireOf(name, record)) ?? withoutRecord;

    const id = shape.idIn({ ...write.record, ...record, [wire]: value }, schema, write.route);
    if (id !== undefined) return id;
    const cure = 'The record may exist. Have the server send its id, or a Location header that CORS exposes.';
    return fail(
      'bad-reply',
      `${label(exchange.context.request)} gave no usable ${name}. ${cure}`,
      exchange.reply,
    );
  }
}

/** The id in the Location of a reply, or the one that is its whole body. */
function idBesideRecord({ reply, context }: Exchange): unknown {
  const { status, data, headers } = reply;
  // The Location of a 202 is that of a job, and some servers give that of the collection.
  const located = status === 202 ? undefined : idInUrl(headers('Location'));
  if (isId(located) && located !== idInUrl(context.request.url)) return located;
  const bare = typeof data === 'string' ? /^"?((?=.*\d)[\w-]+)"?\s*$/.exec(data)?.[1] : data;
  return isId(bare) ? bare : undefined;
}
