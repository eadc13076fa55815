import type { Id } from '../core/ids.js';
import { isObject, type Wire } from '../core/json.js';
import type { Dialect } from '../http/dialect.js';
import { rest, type RestOptions } from '../http/rest.js';
import { appendPath, nameInUrl, segment } from '../http/urls.js';
import { unlessUnpaged } from './unpaged.js';

export interface ODataOptions extends RestOptions {
  /** The key is an Edm.String, even where it looks like a number or a GUID. */
  stringKeys?: boolean;
  /** Ask for the total with `$count=true`. The default is true. */
  count?: boolean;
}

const UNQUOTED = /^(0|-?[1-9]\d*|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})$/i;

/** OData 4. */
export function odata({ stringKeys, count = true, ...options }: ODataOptions = {}): Dialect {
  const base = rest({ rows: 'value', paging: { offset: '$skip' }, ...options });
  const literal = (id: unknown) =>
    !stringKeys && UNQUOTED.test(`${id}`) ? `${id}` : `'${`${id}`.replaceAll("'", "''")}'`;

  const url: Dialect['url'] = (collection, ids, keys) => {
    const key = ids.map((id, index) => (keys[1] ? `${keys[index]}=` : '') + segment(literal(id)));
    return collection.replace(/\/?(?=\?|$)/, () => (key.length ? `(${key})` : ''));
  };

  return rest({
    keys: 'pascal',
    patch: true,
    accept: 'application/json',
    url,
    request(request, { action, record, linked, relations }) {
      const params: Wire = {
        ...(action === 'list' && count && !linked && { $count: true }),
        ...request.params,
      };
      const data = { ...(request.data as Wire) };
      for (const relation of relations) {
        const { wire, keyWire } = relation;
        for (const name of [wire, keyWire].filter((it) => params[it] != null)) {
          const filter = `${name === wire ? `${wire}/Id` : name} eq ${literal(params[name])}`;
          params.$filter = params.$filter ? `(${params.$filter}) and ${filter}` : filter;
          delete params[name];
        }
        const ids = data[wire] as Id | Id[] | null | undefined;
        if (ids == null) continue;
        const link = (id: Id) => url(nameInUrl(relation.url), [id], []);
        data[`${wire}@odata.bind`] = Array.isArray(ids) ? ids.map(link) : link(ids);
        delete data[wire];
      }
      // `$http` would send a space as `+`, which in OData is a plus.
      let address = request.url;
      for (const [name, value] of Object.entries(params)) {
        if (!name.startsWith('$') || typeof value !== 'string') continue;
        address = appendPath(address, `?${name}=${encodeURIComponent(value)}`);
        delete params[name];
      }
      const headers = { Prefer: 'return=representation', ...request.headers };
      return { ...request, url: address, params, ...(record && { data, headers }) };
    },
    batchParams: (param, ids) => ({ $filter: `${param} in (${ids.map(literal)})` }),
    // `@odata.context` describes the reply rather than the record.
    readOne: ({ data }) =>
      isObject(data) &&
      Object.fromEntries(Object.entries(data).filter(([key]) => !/^@(odata\.)?context$/.test(key))),
    readList: (reply, context) => unlessUnpaged(base.readList(reply, context)),
    etag: (record) => (record['@odata.etag'] ?? record['@etag']) as string | undefined,
    ...options,
  });
}
