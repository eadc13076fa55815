import { fail } from '../core/errors.js';
import { holdsFile, isDate, type Wire } from '../core/json.js';
import type { Dialect, DialectContext } from '../http/dialect.js';
import type { HttpRequest } from '../http/host.js';
import { formOf, formText } from '../http/multipart.js';
import { plainRest } from '../http/rest.js';
import { rest, type RestOptions } from './rest.js';
import { endingIn } from './slashes.js';
import { isEmpty, withoutStoredFiles } from './uploads.js';

const isStructure = (value: unknown) => typeof value === 'object' && !!value && !isDate(value);

/** The framework reads `tags=1&tags=2` for a relation, `size.width` in an object, and `stores[0]name` in a list. */
function multipart(request: HttpRequest, { relations }: DialectContext): HttpRequest {
  const fields = request.data as Wire;
  const isRelation = (name: string) =>
    relations.some(({ wire, keyWire }) => name === wire || name === keyWire);
  const data = formOf(fields, {
    name(parent, key) {
      if (typeof key === 'number') return isRelation(parent) ? parent : `${parent}[${key}]`;
      return parent.endsWith(']') ? parent + key : `${parent}.${key}`;
    },
    text: (value) => (isEmpty(value) ? undefined : formText(value)),
  });

  for (const [name, value] of Object.entries(fields)) {
    // A `JSONField` reads text under its own name, where nested serializers do not look. A `ListField` would.
    const isJson = Array.isArray(value) ? value.some(isStructure) : isStructure(value);
    if (isJson && !holdsFile(value)) data.append(name, JSON.stringify(value));
    if (Array.isArray(value) && !value.length && request.method === 'PATCH') {
      fail('config', `Django reads no empty list in a form. Save ${name} first, and then the file.`);
    }
  }
  return { ...request, data };
}

/**
 * Django REST Framework.
 *
 * @example
 * const dialect = django({ relationsAs: 'link' }); // For hyperlinked serializers
 */
export function django(options?: RestOptions): Dialect {
  const base = plainRest(options);
  return rest({
    keys: 'snake',
    patch: true,
    bareRelations: true,
    xsrf: { cookie: 'csrftoken', header: 'X-CSRFToken' },
    url: endingIn('/'),
    request: (request, context) => base.request(withoutStoredFiles(request, context), context),
    // Of a repeated param, Django's filters see the last value only.
    batchParams: (param, ids) => ({ [/(ids|__in)$/.test(param) ? param : `${param}__in`]: ids.join() }),
    multipart,
    ...options,
  });
}
