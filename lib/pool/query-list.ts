import type { EntityError } from '../core/errors.js';
import { isPlain } from '../core/json.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { wireName } from '../core/key-styles.js';
import { createLiveList, isListed, show, type ListSource, type LiveList } from '../model/live-list.js';
import { schemaOf } from '../model/schema.js';

type Params = Readonly<Record<string, unknown>>;

export interface Query {
  /** Equal for equal questions. */
  key: string;
  params: Params;
  headers?: Readonly<Record<string, string>>;
}

export interface PageAddress {
  url: string;
  params?: Params;
  /** The server gave this URL. */
  linked?: boolean;
  /** The pages that led here, to notice a loop. */
  trail?: ReadonlySet<string>;
}

/** How a list asks the server. */
export interface ListLoader {
  ready(list: QueryList): Promise<LiveList<Entity>>;
  more(list: QueryList): Promise<LiveList<Entity>>;
  reload(list: QueryList): Promise<LiveList<Entity>>;
}

const POSITION = /^[$_]?(page(_?(number|index|no)|\[(number|offset)\])?|offset|skip|(?<=_)start)$/i;

/** A name's words between underscores: `_min_price_` for `minPrice`, and `_q_price_gt_` for `q[price_gt]`. */
const wordsOf = (name: string) => `_${wireName(name, 'snake').toLowerCase()}_`.replace(/[\W_]+/g, '_');

const namesIn = (params: unknown): string[] =>
  Object.entries(isPlain(params) ? params : {}).flatMap(([name, value]) => [name, ...namesIn(value)]);

/** The server's answer to one query, and the array that shows it. */
export class QueryList implements ListSource<Entity> {
  readonly array = createLiveList<Entity>(this);
  /** In the server's order, with those that an optimistic delete hides, so that they can go back. */
  rows: Entity[] = [];
  /** When `rows` was asked for. 0 until it is loaded. */
  stamp = 0;
  /** How many pages it shows, and how many a load must fetch. No load leaves it shorter. */
  pages = 0;
  depth = 1;
  /** How many calls of `loadAll` are waiting. Meanwhile a load fetches every page. */
  wantAll = 0;
  next?: PageAddress;
  hasMore = false;
  /** The load in flight adds pages to those that are there. */
  appending = false;
  /** How many loads are in flight. `loading` tells of the latest alone. */
  flights = 0;
  /** A reload waits for them. */
  waiting = false;
  loading?: boolean;
  error?: EntityError;
  promise?: Promise<unknown>;
  staleAt?: number;
  /** The stamp of the last change to a record that may have moved rows between its pages. */
  shiftedAt = 0;
  /** When the last load arrived. */
  filledAt = 0;
  /** The relations that its queries have asked for, which later pages get too. */
  readonly include = new Set<string>();
  triedAt?: number;
  settledAt?: number;
  /** Records that joined or left while a load was in flight, whose reply cannot know of that. */
  readonly #moves = new Map<Entity, { stamp: number; member: boolean }>();
  readonly #isPositioned: boolean;
  #words?: string;
  serverTotal?: number;

  constructor(
    readonly query: Query,
    readonly loader: ListLoader,
  ) {
    this.#isPositioned = Object.keys(query.params).some((name) => POSITION.test(name));
  }

  get total(): number | undefined {
    const hidden = Math.max(this.rows.length - this.array.length, 0);
    const total = this.serverTotal && this.serverTotal - hidden;
    return this.hasMore || !this.stamp ? total : Math.max(total ?? 0, this.array.length);
  }

  /** The app asked for one page among others, so any record that comes or goes may move its rows. */
  get isWindow(): boolean {
    return this.#isPositioned || (!this.hasMore && (this.serverTotal ?? 0) > this.rows.length);
  }

  /** Whether the params name one of these fields. */
  asksAbout(fields: string[]): boolean {
    const asked = (this.#words ??= namesIn(this.query.params).map(wordsOf).join());
    return fields.some((field) => asked.includes(wordsOf(field).replace(/(?<=._)ids?_$/, '')));
  }

  /** Whether a pushed record lacks fields that a row has, or in an empty list that its class has defaults for. */
  knowsMoreThan(entity: Entity): boolean {
    const { seen, pushed, base } = stateOf(entity);
    if (seen || !pushed || this.rows.includes(entity)) return false;
    const [row] = this.rows;
    return row
      ? Object.keys(stateOf(row).base).some((key) => !Object.hasOwn(base, key))
      : schemaOf(entity).layout(base).missing.length > 0;
  }

  ready = () => this.loader.ready(this);
  more = () => this.loader.more(this);
  reload = () => this.loader.reload(this);

  fill(rows: Entity[], stamp: number, total: number | undefined): void {
    // Keys hash much faster than objects do.
    const keys = new Set<unknown>();
    let members = rows.filter((row) => keys.size < keys.add(stateOf(row).key ?? row).size);
    const answered = members.length;
    for (const [entity, move] of this.#moves) {
      if (move.stamp < stamp) this.#moves.delete(entity);
      else if (!move.member) members = members.filter((row) => row !== entity);
      else if (!members.includes(entity)) members.push(entity);
    }
    this.rows = members;
    this.stamp = stamp;
    this.serverTotal = total === undefined ? total : total + members.length - answered;
    this.render();
  }

  /** Puts a record in the list or takes it out, and says whether that changed anything. */
  place(entity: Entity, member: boolean, stamp: number): boolean {
    if (this.flights) this.#moves.set(entity, { stamp, member });
    const index = this.rows.indexOf(entity);
    if (!this.stamp || index >= 0 === member) return false;
    if (this.serverTotal !== undefined) this.serverTotal += member ? 1 : -1;
    if (member) {
      this.rows.push(entity);
      // The app may have put a new record in the array itself.
      if (isListed(entity) && !this.array.includes(entity)) this.array.push(entity);
    } else {
      this.rows.splice(index, 1);
      const shownAt = this.array.indexOf(entity);
      if (shownAt >= 0) this.array.splice(shownAt, 1);
      else this.render();
    }
    return true;
  }

  replace(old: Entity, entity: Entity): void {
    if (!this.rows.includes(old)) return;
    if (this.serverTotal && this.rows.includes(entity)) this.serverTotal--;
    this.rows = [...new Set(this.rows.map((row) => (row === old ? entity : row)))];
    this.render();
  }

  render(): void {
    show(this.array, this.rows);
  }

  reset(): void {
    this.#moves.clear();
    this.fill([], 0, undefined);
    Object.assign(this, {
      pages: 0,
      depth: 1,
      waiting: false,
      next: undefined,
      hasMore: false,
      loading: false,
      error: undefined,
      promise: undefined,
    });
  }
}
