import { own } from '../../core/json.js';
import type { HttpConfig } from '../../http/handling.js';
import type { HttpRequest, SendOptions, Services } from '../../http/host.js';
import { isSameOrigin } from '../../http/urls.js';
import type { Http } from './types.js';

type Serializer = (params: unknown) => string;
type UploadHandlers = { progress?(event: ProgressEvent): void };

/** A request as `$http` takes it. Its headers and params are copies, since interceptors write to them. */
export function configOf($injector: Services, request: HttpRequest, options: SendOptions): object {
  const { http = {}, revalidate, onProgress } = options;
  const { accept, xsrf, brackets } = options.defaults;
  const { headers, xsrfCookieName, paramSerializer } = $injector.get<Http>('$http').defaults;
  const bracketed = brackets && paramSerializer === $injector.get('$httpParamSerializer');
  // The stock serializer leaves `null` out, and the other one would send it as an empty text.
  const params = Object.entries(request.params ?? {}).filter(([, value]) => !bracketed || value !== null);

  const config = {
    ...(bracketed && { paramSerializer: '$httpParamSerializerJQLike' }),
    ...(xsrf &&
      xsrfCookieName === 'XSRF-TOKEN' && { xsrfCookieName: xsrf.cookie, xsrfHeaderName: xsrf.header }),
    ...http,
    ...request,
    params: request.params && Object.fromEntries(params),
    headers: {
      ...(accept && `${own(headers.common, 'Accept')}`.endsWith('*/*') && { Accept: accept }),
      ...request.headers,
    },
    ...(onProgress && { uploadEventHandlers: uploadHandlers(http, onProgress) }),
  };
  if (!revalidate) return config;

  const chosen = config.paramSerializer ?? paramSerializer;
  const serializer = typeof chosen === 'string' ? $injector.get<Serializer>(chosen) : (chosen as Serializer);
  return { ...config, paramSerializer: revalidating(serializer) };
}

function uploadHandlers(http: HttpConfig, onProgress: (fraction: number) => void): UploadHandlers {
  const given = http.uploadEventHandlers as UploadHandlers | undefined;
  return {
    ...given,
    progress(event) {
      if (event.lengthComputable) onProgress(event.loaded / event.total);
      given?.progress?.(event);
    },
  };
}

/**
 * Only a header can keep an XMLHttpRequest from the browser's cache, and another origin would have to allow that in
 * a preflight. An interceptor may yet send the request there, so the header is added at the one step that follows
 * all interceptors: `$http` calls the serializer as a method of the final config.
 */
function revalidating(serializer: Serializer): Serializer {
  return function (this: { url?: string; headers?: Record<string, unknown> } | undefined, params) {
    const { url = '', headers = {} } = this ?? {};
    const isSet = Object.keys(headers).some((name) => /^cache-control$/i.test(name));
    if (!isSet && isSameOrigin(url)) headers['Cache-Control'] = 'no-cache';
    return serializer.call(this, params);
  };
}
