import { EntityError } from '../../core/errors.js';
import { own } from '../../core/json.js';
import type { HttpRequest, Reply, SendOptions, Services } from '../../http/host.js';
import { label } from '../../http/transport.js';
import { configOf } from './http-config.js';
import type { Http, Q, Transform } from './types.js';

const isResponse = (value: unknown): value is Reply =>
  typeof own(value, 'status') === 'number' && (own(value, 'config') ?? own(value, 'headers')) !== undefined;

function parseOrKeep(data: unknown): unknown {
  try {
    return typeof data === 'string' && /^\s*[[{]/.test(data) ? JSON.parse(data) : data;
  } catch {
    return data;
  }
}

/** Sends a request through `$http`, and so through the app's interceptors. It resolves whatever the status. */
export function send($injector: Services, request: HttpRequest, options: SendOptions): Promise<Reply> {
  const { abort, prepare, http } = options;
  const $http = $injector.get<Http>('$http');
  const { promise, resolve, reject } = $injector.get<Q>('$q').defer<Reply>();
  let reply: Reply | undefined;

  // The app's transforms still run, so its interceptors get parsed data. But broken JSON must not cost the status.
  const transformResponse: Transform = (body, headers, status) => {
    const text = typeof body === 'string' ? prepare(body) : body;
    reply = { status, headers, data: text };
    try {
      const transforms = [
        http?.transformResponse ?? $http.defaults.transformResponse ?? [],
      ].flat() as Transform[];
      reply.data = parseOrKeep(
        transforms.reduce((data, transform) => transform(data, headers, status), text),
      );
    } catch {
      // The text stays, and is described as what came.
    }
    return reply.data;
  };
  const plain = ({ status, data, headers }: Reply): Reply => ({
    status,
    data,
    headers: typeof headers === 'function' ? headers : () => null,
  });

  // `$http`'s cache never hears of a write, so it is not used.
  $http({
    ...configOf($injector, request, options),
    cache: false,
    timeout: abort,
    transformResponse: [transformResponse],
  }).then(
    // An interceptor may have replaced the response with its body.
    (value) =>
      resolve(plain(isResponse(value) ? value : { ...(reply ?? ({ status: 200 } as Reply)), data: value })),
    (reason) => {
      if (isResponse(reason) && !(reason.status >= 200 && reason.status < 300)) resolve(plain(reason));
      else if (reply && (reply.status < 200 || reply.status >= 300)) resolve(reply);
      else {
        const error = new EntityError(
          'http',
          `${label(request)} was stopped by an interceptor. See error.cause.`,
        );
        reject(Object.defineProperty(error, 'cause', { value: reason }));
      }
    },
  );
  return promise;
}
