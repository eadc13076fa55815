import { describe, fail } from '../core/errors.js';
import type { RecordId } from '../core/ids.js';
import { isPlain, toWire, type Wire } from '../core/json.js';
import { wait, type Task } from '../core/task.js';
import { Model } from '../model/model.js';
import type { HttpRequest, Params } from '../http/host.js';
import { question, type CancelOptions } from '../http/shared-requests.js';
import { appendPath, fillUrl } from '../http/urls.js';
import type { Engine } from './engine.js';
import { commitAnswer } from './mentions.js';
import { checkOptions } from './options.js';

export interface RequestOptions extends CancelOptions {
  /** The default is GET. */
  method?: string;
  /** Added to the URL of the collection, or of the record `id`. Its `:params` are filled and escaped. */
  path?: string;
  id?: RecordId;
  params?: Params;
  headers?: Readonly<Record<string, string>>;
  data?: unknown;
  /** What the reply holds. The default, `'raw'`, pools nothing. */
  as?: 'entity' | 'list' | 'raw';
}

/** Calls an endpoint beyond the usual five. */
export function* customRequest(engine: Engine, options: RequestOptions): Task<unknown> {
  const { app, pool, endpoint, intake, shared, lists } = engine;
  checkOptions(
    'request',
    options,
    'method',
    'path',
    'id',
    'params',
    'headers',
    'data',
    'as',
    'signal',
    'scope',
  );
  const { path = '', as = 'raw', headers, data, signal, scope } = options;
  if (!['entity', 'list', 'raw'].includes(as))
    fail('config', `as is "entity", "list" or "raw", not ${describe(as)}.`);
  const method = (options.method ?? 'GET').toUpperCase();
  const isRead = method === 'GET';
  const id = 'id' in options ? pool.shape.check(options.id) : undefined;

  const params = toWire(options.params ?? {}) as Wire;
  const route = endpoint.route(id === undefined ? undefined : pool.find(id), params);
  const rest = { ...params };
  const tail = fillUrl(path.replace(/^\/?/, '/'), (name) => (delete rest[name], params[name]));
  const isJson = isPlain(data) || Array.isArray(data) || data instanceof Model;
  const request: HttpRequest = {
    method,
    url: appendPath(endpoint.url(id, route), tail.slice(1)),
    params: endpoint.query(rest),
    headers: {
      // Only the browser knows the boundary of a form. And `$http` has no type for the body of a DELETE.
      ...((data instanceof FormData || data instanceof Blob) && { 'Content-Type': undefined }),
      ...(isJson && method === 'DELETE' && { 'Content-Type': 'application/json' }),
      ...headers,
    },
    data: isJson ? toWire(data) : data,
  };

  function* work(abort: AbortSignal): Task<unknown> {
    const sent = app.now();
    let exchange;
    try {
      if (!isRead) shared.outdate();
      exchange = yield* endpoint.send('custom', request, abort, id);
    } finally {
      if (!isRead) shared.outdate();
      for (const list of isRead ? [] : lists.all()) list.shiftedAt = app.tick();
    }
    if (as === 'raw') return exchange.reply.data;

    const records = as === 'list' ? endpoint.page(exchange).rows : [endpoint.record(exchange)];
    endpoint.checkCount(records.length);
    const rows = records.map((record) => intake.prepare(record, route));
    // Nothing says that such an endpoint gives every field, so a PUT must not rely on it.
    const arrival = {
      whole: false,
      exact: false,
      ...(isRead ? { moment: sent } : { moment: app.now(), write: sent }),
    };
    const entities = app.atOnce(() =>
      rows.map((row) => (isRead ? intake.commit(row, arrival) : commitAnswer(engine, row, arrival))),
    );
    return as === 'list' ? entities.filter((entity) => !entity.$deleted) : entities[0];
  }
  const key = isRead ? question(request, as, app.host.ambientHeaders) : undefined;
  return yield* wait(shared.join({ key, signal, scope }, work));
}
