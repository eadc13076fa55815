import { describe, EntityError, fail, type Failure } from '../../core/errors.js';
import { put } from '../../core/json.js';
import { checkOptions } from '../../core/options.js';
import { all, run, wait, type Promises, type Task } from '../../core/task.js';
import type { Entity } from '../../entity/entity.js';
import { CALL_OPTIONS, type SaveOptions } from '../../entity/options.js';
import { cancelled } from '../../http/shared-requests.js';
import { sendBatch, type BatchRequestNeeds } from './batch-request.js';
import { callOf } from './delivery.js';
import { Gathering } from './gathering.js';
import type { Writes } from './writes.js';

/** The options of `saveAll`. */
export interface SaveAllOptions extends SaveOptions {
  /** Send one request, with an array as its body, to this path below the manager's URL. `''` is that URL itself. */
  path?: string;
  /** The method of that request. The default is POST. With PATCH, a row has its key and its changed fields. */
  method?: string;
}

interface SaveAllNeeds extends BatchRequestNeeds {
  host: Promises;
  settings: { conditional: boolean; version: string | undefined };
  writes: Pick<Writes, 'saveTogether'>;
  /** The manager's own `save`, which a subclass may have overridden. */
  save(entity: Entity, options: SaveOptions): Promise<Entity>;
  sharedObjectFor(subject: Entity): Entity;
}

type Result = { saved: Entity } | Failure;

/** Browsers make six requests to a server at a time. This leaves room for the app's others. */
const AT_A_TIME = 4;

/** Saves records in one request or in one each. It ends when all have settled, whatever becomes of any. */
export function* saveAll(
  needs: SaveAllNeeds,
  given: readonly Entity[],
  options: SaveAllOptions = {},
): Task<Entity[]> {
  checkOptions('saveAll', options, 'path', 'method', 'patch', ...CALL_OPTIONS);
  if (!Array.isArray(given as unknown))
    fail('config', `saveAll takes an array of records, not ${describe(given)}.`);
  const { path, method, ...each } = options;
  if (method && path === undefined)
    fail('config', 'saveAll takes a method only with a path. Use patch, or add one.');
  // The array may be a live list, which the saves change.
  const entities = [...given];
  const subjects = [...new Set(entities)];
  const targets = new Set(subjects.map(needs.sharedObjectFor));
  if (path !== undefined && targets.size < subjects.length) {
    fail(
      'config',
      'saveAll was given two copies of one record, which one request cannot save. Leave one out.',
    );
  }

  const results = yield* path === undefined
    ? saveEach(needs, subjects, each)
    : saveInOne(needs, subjects, options);
  const failures = results.filter((result) => 'error' in result);
  if (failures.length) throw summarise(failures, entities);
  const saved = new Map(
    subjects.map((subject, index) => [subject, (results[index] as { saved: Entity }).saved]),
  );
  return entities.map((entity) => saved.get(entity)!);
}

function* settle(entity: Entity, save: () => Promise<Entity>): Task<Result> {
  try {
    return { saved: yield* wait(save()) };
  } catch (error) {
    return { entity, error: error as EntityError };
  }
}

function* saveEach(
  { host, sender, save }: SaveAllNeeds,
  subjects: Entity[],
  options: SaveOptions,
): Task<Result[]> {
  const { signal } = sender;
  const results: Result[] = [];
  let next = 0;
  function* work(): Task {
    while (next < subjects.length) {
      const index = next++;
      const entity = subjects[index]!;
      // After `clear`, another user may be logged in.
      if (signal.aborted) results[index] = { entity, error: cancelled() };
      else results[index] = yield* settle(entity, () => save(entity, options));
    }
  }
  yield* all(Array.from({ length: AT_A_TIME }, () => run(host, work())));
  return results;
}

function* saveInOne(needs: SaveAllNeeds, subjects: Entity[], options: SaveAllOptions): Task<Result[]> {
  const { host, settings, writes } = needs;
  if (settings.conditional && !settings.version) {
    const cure = 'Give the manager a version, which each row then carries, or leave out path.';
    fail('config', `One request cannot have an If-Match for each record. ${cure}`);
  }
  const method = (options.method ?? 'POST').toUpperCase();
  const { path = '', patch = method === 'PATCH' } = options;
  const call = callOf(options);
  const gathering = new Gathering(host, subjects.length, (batch) =>
    sendBatch(needs, batch, { method, path, ...call }),
  );
  const saves = writes.saveTogether(subjects, { patch, call }, gathering);
  return yield* all(
    subjects.map((entity, index) =>
      run(
        host,
        settle(entity, () => saves[index]!),
      ),
    ),
  );
}

/** One error for all. Field errors are filed under the index of their record. */
function summarise(failures: Failure[], entities: Entity[]): EntityError {
  // Where the server refuses a batch for one invalid row, the others only fail along with it.
  const first = (failures.find(({ error }) => error?.code === 'invalid') ?? failures[0]!).error;
  const count = `${failures.length} of ${entities.length} records`;
  const message = `${count} could not be saved. See error.failures. One of them: ${first?.message}`;
  const summary = new EntityError(first?.code ?? 'http', message, first?.response);
  const indexes = new Map<object, number>(entities.map((entity, index) => [entity, index]));
  // Not enumerable, so that a log of the error shows no records.
  Object.defineProperty(summary, 'failures', { value: failures });
  for (const { entity, error } of failures) {
    for (const [path, messages] of Object.entries(error?.errors ?? {})) {
      put((summary.errors ??= {}), `${indexes.get(entity)}.${path}`, messages);
    }
  }
  return summary;
}
