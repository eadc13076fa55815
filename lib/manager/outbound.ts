import { fail, hasCode } from '../core/errors.js';
import { isId, type RecordId } from '../core/ids.js';
import { equal, isObject, own, toWire, type Wire } from '../core/json.js';
import { run, type Task } from '../core/task.js';
import { outgoing } from '../model/serialise.js';
import { isBrokenJson, isPage } from '../http/bodies.js';
import { hasErrors, verdictOf } from '../http/error-bodies.js';
import { badReply, label, refusal } from '../http/transport.js';
import { idInUrl } from '../http/urls.js';
import type { Exchange } from './endpoint.js';
import type { Engine } from './engine.js';
import type { Outcome, SendWrite, Write } from './hooks.js';

/** In a reply without the key, these belong to its envelope even if the record has such a field. */
const REPORT = /^(status|message|success|ok|result|code|error|data)$/i;

/** Turns a write into a request, and its reply into an outcome. It touches no record. */
export class Outbound {
  handler?: (write: Write, signal: AbortSignal) => PromiseLike<Outcome | undefined>;

  constructor(readonly engine: Engine) {}

  readonly send: SendWrite = (write, headers) => run(this.engine.promises, this.#send(write, headers));

  dispatch(write: Write): Promise<Outcome | undefined> {
    // A plugin's promise is a native one, which would settle outside the digest.
    const { promise, resolve, reject } = this.engine.promises.defer<Outcome | undefined>();
    (this.handler?.(write, this.engine.session.signal) ?? this.send(write)).then(resolve, reject);
    return promise;
  }

  *#send(write: Write, extraHeaders?: Record<string, string>): Task<Outcome> {
    const { endpoint, intake, session, settings } = this.engine;
    const { type, patch, etag } = write;
    const id = type === 'create' ? undefined : write.id;
    const method = { create: 'POST', update: patch ? 'PATCH' : 'PUT', delete: 'DELETE' }[type];
    const body = method === 'PATCH' ? write.changes : write.record;
    const request = {
      method,
      url: endpoint.url(id, write.route),
      headers:
        etag && this.engine.settings.conditional ? { 'If-Match': etag, ...extraHeaders } : extraHeaders,
      data: type === 'delete' ? undefined : toWire(outgoing(intake.schemaFor(write.record), body)),
    };
    try {
      const exchange = yield* endpoint.send(type, request, session.signal, id, {
        record: type === 'delete' ? undefined : write.record,
      });
      const { reply } = exchange;
      if (isPage(reply.data) || isBrokenJson(reply.data)) badReply(request, reply, 'JSON');
      if (this.#reportsFailure(exchange, write))
        throw refusal(request, reply, settings.dialect.readErrors(reply, exchange.context));
      if (type === 'delete') return { id: write.id, record: {} };
      const record = this.#recordIn(exchange, write);
      const tag = reply.headers('ETag') ?? settings.dialect.etag?.(record);
      return { id: this.#idAfter(write, record, exchange), record, etag: tag };
    } catch (error) {
      // The record is gone, which is what was wanted. An earlier attempt may have got through.
      if (type === 'delete' && hasCode(error, 'not-found')) return { id: write.id, record: {} };
      throw error;
    }
  }

  #reportsFailure({ reply, context }: Exchange, write: Write): boolean {
    const { data } = reply;
    if (!isObject(data) || context.isRecord(data)) return false;
    const record = { ...write.base, ...write.record };
    const keys = Object.keys(data);
    const isPart =
      keys.every((key) => Object.hasOwn(record, key)) &&
      keys.some((key) => !REPORT.test(key) || equal(data[key], record[key]));
    if (isPart) return false;
    const succeeded = verdictOf(data);
    if (succeeded !== undefined) return !succeeded;
    return hasErrors(data) && !context.isRecord(this.engine.settings.dialect.readOne(reply, context));
  }

  #recordIn({ reply, context }: Exchange, write: Write): Wire {
    if (!isObject(reply.data)) return {};
    const { schema, settings } = this.engine;
    const isOurs = (key: string) =>
      Object.hasOwn(write.record, key) || schema.nameOf(key) === settings.version;
    const keys = Object.keys(reply.data);
    const relations = context.relations.map(({ wire }) => wire);
    // `{ author: { id } }` is a part of this record, though it looks like an envelope around another.
    const isPart = keys.every((key) => (isOurs(key) || relations.includes(key)) && !REPORT.test(key));
    const record = isPart ? reply.data : settings.dialect.readOne(reply, context);
    return isPart || context.isRecord(record) ? (record as Wire) : {};
  }

  /** A new record's id is the one in the reply's record, else in its Location or bare body, else the one we sent. */
  #idAfter(write: Write, record: Wire, { reply, context }: Exchange): RecordId {
    const { schema, pool } = this.engine;
    const { shape } = pool;
    const idIn = (values: Wire, implied?: Wire) => shape.idIn(values, schema, { ...write.route, ...implied });
    if (write.type === 'update') return idIn({ ...write.changes, ...record }, shape.fieldsOf(write.id))!;

    const last = shape.names.at(-1)!;
    const wire = schema.wireOf(last, write.record);
    const { data } = reply;
    // The Location of a 202 is that of a job, and some servers give that of the collection.
    const located = reply.status === 202 ? undefined : idInUrl(reply.headers('Location'));
    const bare = typeof data === 'string' ? /^"?((?=.*\d)[\w-]+)"?\s*$/.exec(data)?.[1] : data;
    const told = [located !== idInUrl(context.request.url) && located, bare].find(isId);
    const chosen = own(write.record, wire);
    const ours = isId(chosen) && !equal(chosen, schema.sample[last]) ? chosen : undefined;
    const given =
      own(record, schema.wireOf(last, record)) ?? (String(told) === String(ours) ? ours : (told ?? ours));
    const id = idIn({ ...write.record, ...record, [wire]: given });
    if (id !== undefined) return id;
    const cure = 'The record may exist. Have the server send its id, or a Location header that CORS exposes.';
    return fail('bad-reply', `${label(context.request)} gave no usable ${last}. ${cure}`, reply);
  }
}
