import type { Dialect } from '../http/dialect.js';
import { plainRest } from '../http/rest.js';

/** The usual URLs, for servers that insist on a closing slash or on none. */
export const endingIn =
  (end: '/' | ''): Dialect['url'] =>
  (collection, ...ids) =>
    plainRest().url(
      collection.replace(/(\.json)?\/?(?=\?|$)/, (_, format) => format ?? end),
      ...ids,
    );
