import { isObject, own, type Wire } from '../core/json.js';
import type { Dialect, DialectContext } from './dialect.js';
import { readErrors } from './error-bodies.js';
import { only, readList, type ListOptions } from './list-bodies.js';
import { objectIds } from './object-ids.js';
import { hasSideloads, withSideloads } from './sideloads.js';
import { appendPath, segment } from './urls.js';

/** Where the records are in the bodies of a JSON API, and any member of a dialect. */
export interface PlainRestOptions extends Partial<Dialect>, ListOptions {
  /** The key around a single record, in requests and replies: `{ article: {…} }`. The rows of a list may have it too. */
  wrap?: string;
}

const BESIDE_RECORD = /^(_?links|meta|status|success|ok|message|code)$/i;

/** The record in a body, which may be the body itself. */
function findRecord(body: Wire, context: DialectContext): unknown {
  const { isRecord, relations } = context;
  if (isRecord(body)) return body;
  if (isRecord(body.data)) return body.data;
  // Beside a record an envelope holds little, whereas a keyless record may well embed another.
  const keys = Object.keys(body).filter((name) => !BESIDE_RECORD.test(name));
  const arrays = keys.filter((name) => Array.isArray(body[name]));
  const others = keys.filter((name) => !arrays.includes(name));
  const key = only(keys) ?? (hasSideloads(arrays, context) ? only(others) : undefined) ?? '';
  return isRecord(own(body, key)) && !relations.some(({ wire }) => wire === key) ? body[key] : body;
}

/** The dialect of a manager that names none. `rest()` adds the options for which an app pays only if it calls that. */
export function plainRest({ rows, wrap, paging, ...overrides }: PlainRestOptions = {}): Dialect {
  const inWrapper = (value: unknown) => (wrap && isObject(own(value, wrap)) ? own(value, wrap) : undefined);

  return {
    url: (collection, ids) => appendPath(collection, ids.map(segment).join('/')),
    request: (request, { record }) =>
      wrap && record ? { ...request, data: { [wrap]: request.data } } : request,
    batchParams: (param, ids) => ({ [param]: ids }),
    readOne({ data }, context) {
      if (!isObject(data)) return data;
      const record = inWrapper(data) ?? findRecord(data, context);
      return record === data ? data : withSideloads([record], data, context)[0];
    },
    readList(reply, context) {
      const page = readList(reply, context, { rows, paging });
      if (!page || !wrap) return page;
      return {
        ...page,
        rows: page.rows.map((row) => (context.isRecord(row) ? row : (inWrapper(row) ?? row))),
      };
    },
    readErrors: (reply) => readErrors(reply.data),
    ...objectIds(),
    ...overrides,
  };
}
