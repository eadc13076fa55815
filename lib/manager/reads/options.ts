import type { HttpConfig } from '../../http/handling.js';
import type { Params } from '../../http/host.js';
import type { CancelOptions } from '../../http/shared-requests.js';

/** The options of every read. */
export interface ReadOptions extends CancelOptions {
  /** Headers for this request. Reads with different headers share nothing. */
  headers?: Readonly<Record<string, string>>;
  /** Extra config for `$http`, such as `ignoreLoadingBar`. */
  http?: HttpConfig;
  /** Relations to load as well, such as `'author'` or `['reviews.reader']`. */
  include?: string | readonly string[];
}

/** The options of `get` and `getMany`. */
export interface GetOptions extends ReadOptions {
  /** Ask the server even when the pool has the record. */
  reload?: boolean;
  /** The values of the `:params` in the manager's URL, and params for the query string. */
  params?: Params;
}

/** The options of `query` and `loadAll`. */
export interface QueryOptions extends ReadOptions {
  /** Added to the manager's URL, as `feed` is in `/articles/feed`. Only the server decides who is in such a list. */
  path?: string;
}

export const GET_OPTIONS = ['reload', 'params', 'headers', 'http', 'include', 'signal', 'scope'];
