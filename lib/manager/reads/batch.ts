import { fail } from '../../core/errors.js';
import { keyOf, type Id, type RecordId } from '../../core/ids.js';
import { wait, type Task } from '../../core/task.js';
import type { Arrival } from '../../entity/arrival.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import type { Handling } from '../../http/handling.js';
import type { Host } from '../../http/host.js';
import { cancelled, type SharedRequests } from '../../http/shared-requests.js';
import type { Pool } from '../../pool/pool.js';
import { Pages, type PagesNeeds } from './pages.js';

export interface BatchNeeds extends PagesNeeds {
  settings: { batch: boolean | { param?: string; max?: number }; summaries: boolean; conditional: boolean };
  host: Pick<Host, 'defer' | 'afterRender'>;
  pool: Pick<Pool, 'schema' | 'shape' | 'tombstones'>;
  requests: SharedRequests;
  ingest(arrival: Arrival): Entity[];
}

/** The ids that one request will ask for. */
interface Group {
  key: string;
  ids: Set<Id>;
  /** One of them must not come from the browser's cache. */
  revalidate?: boolean;
}

/** Equal to no key, so a write does not split a group that has yet to be sent. */
const NO_RECORD = NaN;

/** Gathers the gets of one rendering into list requests. */
export class Batch {
  /** The group that further ids can join. */
  private open: Group | undefined;
  private groups = 0;

  constructor(private readonly needs: BatchNeeds) {}

  /** A summary would not answer a get, a list has no ETag for each row, and a comma may part two ids. */
  takes(id: RecordId): id is Id {
    const { batch, summaries, conditional } = this.needs.settings;
    return !!batch && !summaries && !conditional && typeof id !== 'object' && !`${id}`.includes(',');
  }

  *get(id: Id, signal: AbortSignal, { revalidate }: Handling): Task<Entity> {
    const { settings, requests, pool } = this.needs;
    const { schema, shape, tombstones } = pool;
    const options = typeof settings.batch === 'object' ? settings.batch : {};
    const { param = schema.seenWireOf(shape.names[0]!), max = 100 } = options;
    if (!this.open || this.open.ids.size >= max)
      this.open = { key: `batch ${++this.groups}`, ids: new Set() };
    const group = this.open;
    group.ids.add(id);
    group.revalidate ||= revalidate;

    const send = (abort: AbortSignal) => this.send(group, param, abort);
    const byKey = yield* wait(requests.join({ key: group.key, about: NO_RECORD, signal }, send));
    const entity = byKey.get(keyOf(id)) ?? tombstones.get(keyOf(id))?.entity;
    return (
      entity ??
      fail('not-found', `A batch reply has no ${schema.type.name} ${id}. Check the id and batch.param.`)
    );
  }

  private *send(group: Group, param: string, signal: AbortSignal): Task<Map<unknown, Entity>> {
    const { host, endpoint, ingest } = this.needs;
    const close = () => {
      if (this.open === group) this.open = undefined;
    };
    const rendered = host.defer<void>();
    signal.addEventListener('abort', close);
    host.afterRender(rendered.resolve);
    yield rendered.promise;
    close();
    if (signal.aborted) throw cancelled();

    const ids = [...group.ids];
    const params = endpoint.dialect.batchParams(param, ids);
    const start = { url: endpoint.routes.url(undefined, {}), params };
    const pages = new Pages(this.needs, start, { handling: { revalidate: group.revalidate } });
    const isComplete = () => ids.every((id) => pages.keys.has(keyOf(id)));
    while (pages.next && !isComplete()) yield* pages.read(signal);
    if (!isComplete()) pages.requireEnd();
    const { arrival } = pages;
    for (const row of arrival.rows) row.request = 'batch';
    return new Map(ingest(arrival).map((entity) => [stateOf(entity).life.key, entity]));
  }
}
