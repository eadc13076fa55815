import type { HttpConfig } from '../http/handling.js';
import type { Params } from '../http/host.js';

/** What a write can add to its request. With any of these it is sent at once, and never stored for later. */
export interface CallOptions {
  /** Params for the query string, and the values of the `:params` in the manager's URL. */
  params?: Params;
  /** Headers for this request. */
  headers?: Readonly<Record<string, string>>;
  /** Extra config for `$http`, such as `ignoreLoadingBar`. */
  http?: HttpConfig;
}

export const CALL_OPTIONS = ['params', 'headers', 'http'];

/** The options of `save` and `$save`. */
export interface SaveOptions extends CallOptions {
  /** Send the changed fields as a PATCH, or the whole record as a PUT. */
  patch?: boolean;
}

/** The options of `delete` and `$delete`. */
export interface DeleteOptions extends CallOptions {
  /** Leave the lists at once, and come back if the server refuses. */
  optimistic?: boolean;
  /** Stay in the lists, with `$deleted` set, until they are next loaded. */
  keepInLists?: boolean;
}

/** The options of `$reload`. */
export interface ReloadOptions {
  /** Drop the edits once the server has answered. */
  discard?: boolean;
}
