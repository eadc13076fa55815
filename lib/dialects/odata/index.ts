import { fail } from '../../core/errors.js';
import { at, isObject, pickBy, type Wire } from '../../core/json.js';
import type { Dialect, DialectContext } from '../../http/dialect.js';
import type { HttpRequest, Reply } from '../../http/host.js';
import { plainRest } from '../../http/rest.js';
import { appendPath } from '../../http/urls.js';
import { rest, type RestOptions } from '../rest.js';
import { unlessUnpaged } from '../unpaged.js';
import { expandOf, markPartialLists } from './expansions.js';
import { unlinks, withBindings } from './links.js';
import { Syntax } from './syntax.js';
import { errorFromVersion2, fromVersion2 } from './version-2.js';

export interface ODataOptions extends RestOptions {
  /** The version of the protocol. The default is 4. */
  version?: 2 | 4;
  /** The key is an Edm.String, even where it looks like a number or a GUID. */
  stringKeys?: boolean;
  /** Ask for a list's total. The default is true. */
  count?: boolean;
}

/** Turns the params that name a relation or its key into a `$filter`. */
function withRelationFilters(syntax: Syntax, given: Wire, { relations }: DialectContext): Wire {
  const params = { ...given };
  for (const relation of relations) {
    for (const name of [relation.wire, relation.keyWire]) {
      const id = params[name];
      if (id == null) continue;
      const filter =
        name === relation.wire ? syntax.isRelatedTo(relation, id) : `${name} eq ${syntax.literal(id)}`;
      params.$filter = params.$filter ? `(${params.$filter}) and ${filter}` : filter;
      delete params[name];
    }
  }
  return params;
}

/** Writes options such as `$filter` into the URL, as `$http` would send a space as `+`, which in OData is a plus. */
function withOptionsInUrl(request: HttpRequest): HttpRequest {
  let { url } = request;
  const params = { ...request.params };
  for (const [name, value] of Object.entries(params)) {
    if (!name.startsWith('$') || typeof value !== 'string') continue;
    url = appendPath(url, `?${name}=${encodeURIComponent(value)}`);
    delete params[name];
  }
  return { ...request, url, params };
}

/**
 * OData 4 or, with `{ version: 2 }`, OData 2.
 *
 * @example
 * EntityManager.extend({ model: Book, url: '/odata/Books', dialect: odata() }); // GET /odata/Books(57)
 */
export function odata({
  version = 4,
  stringKeys = false,
  count = true,
  ...options
}: ODataOptions = {}): Dialect {
  if (version !== 2 && version !== 4) fail('config', 'The version of odata() is 2 or 4.');
  const syntax = new Syntax(version, stringKeys);
  const base = plainRest({ rows: 'value', paging: { offset: '$skip' }, ...options });
  const counting = version === 2 ? { $inlinecount: 'allpages' } : { $count: true };
  const bodyOf = ({ data }: Reply) => (version === 2 ? fromVersion2(data) : data);

  return rest({
    keys: 'pascal',
    patch: true,
    accept: 'application/json',
    url: syntax.url,
    batchParams: (param, ids) => ({ $filter: syntax.isAmong(param, ids) }),

    request(request, context) {
      const asksTotal = context.action === 'list' && count && !context.linked;
      const params = withRelationFilters(syntax, { ...(asksTotal && counting), ...request.params }, context);
      const addressed = withOptionsInUrl({ ...request, params });
      if (!context.record) return addressed;
      const data = withBindings(syntax, request.data as Wire, context);
      // `$http` knows no type for the body of a MERGE.
      const headers =
        version === 2 ? { 'Content-Type': 'application/json' } : { Prefer: 'return=representation' };
      const method = version === 2 && request.method === 'PATCH' ? 'MERGE' : request.method;
      return { ...addressed, method, data, headers: { ...headers, ...request.headers } };
    },
    followUps: (context) => unlinks(syntax, context),

    readOne(reply, context) {
      const body = bodyOf(reply);
      // `@odata.context` describes the reply rather than the record.
      const record = isObject(body) && pickBy(body, (_, name) => !/^@(odata\.)?context$/.test(name));
      return markPartialLists(record, context, expandOf(context.request));
    },
    readList(reply, context) {
      const page = unlessUnpaged(base.readList({ ...reply, data: bodyOf(reply) }, context));
      const expand = expandOf(context.request);
      return page && { ...page, rows: page.rows.map((row) => markPartialLists(row, context, expand)) };
    },
    readErrors: (reply, context) =>
      base.readErrors(version === 2 ? { ...reply, data: errorFromVersion2(reply.data) } : reply, context),
    etag: (record) =>
      (record['@odata.etag'] ?? record['@etag'] ?? at(record, ['__metadata', 'etag'])) as string | undefined,
    ...options,
  });
}
