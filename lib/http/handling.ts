import { describe, fail } from '../core/errors.js';
import { isObject } from '../core/json.js';

/** Extra config for `$http`. Over `fetch`, only `responseType` and `withCredentials` have an effect. */
export type HttpConfig = Readonly<Record<string, unknown>>;

/** How a request travels. That is for the host, whatever a dialect makes of the request. */
export interface Handling {
  http?: HttpConfig;
  /** The browser must ask the server, even where its cache has an answer that it takes for fresh. */
  revalidate?: boolean;
  /** Hears how much of the body has been sent, from 0 to 1. */
  onProgress?(fraction: number): void;
}

/** What the library must decide itself, each with what to use in its place. */
const RESERVED = new Map([
  ['method', 'request({ method })'],
  ['url', "the manager's url"],
  ['data', 'request({ data })'],
  ['params', 'the option params'],
  ['headers', 'the option headers'],
  ['timeout', "the manager's timeout, or a signal"],
  ['cache', "the manager's maxAge"],
]);

export function checkHttp(http: HttpConfig | undefined): void {
  if (http === undefined) return;
  if (!isObject(http)) fail('config', `The option http is an object, not ${describe(http)}.`);
  for (const [name, instead] of RESERVED) {
    if (http[name]) fail('config', `The option http cannot set ${name}. Use ${instead}.`);
  }
}
