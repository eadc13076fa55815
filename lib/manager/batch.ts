import { EntityError } from '../core/errors.js';
import { keyOf, type Id, type RecordId } from '../core/ids.js';
import { wait, type Task } from '../core/task.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { cancelled } from '../http/shared-requests.js';
import type { Engine } from './engine.js';
import { Pages } from './pages.js';

interface Group {
  key: string;
  ids: Set<Id>;
}

/** Gathers the gets of one digest into list requests. */
export class Batch {
  #open?: Group;
  #groups = 0;

  constructor(readonly engine: Engine) {}

  /** A summary would not answer a get, a list has no ETag for each row, and a comma may part two ids. */
  takes(id: RecordId): id is Id {
    const { batch, summaries, conditional } = this.engine.settings;
    return !!batch && !summaries && !conditional && typeof id !== 'object' && !`${id}`.includes(',');
  }

  *get(id: Id, signal: AbortSignal): Task<Entity> {
    const { settings, shared, pool, schema } = this.engine;
    const { param = schema.wireOf(pool.shape.names[0]!), max = 100 } =
      typeof settings.batch === 'object' ? settings.batch : {};
    if (!this.#open || this.#open.ids.size >= max)
      this.#open = { key: `batch ${++this.#groups}`, ids: new Set() };
    const group = this.#open;
    group.ids.add(id);

    // NaN is about no record, so a write does not split a group that has yet to be sent.
    const flight = shared.join({ key: group.key, about: NaN, signal }, (abort) =>
      this.#send(group, param, abort),
    );
    const rows = yield* wait(flight);
    const entity = rows.get(keyOf(id)) ?? pool.graves.get(keyOf(id))?.entity;
    if (entity) return entity;
    throw new EntityError(
      'not-found',
      `A batch reply has no ${schema.type.name} ${id}. Check the id and batch.param.`,
    );
  }

  *#send(group: Group, param: string, signal: AbortSignal): Task<Map<unknown, Entity>> {
    const { app, endpoint, settings } = this.engine;
    const close = () => {
      if (this.#open === group) this.#open = undefined;
    };
    const digested = app.host.defer<void>();
    signal.addEventListener('abort', close);
    app.host.afterDigest(digested.resolve);
    yield digested.promise;
    close();
    if (signal.aborted) throw cancelled();

    const params = settings.dialect.batchParams(param, [...group.ids]);
    const pages = new Pages(this.engine, { url: endpoint.url(undefined, {}), params }, {});
    const isComplete = () => [...group.ids].every((id) => pages.keys.has(keyOf(id)));
    while (pages.next && !isComplete()) yield* pages.read(signal);
    if (!isComplete()) pages.requireEnd();
    return new Map(pages.commit().map((entity) => [stateOf(entity).key, entity]));
  }
}
