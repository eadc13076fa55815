import { isObject, own } from '../core/json.js';
import type { Dialect, DialectContext } from './dialect.js';
import { readErrors } from './error-bodies.js';
import { only, readList, type ListOptions } from './list-bodies.js';
import { appendPath, segment } from './urls.js';

export interface RestOptions extends Partial<Dialect>, ListOptions {
  /** The key around a single record, in requests and replies: `{ article: {…} }`. */
  wrap?: string;
}

const BESIDE_RECORD = /^(_?links|meta|status|success|ok|message|code)$/i;

function readOne(body: unknown, { isRecord, relations }: DialectContext): unknown {
  if (isRecord(body) || !isObject(body)) return body;
  if (isRecord(body.data)) return body.data;
  // Beside a record an envelope holds little, whereas a keyless record may well embed another.
  const key = only(Object.keys(body).filter((name) => !BESIDE_RECORD.test(name))) ?? '';
  return isRecord(own(body, key)) && !relations.some(({ wire }) => wire === key) ? body[key] : body;
}

/** The usual conventions of JSON APIs. */
export const rest = ({ rows, wrap, paging, ...overrides }: RestOptions = {}): Dialect => ({
  url: (collection, ids) => appendPath(collection, ids.map(segment).join('/')),
  request: (request, { record }) =>
    wrap && record ? { ...request, data: { [wrap]: request.data } } : request,
  batchParams: (param, ids) => ({ [param]: ids }),
  readOne: ({ data }, context) =>
    wrap && isObject(own(data, wrap)) ? own(data, wrap) : readOne(data, context),
  readList: (reply, context) => readList(reply, context, { rows, paging }),
  readErrors: (reply) => readErrors(reply.data),
  ...overrides,
});
