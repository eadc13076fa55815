import type { FieldErrors } from '../core/errors.js';
import { isObject, own } from '../core/json.js';
import { propertyName } from '../core/key-styles.js';
import type { Dialect } from '../http/dialect.js';
import { readErrors } from '../http/error-bodies.js';
import { withReferences } from './references/index.js';
import { rest, type RestOptions } from './rest.js';
import { dottedForm } from './uploads.js';

/** The paths of errors are in Pascal case even where bodies are not. */
function readModelErrors(body: unknown, isCamel: boolean): FieldErrors {
  const state = own(body, 'ModelState') ?? own(body, 'modelState');
  const errors = state ?? own(body, 'errors');
  if (!isObject(errors)) return readErrors(body);

  function respell(given: string): string {
    // Web API 2 starts a path with the action's parameter.
    const path = state ? given.replace(/^[a-z]\w*/, '') : given;
    return isCamel ? path.replace(/\w+/g, (step) => propertyName(step, 'pascal')) : path;
  }
  const entries = Object.entries(errors).map(([path, messages]) => [respell(path), messages]);
  return readErrors({ errors: Object.fromEntries(entries) });
}

/**
 * ASP.NET Core, and with `{ keys: 'pascal' }` Web API 2.
 *
 * @example
 * entityPoolProvider.defaults.dialect = aspNet({ paging: { page: 'pageNumber' } });
 */
export function aspNet(options: RestOptions = {}): Dialect {
  const dialect = rest({
    accept: 'application/json',
    readErrors: ({ data }) => readModelErrors(data, !options.keys),
    multipart: (request) => dottedForm(request),
    ...options,
  });
  return options.references === undefined ? withReferences(dialect, 'json.net') : dialect;
}
