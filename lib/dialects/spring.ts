import { at, isObject } from '../core/json.js';
import type { Dialect, DialectContext } from '../http/dialect.js';
import { rest, type RestOptions } from '../http/rest.js';
import { idInUrl } from '../http/urls.js';
import { endingIn } from './slashes.js';
import { unlessUnpaged } from './unpaged.js';

const selfOf = (resource: unknown) => at(resource, ['_links', 'self', 'href']);

/** Spring Data REST leaves the id out of a record, but for its link. */
const withId = (record: unknown, { keys, isRecord }: DialectContext) =>
  selfOf(record) && !isRecord(record)
    ? { ...(record as object), [keys[0]!]: idInUrl(selfOf(record)) }
    : record;

/** Spring Data REST, and Spring MVC with lists or `Page`s. */
export function spring(options?: RestOptions): Dialect {
  const base = rest({ paging: { page: 'page', first: 0 }, ...options });
  return rest({
    url: endingIn(''),
    readOne: (reply, context) => withId(base.readOne(reply, context), context),
    readList(reply, context) {
      let { data } = reply;
      // HAL has an array for each subtype, and none at all in an empty list.
      if (
        isObject(data) &&
        selfOf(data) &&
        Object.keys(data).every((key) => /^(_embedded|_links|page)$/.test(key))
      ) {
        data = { ...data, content: Object.values(data._embedded ?? {}).flat() };
      }
      const page = unlessUnpaged(base.readList({ ...reply, data }, context));
      return page && { ...page, rows: page.rows.map((row) => withId(row, context)) };
    },
    ...options,
  });
}
