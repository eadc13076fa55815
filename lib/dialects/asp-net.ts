import { isObject, own } from '../core/json.js';
import { propertyName } from '../core/key-styles.js';
import type { Dialect } from '../http/dialect.js';
import { readErrors } from '../http/error-bodies.js';
import { rest, type RestOptions } from '../http/rest.js';

/** ASP.NET Core, and with `{ keys: 'pascal' }` Web API 2. */
export const aspNet = (options?: RestOptions): Dialect =>
  rest({
    accept: 'application/json',
    readErrors({ data }) {
      const state = own(data, 'ModelState') ?? own(data, 'modelState');
      const errors = state ?? own(data, 'errors');
      if (!isObject(errors)) return readErrors(data);
      const entries = Object.entries(errors).map(([path, messages]) => [
        // Web API 2 starts a path with the action's parameter. And it is in Pascal case even if bodies are not.
        (state ? path.replace(/^[a-z]\w*/, '') : path).replace(/\w+/g, (step) =>
          options?.keys ? step : propertyName(step, 'pascal'),
        ),
        messages,
      ]);
      return readErrors({ errors: Object.fromEntries(entries) });
    },
    ...options,
  });
