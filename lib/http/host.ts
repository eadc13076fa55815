import type { Stop } from '../core/emitter.js';
import type { Promises } from '../core/task.js';
import type { Handling } from './handling.js';

/** The values of the `:params` in a URL, and params for its query string, by the server's names. */
export type Params = Readonly<Record<string, unknown>>;

/** The params of a list. TypeScript does not take a value of an interface type for `Params`, hence `object`. */
export type ListParams = Params | object;

/** A request as plain data, which a dialect may adapt before it is sent. */
export interface HttpRequest {
  /** In capitals, such as `GET`. */
  method: string;
  /** With its ids escaped. */
  url: string;
  /** What goes in the query string. */
  params?: Params;
  /** Added to the app's default headers. */
  headers?: Readonly<Record<string, string | undefined>>;
  /** The body, before it is turned into JSON. */
  data?: unknown;
}

/** The server's answer to a request. */
export interface Reply {
  /** The HTTP status, or -1 when no reply came. */
  status: number;
  /** The body, parsed where it is JSON. */
  data: unknown;
  /** A header of the reply, or `null` if it has none of that name. */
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
  /** Runs `action` after each rendering, when all is steady. It asks for none itself. */
  onRendered(action: () => void): Stop;
  /** The rendering under way has run those checks already, so a getter need not look again. */
  readonly hasWatched: boolean;
  /** The app counts on `book.authorId = 2` being found, though that takes a look at every pooled book. */
  readonly looksForAssignments: boolean;

  onDestroy(action: () => void): void;
  /** Shows an error that has no caller to be thrown at, such as that of a listener. */
  report(error: unknown): void;
}
