import { isObject, isPlain, mapValues, overlay, own, type Wire } from '../core/json.js';
import type { Dialect, DialectFields } from '../http/dialect.js';
import type { HttpRequest, Params } from '../http/host.js';
import { formOf, formText } from '../http/multipart.js';
import { mapField } from '../http/related.js';
import { plainRest } from '../http/rest.js';
import { rest, type RestOptions } from './rest.js';
import { endingIn } from './slashes.js';
import { isEmpty, wasFilled, withoutStoredFiles } from './uploads.js';

/** Laravel's `boolean` rule takes 1 and 0 as text, but not `true` and `false`. */
function withBits(value: unknown): unknown {
  if (typeof value === 'boolean') return Number(value);
  if (Array.isArray(value)) return value.map(withBits);
  return isPlain(value) ? mapValues(value, withBits) : value;
}

/** PHP writes an empty object as `[]`. This restores it wherever the model expects an object. */
function withEmptyObjects(record: Wire, { objects = [], nested = [], relations }: DialectFields): Wire {
  let result = record;
  for (const wire of objects) {
    const value = own(record, wire);
    if (Array.isArray(value) && !value.length) result = { ...result, [wire]: {} };
  }
  for (const inner of [...nested, ...relations]) {
    result = mapField(result, inner.wire, (item) => (isObject(item) ? withEmptyObjects(item, inner) : item));
  }
  return result;
}

/** Its links drop the filters unless the server calls withQueryString(), so a link's params are laid over ours. */
function withParamsOf(link: string, ours: Params = {}): Params | undefined {
  let params: Params | undefined;
  for (const [name, value] of new URLSearchParams(link.split('?')[1])) {
    // The items of an array, such as `id[0]`, can only be an echo of ours.
    if (/\[\d*\]/.test(name)) continue;
    const path = Object.hasOwn(ours, name) ? [name] : name.split(/[[\]]+/).filter(Boolean);
    const nested = path.reduceRight<unknown>((inner, step) => ({ [step]: inner }), value);
    if (path.length) params = overlay(params ?? ours, nested as Params);
  }
  return params;
}

/** PHP reads a form in a POST only, so `_method` names the one that is meant. */
function multipart({ method, ...request }: HttpRequest, baseline: unknown): HttpRequest {
  const data = formOf(request.data as object, {
    // Laravel reads an empty text as `null`, which must not take the place of an untouched `[]`.
    text: (value, name) =>
      isEmpty(value) && !wasFilled(baseline, name) ? undefined : formText(withBits(value)),
  });
  if (method !== 'POST') data.append('_method', method);
  return { ...request, method: 'POST', data };
}

/**
 * Laravel's paginators and API resources.
 *
 * @example
 * entityPoolProvider.defaults.dialect = laravel();
 */
export function laravel(options?: RestOptions): Dialect {
  const base = plainRest(options);
  return rest({
    keys: 'snake',
    accept: 'application/json',
    brackets: true,
    // Eloquent answers a create with the fields that it was given, and does not read the row back.
    partialCreates: true,
    pivot: 'pivot',
    url: endingIn(''),
    request(request, context) {
      const params = withBits(request.params) as Params | undefined;
      return base.request(withoutStoredFiles({ ...request, params }, context), context);
    },
    multipart: (request, { baseline }) =>
      multipart(request, options?.wrap ? { [options.wrap]: baseline } : baseline),
    readRecord: (record, model) => withEmptyObjects(base.readRecord!(record, model), model),
    readList(reply, context) {
      const page = base.readList(reply, context);
      if (typeof page?.next !== 'string') return page;
      return { ...page, next: withParamsOf(page.next, context.request.params) ?? page.next };
    },
    ...options,
  });
}
