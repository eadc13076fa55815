import type { Stop } from '../core/emitter.js';
import type { Promises } from '../core/task.js';
import type { Handling } from './handling.js';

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

export interface SendOptions extends Handling {
  defaults: HttpDefaults;
  abort: Promise<unknown>;
  /** Gets the body's text before it is parsed. */
  prepare(text: string): string;
}

/** Finds an app's services by name. */
export interface Services {
  get<T>(name: string): T;
  has(name: string): boolean;
}

/** All that the library needs of the framework that it runs in, or of the platform where there is none. */
export interface Host extends Promises {
  /** Resolves whatever the status. */
  send(request: HttpRequest, options: SendOptions): Promise<Reply>;
  /** The headers that the app adds to every read. */
  readonly ambientHeaders: unknown;
  readonly services: Services;
  after(milliseconds: number, action: () => void): Stop;

  /** Asks that views be brought up to date. Settling one of the host's promises does so too. */
  renderSoon(): void;
  /** Runs `action` when the rendering under way is over, or at the end of one that it asks for. */
  afterRender(action: () => void): void;
  /** Runs `check` in each rendering, and again while its result changes. Plain assignments are found this way. */
  watch(check: () => unknown): Stop;
  /** The rendering under way has run those checks already, so a getter need not look again. */
  readonly hasWatched: boolean;
  /** The app counts on `book.authorId = 2` being found, though that takes a look at every pooled book. */
  readonly looksForAssignments: boolean;

  onDestroy(action: () => void): void;
  /** Shows an error that has no caller to be thrown at, such as that of a listener. */
  report(error: unknown): void;
}
