import { equal, isObject, type Wire } from '../core/json.js';
import type { Dialect, DialectContext, DialectModel } from './dialect.js';
import { hasErrors, verdictOf } from './error-bodies.js';
import type { Params, Reply } from './host.js';
import { formOf } from './multipart.js';

// What most servers mean by their params and replies. Each is a guess, which a dialect's member of that name replaces.

export type Conventions = Required<
  Pick<
    Dialect,
    'selectsFields' | 'picksPage' | 'asksForNothing' | 'reportsFailure' | 'readSaved' | 'multipart'
  >
>;

/** A dialect's own conventions, and the usual ones where it has none. */
export const conventionsOf = (dialect: Dialect): Conventions => ({
  selectsFields: dialect.selectsFields?.bind(dialect) ?? selectsFields,
  picksPage: dialect.picksPage?.bind(dialect) ?? picksPage,
  asksForNothing: dialect.asksForNothing?.bind(dialect) ?? asksForNothing,
  reportsFailure:
    dialect.reportsFailure?.bind(dialect) ?? ((reply, context) => reportsFailure(reply, context, dialect)),
  readSaved: dialect.readSaved?.bind(dialect) ?? ((reply, context) => readSaved(reply, context, dialect)),
  multipart:
    dialect.multipart?.bind(dialect) ?? ((request) => ({ ...request, data: formOf(request.data as Wire) })),
});

/** A record as the dialect's `readRecord` leaves it. */
export const plainRecord = (dialect: Dialect, value: unknown, model: DialectModel): unknown =>
  isObject(value) && dialect.readRecord ? dialect.readRecord(value, model) : value;

const SELECTION = /^[$_]?(select|fields|omit)\b/;
const POSITION = /^([$_]?(page(_?(number|index|no)|\[(number|offset)\])?|offset|skip)|_start)$/i;
const IDS = /(^id|[_[]id|Id)s?(__in|\]|\[\])?$/;
/** In a reply without the key, these belong to its envelope even if the record has such a field. */
const REPORT = /^(status|message|success|ok|result|code|error|data)$/i;

export const isReportKey = (key: string): boolean => REPORT.test(key);

export const selectsFields = (params: Params): boolean =>
  Object.keys(params).some((name) => SELECTION.test(name));

export const picksPage = (params: Params): boolean => Object.keys(params).some((name) => POSITION.test(name));

/** An empty array is left out of a URL, which would turn "none of these ids" into "everything". */
export const asksForNothing = (params: Params): boolean =>
  Object.entries(params).some(([name, value]) => Array.isArray(value) && !value.length && IDS.test(name));

function reportsFailure(reply: Reply, context: DialectContext, dialect: Dialect): boolean {
  const { data } = reply;
  if (!isObject(data) || context.isRecord(data)) return false;

  // `{ status: 'error' }` may be a part of a record that has such a field, and such a value.
  const record = { ...context.baseline, ...context.record };
  const keys = Object.keys(data);
  const hasOnlyFields = keys.every((key) => Object.hasOwn(record, key));
  if (hasOnlyFields && keys.some((key) => !REPORT.test(key) || equal(data[key], record[key]))) return false;

  const succeeded = verdictOf(data);
  if (succeeded !== undefined) return !succeeded;
  return hasErrors(data) && !context.isRecord(dialect.readOne(reply, context));
}

export function readSaved(reply: Reply, context: DialectContext, dialect: Dialect): Wire {
  const { data } = reply;
  if (!isObject(data)) return {};
  const isField = (key: string) =>
    Object.hasOwn(context.record ?? {}, key) ||
    context.isVersion?.(key) ||
    context.relations.some(({ wire }) => wire === key);
  // `{ author: { id } }` is a part of this record, though it looks like an envelope around another.
  const isPart = Object.keys(data).every((key) => isField(key) && !REPORT.test(key));
  const record = plainRecord(dialect, isPart ? data : dialect.readOne(reply, context), context);
  return isPart || context.isRecord(record) ? (record as Wire) : {};
}
