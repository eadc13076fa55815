import { EntityError, fail, hasCode } from '../../core/errors.js';
import { isId, type Key } from '../../core/ids.js';
import { equal, holdsFile, isObject, pick, type Wire } from '../../core/json.js';
import type { Task } from '../../core/task.js';
import type { CallOptions } from '../../entity/options.js';
import { errorsByRow, readBatch, rowStatus } from '../../http/batch-bodies.js';
import { isBrokenJson, isPage } from '../../http/bodies.js';
import { badReply, label, refusal } from '../../http/transport.js';
import { pairUp } from '../../merge/pairing.js';
import type { Pool } from '../../pool/pool.js';
import type { Endpoint, Exchange } from '../endpoint.js';
import type { WriteSender } from './write-sender.js';
import type { Outcome, Write } from './write.js';

export interface BatchRequestNeeds {
  endpoint: Endpoint;
  pool: Pick<Pool, 'schema' | 'shape'>;
  sender: Pick<WriteSender, 'bodyOf' | 'idAfter' | 'signal'>;
}

type BatchOptions = CallOptions & { method: string; path: string };

/** Sends saves as the rows of one request, and gives the outcome of each, or the reason why it has none. */
export function* sendBatch(
  needs: BatchRequestNeeds,
  writes: Write[],
  options: BatchOptions,
): Task<(Outcome | Error)[]> {
  const { endpoint, sender } = needs;
  const { method, path, params = {}, headers, http } = options;
  const { route } = writes[0]!;
  const routeOf = (write: Write) => pick(write.route, endpoint.routes.params);
  if (writes.some((write) => !equal(routeOf(write), routeOf(writes[0]!)))) {
    fail(
      'config',
      `These records differ in their ${endpoint.routes.params}, and so in their URL. Save them apart.`,
    );
  }
  if (writes.some((write) => holdsFile(write.changes))) {
    fail('config', 'An array cannot carry a file. Leave out path, or save that record on its own.');
  }
  const needsFollowUp = ({ type, id, record, base: baseline }: Write) =>
    type === 'update' && endpoint.needsFollowUp({ id, record, baseline }, endpoint.name);
  if (writes.some(needsFollowUp)) {
    fail(
      'config',
      'A record needs further requests, as to remove a link. Leave out path, or save it on its own.',
    );
  }

  const data = writes.map((write) => sender.bodyOf(write, true));
  const request = {
    method,
    ...endpoint.routes.below(endpoint.routes.url(undefined, route), path, params),
    headers,
    data,
  };
  try {
    const exchange = yield* endpoint.send('custom', request, sender.signal, {}, { http });
    const answers = answersTo(needs, writes, exchange);
    return writes.map((write, index) => resultOf(needs, write, answers[index], exchange));
  } catch (error) {
    if (!hasCode(error, 'invalid')) throw error;
    const refused = errorsByRow(error.errors!, writes.length);
    const cure = 'Mend those, and save again.';
    const innocent = new EntityError(
      'http',
      `${label(request)} was refused for other rows. ${cure}`,
      error.response,
    );
    return refused.map((errors) => (errors ? refusal(request, error.response!, errors) : innocent));
  }
}

/** What the reply says to each write: a row, `{}` for a mere receipt, or nothing where it leaves the write out. */
function answersTo(needs: BatchRequestNeeds, writes: Write[], exchange: Exchange): unknown[] {
  const { dialect, conventions } = needs.endpoint;
  const { reply, context } = exchange;
  if (isPage(reply.data) || isBrokenJson(reply.data)) badReply(context.request, reply, 'JSON');
  const rows = readBatch(reply, context, dialect);
  if (rows) return pair(needs, writes, rows);
  if (conventions.reportsFailure(reply, context))
    throw refusal(context.request, reply, dialect.readErrors(reply, context));
  return writes.map(() => ({}));
}

/** Finds the row of each write: by its id, and else, if as many rows are left as writes, by its values or its place. */
function pair({ pool: { schema, shape } }: BatchRequestNeeds, writes: Write[], rows: unknown[]): unknown[] {
  const keyIn = (row: unknown, route: Wire): Key | undefined => {
    const id = isObject(row) ? shape.idIn(row, schema, route) : isId(row) ? row : undefined;
    return id === undefined ? undefined : shape.keyOf(id);
  };
  const byKey = new Map(rows.map((row, index) => [keyIn(row, writes[0]!.route), index]));
  byKey.delete(undefined);
  const found = writes.map((write) => byKey.get(keyIn(write.record, write.route) ?? shape.keyOf(write.id)));
  const answers = found.map((index) => (index === undefined ? undefined : rows[index]));

  const taken = new Set(found);
  const rowsLeft = rows.filter((_, index) => !taken.has(index));
  const writesLeft = writes.flatMap((write, index) => (found[index] === undefined ? { write, index } : []));
  if (rowsLeft.length !== writesLeft.length) return answers;

  // A row may be a bare id or `null`, so each is paired through an object that stands for it.
  const holders = new Map(rowsLeft.map((row) => [isObject(row) ? row : {}, row]));
  const pairs = new Map<Wire, Wire>();
  pairUp(
    writesLeft.map(({ write }) => write.record),
    [...holders.keys()],
    pairs,
  );
  for (const { write, index } of writesLeft) {
    const row = holders.get(pairs.get(write.record)!);
    const isAboutAnother = write.type === 'update' && keyIn(row, write.route) !== undefined;
    if (!isAboutAnother) answers[index] = row;
  }
  return answers;
}

function resultOf(
  needs: BatchRequestNeeds,
  write: Write,
  answer: unknown,
  exchange: Exchange,
): Outcome | Error {
  const { endpoint, sender } = needs;
  const { context } = exchange;
  const status = rowStatus(answer, { ...write.base, ...write.record }, context) ?? exchange.reply.status;
  // The headers are about the whole batch.
  const reply = { status, data: answer, headers: () => null };
  try {
    if (answer == null || answer === false) {
      const cure = 'Reload to see whether it was saved.';
      fail('bad-reply', `${label(context.request)} gave no answer for this record. ${cure}`, exchange.reply);
    }
    if (status >= 400) throw endpoint.errorFor(reply, context);
    const record = context.isRecord(answer) ? (answer as Wire) : {};
    return {
      id: sender.idAfter(write, record, { reply, context }),
      record,
      etag: endpoint.dialect.etag?.(record),
    };
  } catch (error) {
    return error as Error;
  }
}
