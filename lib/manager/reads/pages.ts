import type { Clock, Moment } from '../../core/clock.js';
import { fail } from '../../core/errors.js';
import type { Key } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';
import type { Task } from '../../core/task.js';
import { datedByRequest, type Arrival, type Row } from '../../entity/arrival.js';
import type { Page } from '../../http/dialect.js';
import { envelopeOf, type Envelope } from '../../http/envelope.js';
import type { Handling } from '../../http/handling.js';
import { question } from '../../http/shared-requests.js';
import { followLink, printable } from '../../http/urls.js';
import type { PageAddress } from '../../pool/lists/query.js';
import { Trail } from '../../pool/lists/trail.js';
import type { RecordCount } from '../../pool/record-count.js';
import type { RowChecker } from '../../pool/row-checker.js';
import type { Endpoint } from '../endpoint.js';

export interface PagesNeeds {
  endpoint: Endpoint;
  rows: RowChecker;
  clock: Clock;
}

interface PagesOptions {
  route?: Wire;
  headers?: Readonly<Record<string, string>>;
  handling?: Handling;
  /** The rows are parts of records. */
  partial?: boolean;
  /** The rows of the pages before these. */
  before?: { count: number; total: number | undefined; has(key: Key): boolean };
  /** There is an earlier answer for a 304 to confirm. */
  known?: boolean;
}

/** Some servers send empty pages on the way to full ones, but not this many. */
const MOST_IDLE_PAGES = 25;

export const noNextPage = (url: string): never =>
  fail('bad-reply', `${printable(url)} has more records but no link to them. Give the dialect { paging }.`);

/** Reads the pages of one list into one arrival, so that a bad page leaves the pool as it was. */
export class Pages {
  readonly moment: Moment;
  /** How many have been read. */
  count = 0;
  total: number | undefined;
  /** A page has told a lower total than the one before it. */
  hasShrunk = false;
  /** The server has more, with or without a `next`. */
  hasMore = false;
  /** Of the last page. */
  envelope: Envelope | undefined;

  private readonly rows: Row[] = [];
  private readonly recordCount: RecordCount;
  private readonly firstUrl: string;
  private readonly trail: Trail;
  private knownKeys: Set<Key> | undefined;
  /** How many pages in a row have brought no new record. */
  private idlePages = 0;

  constructor(
    private readonly needs: PagesNeeds,
    public next: PageAddress | undefined,
    private readonly options: PagesOptions = {},
  ) {
    this.moment = needs.clock.now();
    this.recordCount = needs.endpoint.newCount();
    this.firstUrl = next?.url ?? '';
    this.trail = next?.trail ?? new Trail();
  }

  /** The keys that these pages have added. They are gathered on demand, as a list of one page has no use for them. */
  get keys(): ReadonlySet<Key> {
    if (!this.knownKeys) {
      this.knownKeys = new Set();
      for (const { key } of this.rows) this.noteKey(key);
    }
    return this.knownKeys;
  }

  get arrival(): Arrival {
    const { partial } = this.options;
    const completeness = partial ? 'partial' : 'whole';
    return {
      source: 'query',
      ...datedByRequest(this.moment),
      completeness,
      exact: !partial,
      rows: this.rows,
    };
  }

  /** Reads the next page, and says whether it had a body: a 304 has none. */
  *read(signal: AbortSignal): Task<boolean> {
    const { endpoint } = this.needs;
    const { headers, handling, known } = this.options;
    const address = this.next!;
    const { url, params, linked } = address;
    this.noteVisit(address);

    const request = { method: 'GET', url, params, headers };
    const exchange = yield* endpoint.send('list', request, signal, { linked }, handling);
    if (exchange.reply.status === 304 && known && !this.count) return false;
    const page = endpoint.page(exchange, this.recordCount);
    this.addRows(page.rows, address);
    this.turn(page, address);
    this.envelope = envelopeOf(exchange.reply, page.rows);
    return true;
  }

  /** Refuses a list that the server has more of, but gives no way to. */
  requireEnd(): void {
    if (this.hasMore) noNextPage(this.firstUrl);
  }

  /** How many records the list has with these pages. */
  private get distinct(): number {
    return (this.options.before?.count ?? 0) + this.keys.size;
  }

  private noteKey(key: Key): void {
    if (this.knownKeys && !this.options.before?.has(key)) this.knownKeys.add(key);
  }

  private noteVisit({ url, params, depth = 0 }: PageAddress): void {
    const isNew = this.trail.visit(question(url, params), depth);
    if (!isNew || this.idlePages > MOST_IDLE_PAGES) this.refuseLoop();
  }

  private addRows(records: unknown[], { trail, linked }: PageAddress): void {
    const { endpoint, rows } = this.needs;
    const { route, before } = this.options;
    const implied = endpoint.routes.params.length ? route : undefined;
    const keysBefore = trail && this.distinct;
    this.recordCount.check((before?.count ?? 0) + this.rows.length + records.length);
    for (const record of records) {
      const row = rows.prepare(record, implied);
      this.rows.push(row);
      this.noteKey(row.key);
    }

    const isIdle = keysBefore !== undefined && this.distinct === keysBefore;
    this.idlePages = isIdle ? this.idlePages + 1 : 0;
    // A server that ignores the paging param gives its first page again.
    if (isIdle && !linked && keysBefore > 1 && records.length === keysBefore) this.refuseLoop();
  }

  /** Works out where the page after this one is, if there is one. */
  private turn({ rows, next, total, more }: Page, { url, depth = 0 }: PageAddress): void {
    const way = { trail: this.trail, depth: depth + 1 };
    this.count++;
    this.hasShrunk ||= (total ?? Infinity) < (this.total ?? this.options.before?.total ?? 0);
    this.total = total ?? this.total;
    if (typeof next === 'string') {
      this.next = next ? { url: followLink(url, next), linked: true, ...way } : undefined;
    } else if (next && (more ?? this.distinct < (this.total ?? Infinity))) {
      this.next = { url, params: next, ...way };
    } else {
      this.next = undefined;
    }
    // Where nothing else does, the total shows that a first page is not everything.
    this.hasMore = !!this.next || (more ?? (!depth && rows.length < (total ?? 0)));
  }

  private refuseLoop(): never {
    const cure = "Check the server's next links, or the dialect's paging.";
    return fail('bad-reply', `The pages of ${printable(this.firstUrl)} loop. ${cure}`);
  }
}
