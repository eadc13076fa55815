import type { Stop } from '../core/emitter.js';
import type { Promises } from '../core/task.js';

export type Params = Readonly<Record<string, unknown>>;

export interface HttpRequest {
  method: string;
  url: string;
  params?: Params;
  headers?: Readonly<Record<string, string | undefined>>;
  data?: unknown;
}

export interface Reply {
  /** -1 when no reply came. */
  status: number;
  /** Parsed where the body is JSON. */
  data: unknown;
  headers(name: string): string | null;
}

/** Replacements for the stock defaults of `$http`. A default that the app has changed is left alone. */
export interface HttpDefaults {
  /** The Accept header. */
  accept?: string;
  /** The cookie that holds the XSRF token, and the header that returns it. */
  xsrf?: { cookie: string; header: string };
  /** Send arrays and objects in params as `ids[]=1` and `filter[name]=x`. */
  brackets?: boolean;
}

export interface SendOptions {
  defaults: HttpDefaults;
  abort: Promise<unknown>;
  /** Gets the body's text before it is parsed. */
  prepare(text: string): string;
}

/** All that the library needs of AngularJS. */
export interface Host extends Promises {
  /** Resolves whatever the status. */
  send(request: HttpRequest, options: SendOptions): Promise<Reply>;
  /** The headers that the app adds to every read. */
  readonly ambientHeaders: unknown;
  after(milliseconds: number, action: () => void): Stop;
  /** Runs `action` when the current digest is over, or at the end of one that it starts. */
  afterDigest(action: () => void): void;
  digestSoon(): void;
  watch(check: () => unknown): Stop;
  readonly watched: boolean;
  onDestroy(action: () => void): void;
  report(error: unknown): void;
  /** A service by name, or `undefined`. */
  service(name: string): unknown;
}
