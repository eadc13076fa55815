import type { Clock, Moment } from '../core/clock.js';
import { describe, fail } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import { isPlain, toWire, type Wire } from '../core/json.js';
import { checkOptions } from '../core/options.js';
import { wait, type Task } from '../core/task.js';
import { datedByReply, datedByRequest, type Arrival } from '../entity/arrival.js';
import type { Entity } from '../entity/entity.js';
import { Model } from '../entity/model.js';
import { checkHttp, type HttpConfig } from '../http/handling.js';
import type { Host, HttpRequest, Params } from '../http/host.js';
import { question, type CancelOptions, type SharedRequests } from '../http/shared-requests.js';
import type { ChangeFeed } from '../pool/changes.js';
import type { Pool } from '../pool/pool.js';
import type { RowChecker } from '../pool/row-checker.js';
import type { Endpoint, Exchange } from './endpoint.js';

/** The options of a manager's `request`. */
export interface RequestOptions extends CancelOptions {
  /** The default is GET. */
  method?: string;
  /** Added to the URL of the collection, or of the record `id`. Its `:params` are filled and escaped. */
  path?: string;
  /** The record that the request is about. */
  id?: RecordId;
  /** The values of the `:params` in the URL and the path. The rest go in the query string. */
  params?: Params;
  /** Headers for this request. */
  headers?: Readonly<Record<string, string>>;
  /** The body. Plain data and models go as JSON. */
  data?: unknown;
  /** Extra config for `$http`, such as `responseType`. */
  http?: HttpConfig;
  /** What the reply holds. The default, `'raw'`, gives its body, and `'response'` its status and headers too. */
  as?: 'entity' | 'list' | 'raw' | 'response';
}

const OPTIONS = ['method', 'path', 'id', 'params', 'headers', 'http', 'data', 'as', 'signal', 'scope'];
const RESULTS = ['entity', 'list', 'raw', 'response'];

interface CustomRequestNeeds {
  host: Pick<Host, 'ambientHeaders'>;
  clock: Clock;
  pool: Pick<Pool, 'idAt' | 'find'>;
  rows: RowChecker;
  endpoint: Endpoint;
  requests: SharedRequests;
  freshness: { readonly hasSeenChange: boolean };
  changes: Pick<ChangeFeed, 'publish'>;
  ingest(arrival: Arrival): Entity[];
}

/** One call, worked out from its options. */
interface Call {
  request: HttpRequest;
  id: RecordId | undefined;
  route: Wire;
  http: HttpConfig | undefined;
  as: NonNullable<RequestOptions['as']>;
}

/** Calls the endpoints beyond the usual five. */
export class CustomRequests {
  constructor(private readonly needs: CustomRequestNeeds) {}

  *request(options: RequestOptions): Task<unknown> {
    const { requests, host } = this.needs;
    checkOptions('request', options, ...OPTIONS);
    const { signal, scope } = options;
    const call = this.callFor(options);
    const isRead = call.request.method === 'GET';
    const key = isRead ? question(call.request, call.as, call.http, host.ambientHeaders) : undefined;
    const work = (abort: AbortSignal) => (isRead ? this.read(call, abort) : this.write(call, abort));
    return yield* wait(requests.join({ key, signal, scope }, work));
  }

  private callFor(options: RequestOptions): Call {
    const { pool, endpoint } = this.needs;
    const { path = '', as = 'raw', headers, http, data } = options;
    checkHttp(http);
    if (!RESULTS.includes(as))
      fail('config', `as is "entity", "list", "raw" or "response", not ${describe(as)}.`);
    const method = (options.method ?? 'GET').toUpperCase();
    const id = 'id' in options ? pool.idAt(options.id) : undefined;
    const params = toWire(options.params ?? {}) as Wire;
    const route = endpoint.routes.valuesFor(id === undefined ? undefined : pool.find(id), params);

    const isJson = isPlain(data) || Array.isArray(data) || data instanceof Model;
    const request: HttpRequest = {
      method,
      ...endpoint.routes.below(endpoint.routes.url(id, route), path, params),
      headers: {
        // Only the browser knows the boundary of a form. And a DELETE has no type of its own for a body.
        ...((data instanceof FormData || data instanceof Blob) && { 'Content-Type': undefined }),
        ...(isJson && method === 'DELETE' && { 'Content-Type': 'application/json' }),
        ...headers,
      },
      data: isJson ? toWire(data) : data,
    };
    return { request, id, route, http, as };
  }

  private *read(call: Call, signal: AbortSignal): Task<unknown> {
    const { clock, endpoint, freshness } = this.needs;
    const sent = clock.now();
    const handling = { http: call.http, revalidate: freshness.hasSeenChange };
    const exchange = yield* endpoint.send('custom', call.request, signal, { id: call.id }, handling);
    return this.resultOf(call, exchange, sent);
  }

  private *write(call: Call, signal: AbortSignal): Task<unknown> {
    const { clock, endpoint, changes } = this.needs;
    const sent = clock.now();
    let exchange: Exchange;
    changes.publish({ type: 'disturbed' });
    try {
      exchange = yield* endpoint.send('custom', call.request, signal, { id: call.id }, { http: call.http });
    } finally {
      changes.publish({ type: 'disturbed' });
    }
    return this.resultOf(call, exchange, sent);
  }

  private resultOf({ request, route, as }: Call, exchange: Exchange, sent: Moment): unknown {
    const { endpoint, rows, clock, ingest } = this.needs;
    if (as === 'raw') return exchange.reply.data;
    if (as === 'response') return exchange.reply;

    const records = as === 'list' ? endpoint.page(exchange).rows : [endpoint.record(exchange)];
    const isRead = request.method === 'GET';
    const entities = ingest({
      source: isRead ? 'query' : 'write',
      ...(isRead ? datedByRequest(sent) : datedByReply(clock, sent.stamp)),
      // Nothing says that such an endpoint gives every field, so a PUT must not rely on it.
      completeness: 'partial',
      exact: false,
      rows: records.map((record) => rows.prepare(record, route)),
    });
    return as === 'list' ? entities.filter((entity) => !entity.$deleted) : entities[0];
  }
}
