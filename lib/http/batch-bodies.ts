// How servers usually answer a request that saves several records.
import type { FieldErrors } from '../core/errors.js';
import { isObject, pickBy, put, type Wire } from '../core/json.js';
import { plainRecord } from './conventions.js';
import type { Dialect, DialectContext } from './dialect.js';
import { hasErrors, verdictOf } from './error-bodies.js';
import type { Reply } from './host.js';

const FAILED = /fail|reject|invalid|skip|refus/i;
/** `1.name`, or `books.1.name`. */
const ROW_PATH = /^(?:\D[^.]*\.)?(\d+)(?:\.(.+))?$/;

/** The rows of the reply, or nothing where it is a mere receipt. A list of those that failed confirms none. */
export function readBatch(reply: Reply, context: DialectContext, dialect: Dialect): unknown[] | undefined {
  const { data } = reply;
  const lists = Object.entries(isObject(data) ? data : {}).filter(
    ([name, value]) => FAILED.test(name) && Array.isArray(value),
  );
  const body = lists.length ? pickBy(data as Wire, (_, key) => !lists.some(([name]) => name === key)) : data;
  const rows =
    typeof body === 'object' && body ? dialect.readList({ ...reply, data: body }, context)?.rows : undefined;
  if (!rows) return lists.some(([, failed]) => (failed as unknown[]).length) ? [] : undefined;

  return rows.map((row) => {
    const plain = plainRecord(dialect, row, context);
    if (!isObject(row) || context.isRecord(plain) || rowStatus(row, {}, context)) return plain;
    // A row may have an envelope of its own, as in `{ status: 201, data: {…} }`.
    const inner = plainRecord(dialect, dialect.readOne({ ...reply, data: row }, context), context);
    return context.isRecord(inner) ? inner : row;
  });
}

/** The status of a row that reports a failure. The fields of the `known` record report nothing. */
export function rowStatus(row: unknown, known: Wire, { keys }: DialectContext): number | undefined {
  if (!isObject(row)) return undefined;
  const report = pickBy(row, (_, key) => !Object.hasOwn(known, key));
  // A record that was saved may well have been given the status "failed".
  const isRecord = Object.keys(row).some((key) => Object.hasOwn(known, key) && !keys.includes(key));
  const status = Number(report.status ?? report.statusCode);
  if (!isRecord && status >= 400 && status < 600) return status;
  return hasErrors(report) || (!isRecord && verdictOf(report) === false) ? 422 : undefined;
}

/** Parts the errors of a refused batch by row. Those that name no row are for all. */
export function errorsByRow(errors: FieldErrors, count: number): (FieldErrors | undefined)[] {
  const rows = new Array<FieldErrors | undefined>(count).fill(undefined);
  const general: string[] = [];
  for (const [path, messages] of Object.entries(errors)) {
    const [, index = count, inner = '$record'] = ROW_PATH.exec(path) ?? [];
    if (+index < count) put((rows[+index] ??= {}), inner, messages);
    else general.push(...messages);
  }
  return rows.some(Boolean) ? rows : rows.map(() => ({ $record: general }));
}
