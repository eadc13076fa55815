import { EntityError, fail, hasCode, type ErrorCode, type FieldErrors } from '../core/errors.js';
import { holdsFile } from '../core/json.js';
import { wait, type Deferred, type Task } from '../core/task.js';
import {
  describeBody,
  inspect,
  isBrokenJson,
  isPage,
  quoteBigIntegers,
  refuseRounding,
  stripPrefix,
} from './bodies.js';
import type { Dialect, DialectContext } from './dialect.js';
import type { Handling } from './handling.js';
import type { Host, HttpRequest, Reply } from './host.js';
import { cancelled, onAbort } from './shared-requests.js';
import { printable } from './urls.js';

/** The long form of a manager's `retry`. */
export interface RetryOptions {
  /** How often a read is tried again. The default is 3. */
  times?: number;
  /** The first pause in milliseconds, which then doubles. The default is 500. */
  delay?: number;
}

interface TransportSettings {
  dialect: Dialect;
  retry: boolean | number | RetryOptions;
  timeout: number;
  maxDepth: number;
}

const CODES: Record<number, ErrorCode> = {
  404: 'not-found',
  409: 'conflict',
  410: 'not-found',
  412: 'conflict',
};
const CURES: Record<number, string> = {
  403: "Check the user's rights, and the XSRF token.",
  404: "Check the id, and the manager's url.",
  405: "Check the manager's url and patch settings.",
  409: 'Reload the record and try again.',
  412: 'Reload the record and try again.',
  413: 'The body is larger than the server allows. Send a smaller file, or fewer records.',
  415: "Check the manager's dialect.",
  428: 'Set conditional on the manager.',
};
const LONGEST_PAUSE = 60_000;

export const label = ({ method, url }: HttpRequest): string => `${method} ${printable(url)}`;

export function badReply(request: HttpRequest, reply: Reply, expected: string): never {
  const cure = isBrokenJson(reply.data)
    ? 'Its text is in error.response.'
    : "Check the manager's url, key and dialect.";
  return fail(
    'bad-reply',
    `${label(request)} gave ${describeBody(reply.data)}, not ${expected}. ${cure}`,
    reply,
  );
}

export function refusal(request: HttpRequest, reply: Reply, errors: FieldErrors): EntityError {
  const paths = Object.keys(errors).join(', ');
  const error = new EntityError(
    'invalid',
    `${label(request)} was refused (${paths}). See error.errors.`,
    reply,
  );
  error.errors = paths ? errors : { $record: ['The server refused this record.'] };
  return error;
}

/** Sends requests in a dialect, and turns every way they can fail into an `EntityError`. */
export class Transport {
  constructor(
    readonly host: Host,
    readonly settings: TransportSettings,
  ) {}

  /** Sends `request`, which is that of the context as the dialect has adapted it. */
  *send(
    request: HttpRequest,
    context: DialectContext,
    signal: AbortSignal,
    handling: Handling = {},
  ): Task<Reply> {
    for (let attempt = 0; ; attempt++) {
      try {
        return this.#check(yield* this.#attempt(request, signal, handling), context);
      } catch (error) {
        const pause = request.method === 'GET' ? this.#pauseAfter(error, attempt) : Infinity;
        if (pause > LONGEST_PAUSE) throw error;
        yield* this.#until(signal, (done) => this.host.after(pause, done.resolve as () => void));
      }
    }
  }

  *#until<T>(signal: AbortSignal, start: (done: Deferred<T>) => () => void): Task<T> {
    if (signal.aborted) throw cancelled();
    const done = this.host.defer<T>();
    const unlisten = onAbort(signal, () => done.reject(cancelled()));
    const stop = start(done);
    try {
      const value = yield* wait(done.promise);
      // The signal may have fired while the value was on its way here.
      if (signal.aborted) throw cancelled();
      return value;
    } finally {
      unlisten();
      stop();
    }
  }

  *#attempt(request: HttpRequest, signal: AbortSignal, handling: Handling): Task<Reply> {
    const { dialect, timeout, maxDepth } = this.settings;
    let text = '';
    const prepare = (body: string) =>
      (text = dialect.bigIntegers === 'string' ? quoteBigIntegers(stripPrefix(body)) : stripPrefix(body));

    const reply = yield* this.#until<Reply>(signal, ({ resolve, reject }) => {
      const abort = this.host.defer<void>();
      const late = () =>
        reject(
          new EntityError(
            'timeout',
            `${label(request)} took over ${timeout} ms. Try again, or raise timeout.`,
          ),
        );
      const stopTimer = timeout ? this.host.after(timeout, late) : undefined;
      let answered = false;
      this.host
        .send(request, { ...handling, defaults: dialect, abort: abort.promise, prepare })
        .then((value) => {
          answered = true;
          resolve(value);
        }, reject);
      return () => {
        stopTimer?.();
        if (!answered) abort.resolve();
      };
    });

    if (inspect(reply.data, maxDepth) && reply.status < 300) refuseRounding(text, label(request), reply);
    return reply;
  }

  #check(reply: Reply, context: DialectContext): Reply {
    const { status } = reply;
    if ((status >= 200 && status < 300) || status === 304) return reply;
    throw this.errorFor(reply, context);
  }

  /** What a reply with a failing status means. */
  errorFor(reply: Reply, context: DialectContext): EntityError {
    const { status } = reply;
    const what = label(context.request);
    if (status <= 0) {
      // Many servers hang up on a body that is too large.
      const cause = holdsFile(context.request.data)
        ? "the server's limit for uploads"
        : 'CORS if it is another origin';
      return new EntityError('network', `${what} got no reply. Check the connection, and ${cause}.`);
    }

    const isRefusal = (status === 400 || status === 422) && !isPage(reply.data);
    const errors = isRefusal ? this.settings.dialect.readErrors(reply, context) : {};
    if (Object.keys(errors).length || status === 422) return refusal(context.request, reply, errors);
    const cure = CURES[status] ?? 'See error.response.';
    return new EntityError(CODES[status] ?? 'http', `${what} failed with ${status}. ${cure}`, reply);
  }

  #pauseAfter(error: unknown, attempt: number): number {
    const { retry } = this.settings;
    const options: RetryOptions = typeof retry === 'object' ? retry : retry === true ? {} : { times: +retry };
    const { times = 3, delay = 500 } = options;
    const passing =
      hasCode(error, 'network', 'timeout') ||
      (hasCode(error, 'http') && /^(408|429|50[0234])$/.test(`${error.status}`));
    if (!passing || attempt >= times) return Infinity;
    const asked = (error as EntityError).response?.headers('Retry-After') ?? '';
    const pause = /^\d+$/.test(asked) ? +asked * 1000 : Date.parse(asked) - Date.now();
    return pause >= 0 ? pause : Math.min(delay * 2 ** attempt, LONGEST_PAUSE);
  }
}
