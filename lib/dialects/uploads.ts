import { at, equal, isObject, own, pickBy } from '../core/json.js';
import type { DialectContext } from '../http/dialect.js';
import type { HttpRequest } from '../http/host.js';
import { formOf, formText } from '../http/multipart.js';

// What several dialects share in how they send files.

/** Leaves the untouched values of file fields out of a PUT, for servers that refuse a URL where a file belongs. */
export function withoutStoredFiles(request: HttpRequest, context: DialectContext): HttpRequest {
  const { action, baseline, files = [] } = context;
  if (action !== 'update' || !files.length || !isObject(request.data)) return request;
  const isStored = (value: unknown, wire: string) =>
    files.includes(wire) && equal(value, own(baseline, wire));
  return { ...request, data: pickBy(request.data, (value, wire) => !isStored(value, wire)) };
}

/** Whether a value is `[]` or `{}`, which a form has no way to say. */
export const isEmpty = (value: unknown): boolean =>
  (Array.isArray(value) || (isObject(value) && !(value instanceof Date))) && !Object.keys(value).length;

/** Whether `baseline` had anything in the array or object that a part such as `meta[sizes]` is named after. */
export function wasFilled(baseline: unknown, name: string): boolean {
  const before = at(baseline, name.split(/[[\]]+/).filter(Boolean));
  return before != null && !isEmpty(before);
}

/**
 * A form for the binders of ASP.NET and Spring, which read `stores[0].name`. They start from an empty object, so what
 * is empty is left out, unless a PATCH clears it. The fields in `maps` have their keys in brackets.
 */
export function dottedForm(
  request: HttpRequest,
  isMap: (name: string) => boolean = () => false,
): HttpRequest {
  const data = formOf(request.data as object, {
    name: (parent, key) =>
      typeof key === 'number' || isMap(parent) ? `${parent}[${key}]` : `${parent}.${key}`,
    text: (value) =>
      (value === null || isEmpty(value)) && request.method !== 'PATCH' ? undefined : formText(value),
  });
  return { ...request, data };
}
