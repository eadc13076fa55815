import { isId } from '../core/ids.js';
import { isObject, isPlain, mapValues, own, put, type Wire } from '../core/json.js';
import type { Dialect, DialectContext, DialectRelation } from '../http/dialect.js';
import type { Params } from '../http/host.js';
import { each } from '../http/related.js';
import { plainRest } from '../http/rest.js';
import { FURTHEST } from '../http/sideloads.js';
import { nameInUrl } from '../http/urls.js';
import { rest, type RestOptions } from './rest.js';

/** The options of `jsonApi`. */
export interface JsonApiOptions extends RestOptions {
  /** Resource types that differ from the end of their manager's `url`: `{ books: 'book' }`. */
  types?: Record<string, string>;
}

const MEDIA_TYPE = 'application/vnd.api+json';

const withCommas = (value: unknown): unknown =>
  Array.isArray(value) ? value.join() : isPlain(value) ? mapValues(value, withCommas) : value;

const identify = (resource: unknown) => JSON.stringify([own(resource, 'type'), own(resource, 'id')]);

/**
 * JSON:API 1.0 and 1.1.
 *
 * @example
 * entityPoolProvider.defaults.dialect = jsonApi({ types: { authors: 'people' } });
 */
export function jsonApi({ types, ...options }: JsonApiOptions = {}): Dialect {
  const base = plainRest({ rows: 'data', ...options });
  const seen = new Map<string, unknown>();
  const typeOf = (url: string) => own(types, nameInUrl(url)) ?? seen.get(nameInUrl(url)) ?? nameInUrl(url);

  /** Makes plain records. Each included one is embedded where it is first met, breadth first, which ends cycles. */
  function flatten(body: unknown, context: DialectContext): unknown {
    const resources = [own(body, 'included')].flat();
    context.checkCount?.(resources);
    const included = new Map(resources.map((item) => [identify(item), item]));
    const queue: [Wire, Wire, DialectRelation[], number][] = [];
    const recordOf = (
      resource: unknown,
      { url, relations }: DialectContext | DialectRelation,
      depth: number,
    ) => {
      if (!isObject(resource)) return resource;
      const { id, type, attributes } = resource;
      const record = { type, ...(isObject(attributes) && attributes), id };
      seen.set(nameInUrl(url), type);
      included.delete(identify(resource));
      queue.push([resource, record, relations, depth]);
      return record;
    };

    const records = each(own(body, 'data'), (resource) => recordOf(resource, context, 0));
    for (const [{ relationships }, record, relations, depth] of queue) {
      for (const [name, relationship] of Object.entries(relationships ?? {})) {
        const data = own(relationship, 'data');
        if (data === undefined) continue;
        const relation = relations.find(({ wire }) => wire === name);
        if (!relation) record.relationships = { ...(record.relationships as Wire), [name]: { data } };
        else {
          const related = each(data, (link) => {
            const resource = depth < FURTHEST && included.get(identify(link));
            seen.set(nameInUrl(relation.url), own(link, 'type'));
            return resource ? recordOf(resource, relation, depth + 1) : own(link, 'id');
          });
          put(record, name, related);
        }
      }
    }
    return records;
  }

  function resourceOf(data: Wire, { url, relations, record }: DialectContext) {
    const {
      id = record!.id,
      type = record!.type ?? typeOf(url),
      relationships: others,
      ...attributes
    } = data;
    const relationships = { ...(others as Wire) };
    for (const { wire, url } of relations) {
      if (attributes[wire] === undefined) continue;
      relationships[wire] = { data: each(attributes[wire], (key) => ({ type: typeOf(url), id: `${key}` })) };
      delete attributes[wire];
    }
    return {
      type,
      id: isId(id) ? `${id}` : undefined,
      attributes,
      ...(Object.keys(relationships).length && { relationships }),
    };
  }

  return rest({
    patch: true,
    bareRelations: true,
    brackets: true,
    request(request, context) {
      const { action, record, relations } = context;
      const params = { ...request.params };
      for (const { wire } of relations) {
        if (params[wire] == null) continue;
        params[`filter[${wire}]`] = params[wire];
        delete params[wire];
      }
      return {
        ...request,
        method: action === 'update' ? 'PATCH' : request.method,
        params: withCommas(params) as Params,
        headers: { Accept: MEDIA_TYPE, 'Content-Type': MEDIA_TYPE, ...request.headers },
        data: record ? { data: resourceOf(request.data as Wire, context) } : request.data,
      };
    },
    batchParams: (param, ids) => ({ filter: { [param]: ids } }),
    readOne: ({ data }, context) => flatten(data, context),
    readList(reply, context) {
      const page = base.readList(reply, context);
      return (
        page && { ...page, rows: flatten({ ...(reply.data as Wire), data: page.rows }, context) as unknown[] }
      );
    },
    ...options,
  });
}
