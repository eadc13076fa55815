import type { Dialect } from '../http/dialect.js';
import { rest, type RestOptions } from '../http/rest.js';
import { endingIn } from './slashes.js';

/** Laravel's paginators and API resources. */
export const laravel = (options?: RestOptions): Dialect =>
  rest({
    keys: 'snake',
    accept: 'application/json',
    brackets: true,
    url: endingIn(''),
    readList(reply, context) {
      const page = rest(options).readList(reply, context);
      if (typeof page?.next !== 'string') return page;
      // Its links drop the filters unless the server calls withQueryString(), so ours are sent again.
      const linked = [...new URLSearchParams(page.next.split('?')[1])].filter(
        ([name]) => !name.includes('['),
      );
      return linked.length
        ? { ...page, next: { ...context.request.params, ...Object.fromEntries(linked) } }
        : page;
    },
    ...options,
  });
