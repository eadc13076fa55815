import { EntityError, fail } from '../../core/errors.js';
import { isPlain } from '../../core/json.js';
import type { HttpDefaults, HttpRequest, Reply, SendOptions } from '../../http/host.js';
import { label } from '../../http/transport.js';
import { isSameOrigin } from '../../http/urls.js';
import { withQuery } from './query-string.js';

/** The platform's `fetch`, or a function that wraps it, as to add a token. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export const ACCEPT = 'application/json, text/plain, */*';

const NO_REPLY: Reply = { status: -1, data: null, headers: () => null };

/** What `fetch` and its polyfills reject with when no reply comes. */
const NO_REPLY_ERRORS = ['TypeError', 'AbortError', 'TimeoutError', 'NetworkError', 'FetchError'];

/** The global is looked up late, so that a test can replace it. */
export const platformFetch: Fetch = (url, init) => {
  if (typeof fetch !== 'function') fail('config', 'There is no fetch here. Give one to createPool.');
  if (typeof location === 'undefined' && !/^\w+:/.test(url)) {
    fail('config', 'Outside a browser, a URL needs an origin. Set baseUrl in the defaults of createPool.');
  }
  return fetch(url, init);
};

/** Sends a request over `fetch`, with the defaults that `$http` has. It resolves whatever the status. */
export function send(
  fetch: Fetch,
  request: HttpRequest,
  { defaults, abort, prepare, http, revalidate }: SendOptions,
): Promise<Reply> {
  const { method, params, data } = request;
  const controller = new AbortController();
  const isJson = isPlain(data) || Array.isArray(data);
  const url = withQuery(request.url, params, defaults.brackets);
  const init: RequestInit = {
    method,
    headers: headersOf(request, defaults),
    body: isJson ? JSON.stringify(data) : (data as BodyInit | undefined),
    signal: controller.signal,
    ...(revalidate && { cache: 'no-cache' }),
    ...(!!http?.withCredentials && { credentials: 'include' }),
  };
  void abort.then(() => controller.abort());

  const read = (response: Response) => {
    const headers = (name: string) => response.headers.get(name);
    const fromText = (text: string) => parse(prepare(text), headers('Content-Type'));
    const body = readBinary(response, http?.responseType) ?? response.text().then(fromText);
    return body.then((data): Reply => ({ status: response.status, headers, data }));
  };

  const sent = new Promise<Response>((resolve) => resolve(fetch(url, init)));
  return sent.then(read).catch((reason: unknown) => explain(request, reason));
}

/** Tells a lost connection, which may be tried again, from a refusal by the app's own wrapper of `fetch`. */
function explain(request: HttpRequest, reason: unknown): Reply {
  if (reason instanceof EntityError) throw reason;
  if (NO_REPLY_ERRORS.includes((reason as Error | undefined)?.name ?? '')) return NO_REPLY;
  const error = new EntityError(
    'http',
    `${label(request)} was stopped by the pool's fetch. See error.cause.`,
  );
  throw Object.defineProperty(error, 'cause', { value: reason });
}

function headersOf(
  { method, url, data, headers }: HttpRequest,
  defaults: HttpDefaults,
): Record<string, string> {
  const { accept = ACCEPT, xsrf = { cookie: 'XSRF-TOKEN', header: 'X-XSRF-TOKEN' } } = defaults;
  const hasJsonBody = data !== undefined && ['POST', 'PUT', 'PATCH'].includes(method);
  const all = {
    Accept: accept,
    'Content-Type': hasJsonBody ? 'application/json;charset=utf-8' : undefined,
    [xsrf.header]: isSameOrigin(url) ? cookie(xsrf.cookie) : undefined,
  };
  // Of two spellings of one name, the later counts. A header that is `undefined` is left out.
  const byName = new Map<string, [string, string | undefined]>();
  for (const entry of [...Object.entries(all), ...Object.entries(headers ?? {})])
    byName.set(entry[0].toLowerCase(), entry);
  // With no body it says nothing, and would cost a request to another origin a preflight.
  if (data === undefined) byName.delete('content-type');
  const given = [...byName.values()].filter((entry): entry is [string, string] => entry[1] != null);
  return Object.fromEntries(given);
}

function cookie(name: string): string | undefined {
  const entry = document.cookie.split('; ').find((each) => each.startsWith(`${name}=`));
  const value = entry?.slice(name.length + 1);
  try {
    return value && decodeURIComponent(value);
  } catch {
    return value;
  }
}

function readBinary(response: Response, responseType: unknown): Promise<unknown> | undefined {
  if (responseType === 'blob') return response.blob();
  return responseType === 'arraybuffer' ? response.arrayBuffer() : undefined;
}

/** Text that is not JSON stays text, and is described as what came. */
function parse(text: string, type: string | null): unknown {
  const isJson = type?.startsWith('application/json') || /^\s*[[{]/.test(text);
  try {
    return isJson ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}
