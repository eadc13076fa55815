import { singular } from '../core/key-styles.js';
import type { Dialect, DialectContext } from '../http/dialect.js';
import type { HttpRequest } from '../http/host.js';
import { formOf, formText } from '../http/multipart.js';
import { plainRest } from '../http/rest.js';
import { nameInUrl } from '../http/urls.js';
import { rest, type RestOptions } from './rest.js';
import { isEmpty, wasFilled, withoutStoredFiles } from './uploads.js';

/** A form as Rails' own helpers make it: `book[cover]` and `book[tag_ids][]`. */
function multipart(request: HttpRequest, { url, baseline }: DialectContext, wrap?: string): HttpRequest {
  // `wrap_parameters` wraps only JSON, so a form needs the model's name even where other bodies are flat.
  const model = wrap ?? singular(nameInUrl(url).replaceAll('-', '_'));
  const emptiedLists: string[] = [];
  const data = formOf(wrap ? (request.data as object) : { [model]: request.data }, {
    name: (parent, key, item) =>
      `${parent}[${typeof key === 'number' && typeof item !== 'object' ? '' : key}]`,
    text(value, name) {
      if (!isEmpty(value)) return formText(value);
      if (!wasFilled({ [model]: baseline }, name)) return undefined;
      if (!Array.isArray(value)) return '';
      emptiedLists.push(name);
      return undefined;
    },
  });
  // Rails empties a list that has one blank item.
  for (const name of emptiedLists) data.append(`${name}[]`, '');
  return { ...request, data };
}

/**
 * Ruby on Rails, which takes the stock Accept header of AngularJS for a browser's and answers with HTML.
 *
 * @example
 * const dialect = rails({ wrap: 'book' });
 */
export function rails(options?: RestOptions): Dialect {
  const base = plainRest(options);
  return rest({
    keys: 'snake',
    patch: true,
    accept: 'application/json',
    brackets: true,
    request: (request, context) => base.request(withoutStoredFiles(request, context), context),
    multipart: (request, context) => multipart(request, context, options?.wrap),
    ...options,
  });
}
