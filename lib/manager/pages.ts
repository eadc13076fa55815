import { fail } from '../core/errors.js';
import type { Key } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { Task } from '../core/task.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import type { Row } from '../model/owner.js';
import type { Moment } from '../model/state.js';
import type { PageAddress } from '../pool/query-list.js';
import { question } from '../http/shared-requests.js';
import { followLink, printable } from '../http/urls.js';
import type { Engine } from './engine.js';

interface PageOptions {
  route?: Wire;
  headers?: Record<string, string>;
  /** The rows are parts of records. */
  partial?: boolean;
  /** The rows of the pages before these. */
  before?: readonly Entity[];
  /** There is an earlier answer for a 304 to confirm. */
  known?: boolean;
}

/** Some servers send empty pages on the way to full ones, but not this many. */
const IDLE_PAGES = 25;

export const noNextPage = (url: string): never =>
  fail('bad-reply', `${printable(url)} has more records but no link to them. Give the dialect { paging }.`);

/** Reads the pages of one list. Nothing is pooled before `commit`, so a bad page leaves the pool as it was. */
export class Pages {
  readonly moment: Moment;
  readonly #rows: Row[] = [];
  readonly #url: string;
  #visited?: Set<string>;
  #keys?: Set<Key>;
  #idle = 0;
  count = 0;
  total: number | undefined;
  /** The server has more, with or without a `next`. */
  more = false;

  constructor(
    readonly engine: Engine,
    public next: PageAddress | undefined,
    readonly options: PageOptions,
  ) {
    this.moment = engine.app.now();
    this.#url = next?.url ?? '';
  }

  /** Made on demand, as a list of one page has no use for it. */
  get keys(): Set<Key> {
    const { before = [] } = this.options;
    return (this.#keys ??= new Set([...before.map(stateOf), ...this.#rows].flatMap(({ key }) => key ?? [])));
  }

  /** Reads the next page, and says whether it had a body: a 304 has none. */
  *read(signal: AbortSignal): Task<boolean> {
    const { endpoint, intake } = this.engine;
    const { route, headers, before = [], known } = this.options;
    const { url, params, linked, trail } = this.next!;
    const place = question(url, params);
    const visited = (this.#visited ??= new Set(trail));
    if (visited.has(place) || this.#idle > IDLE_PAGES) this.#loops();
    visited.add(place);

    const request = { method: 'GET', url, params, headers };
    const exchange = yield* endpoint.send('list', request, signal, undefined, { linked });
    if (exchange.reply.status === 304 && known && !this.count) return false;
    const { rows, next, total, more } = endpoint.page(exchange);
    const had = trail ? this.keys.size : -1;
    endpoint.checkCount(before.length + this.#rows.length + rows.length);
    const implied = endpoint.params.length ? route : undefined;
    for (const data of rows) {
      const row = intake.prepare(data, implied);
      this.#rows.push(row);
      this.#keys?.add(row.key);
    }
    this.#idle = this.#keys?.size === had ? this.#idle + 1 : 0;
    // A server that ignores the paging param gives its first page again.
    if (this.#idle && !linked && had > 1 && rows.length === had) this.#loops();

    this.count++;
    this.total = total ?? this.total;
    const isLink = typeof next === 'string';
    const goesOn = next && (isLink || (more ?? this.keys.size < (this.total ?? Infinity)));
    if (!goesOn) this.next = undefined;
    else if (isLink) this.next = { url: followLink(url, next), linked: true, trail: visited };
    else this.next = { url, params: next, trail: visited };
    // Where nothing else does, the total shows that a first page is not everything.
    this.more = !!goesOn || (more ?? (!trail && rows.length < (total ?? 0)));
    return true;
  }

  requireEnd(): void {
    if (this.more) noNextPage(this.#url);
  }

  #loops(): never {
    const cure = "Check the server's next links, or the dialect's paging.";
    return fail('bad-reply', `The pages of ${printable(this.#url)} loop. ${cure}`);
  }

  commit(): Entity[] {
    const { app, intake, settings } = this.engine;
    const whole = !settings.summaries && !this.options.partial;
    const arrival = { moment: this.moment, whole, exact: whole };
    return app.atOnce(() => this.#rows.map((row) => intake.commit(row, arrival)));
  }
}
