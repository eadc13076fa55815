import { EntityError } from '../../core/errors.js';
import { own } from '../../core/json.js';
import type { Host, HttpDefaults, HttpRequest, Reply, SendOptions, Services } from '../../http/host.js';
import { label } from '../../http/transport.js';
import type { AngularScope, Http, Q, Timeout, Transform } from './types.js';

const isResponse = (value: unknown): value is Reply =>
  typeof own(value, 'status') === 'number' && (own(value, 'config') ?? own(value, 'headers')) !== undefined;

function parseOrKeep(data: unknown): unknown {
  try {
    return typeof data === 'string' && /^\s*[[{]/.test(data) ? JSON.parse(data) : data;
  } catch {
    return data;
  }
}

/** A request as `$http` takes it. Its headers and params are copies, since interceptors write to them. */
function configOf($injector: Services, request: HttpRequest, { accept, xsrf, brackets }: HttpDefaults) {
  const { headers, xsrfCookieName, paramSerializer } = $injector.get<Http>('$http').defaults;
  const bracketed = brackets && paramSerializer === $injector.get('$httpParamSerializer');
  // The stock serializer leaves `null` out, and the other one would send it as an empty text.
  const params = Object.entries(request.params ?? {}).filter(([, value]) => !bracketed || value !== null);
  return {
    ...request,
    params: request.params && Object.fromEntries(params),
    headers: {
      ...(accept && `${own(headers.common, 'Accept')}`.endsWith('*/*') && { Accept: accept }),
      ...request.headers,
    },
    ...(bracketed && { paramSerializer: '$httpParamSerializerJQLike' }),
    ...(xsrf &&
      xsrfCookieName === 'XSRF-TOKEN' && { xsrfCookieName: xsrf.cookie, xsrfHeaderName: xsrf.header }),
  };
}

function send($injector: Services, request: HttpRequest, { defaults, abort, prepare }: SendOptions) {
  const $http = $injector.get<Http>('$http');
  const { promise, resolve, reject } = $injector.get<Q>('$q').defer<Reply>();
  let reply: Reply | undefined;

  // The app's transforms still run, so its interceptors get parsed data. But broken JSON must not cost the status.
  const transformResponse: Transform = (body, headers, status) => {
    const text = typeof body === 'string' ? prepare(body) : body;
    reply = { status, headers, data: text };
    try {
      const transforms = [$http.defaults.transformResponse ?? []].flat();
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
    ...configOf($injector, request, defaults),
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

export function createHost($injector: Services): Host {
  const $q = $injector.get<Q>('$q');
  const $rootScope = $injector.get<AngularScope>('$rootScope');
  const $timeout = $injector.get<Timeout>('$timeout');
  let watched = false;
  let digestAsked = false;
  const markWatched = () => {
    if (!watched) $rootScope.$$postDigest(() => (watched = false));
    watched = true;
  };

  const host: Host = {
    defer() {
      // Before AngularJS 1.6 these methods need their `this`.
      const deferred = $q.defer<never>();
      return {
        promise: deferred.promise,
        resolve: (value) => deferred.resolve(value as never),
        reject: (reason) => deferred.reject(reason),
      };
    },
    // `$http` is looked up late, so that an interceptor can depend on a manager or on `entityPool`.
    send: (...args) => send($injector, ...args),
    get ambientHeaders() {
      const { common, get } = $injector.get<Http>('$http').defaults.headers;
      return [common, get];
    },
    after(milliseconds, action) {
      const timer = $timeout(action, milliseconds);
      return () => $timeout.cancel(timer);
    },
    afterRender(action) {
      host.renderSoon();
      $rootScope.$$postDigest(() => {
        action();
        $rootScope.$digest();
      });
    },
    renderSoon() {
      if (digestAsked || $rootScope.$$phase) return;
      digestAsked = true;
      $rootScope.$evalAsync(() => (digestAsked = false));
    },
    watch(check) {
      // Otherwise each later read in the digest that adds this watcher would do the watcher's work again.
      if ($rootScope.$$phase === '$digest') markWatched();
      return $rootScope.$watch(() => (markWatched(), check()));
    },
    get hasWatched() {
      return watched && !!$rootScope.$$phase;
    },
    onDestroy: (action) => void $rootScope.$on('$destroy', action),
    report: (error) => {
      try {
        $injector.get<(error: unknown) => void>('$exceptionHandler')(error);
      } catch (rethrown) {
        // ngMock's handler throws. That must fail the test without stopping the other listeners.
        $rootScope.$evalAsync(() => {
          throw rethrown;
        });
      }
    },
    services: $injector,
  };
  return host;
}
