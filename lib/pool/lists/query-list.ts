import { sameItems } from '../../core/collections.js';
import { quiet } from '../../core/task.js';
import type { Entity } from '../../entity/entity.js';
import { createLiveList, isListed, show, type ListSource, type LiveList } from '../../entity/live-list.js';
import type { Envelope } from '../../http/envelope.js';
import { LoadStatus } from '../../record/load-status.js';
import type { Schema } from '../../schema/schema.js';
import { peekFullState } from '../../record/state.js';
import { Demand } from './demand.js';
import { fieldTestFor, type PageAddress, type Query } from './query.js';

type Loaded = Promise<LiveList<Entity>>;

/** How a list asks the server. */
export interface ListLoader {
  readonly schema: Schema;
  ready(list: QueryList): Loaded;
  more(list: QueryList): Loaded;
  reload(list: QueryList): Loaded;
}

/** What the server has answered to a query, over all its pages so far. */
export interface Answer {
  rows: Entity[];
  /** `rows` has only those of the pages that the list does not have yet. */
  isSequel?: boolean;
  /** When its first page was asked for. */
  stamp: number;
  pages: number;
  hasMore: boolean;
  next?: PageAddress;
  total?: number;
  /** The total fell from one of its pages to the next. */
  hasShrunk?: boolean;
  envelope?: Envelope;
}

/** The server's answer to one query, and the array that shows it. Only the methods here change its members. */
export class QueryList implements ListSource<Entity> {
  readonly array = createLiveList<Entity>(this);
  readonly status: Readonly<LoadStatus> = new LoadStatus();
  readonly demand: Readonly<Demand> = new Demand();
  /** The relations that its queries have asked for, which later pages get too. */
  readonly include = new Set<string>();

  /** In the server's order, with those that an optimistic delete hides, so that they can go back. */
  rows: Entity[] = [];
  /** Those that the last load brought. */
  latestRows: Entity[] = [];
  /** When `rows` was asked for. 0 until it is loaded. */
  stamp = 0;
  /** When the last load arrived. */
  filledAt = 0;
  /** The stamp of the last change to a record that may have moved rows between its pages. */
  shiftedAt = 0;
  /** A record left on the server between two of its pages, unknown to us. */
  hasShrunk = false;
  pages = 0;
  hasMore = false;
  next: PageAddress | undefined;
  serverTotal: number | undefined;
  envelope: Envelope | undefined;

  /** Records that joined or left while a load was in flight, whose reply cannot know of that. */
  private readonly moves = new Map<Entity, { stamp: number; isMember: boolean }>();
  /** `rows` as a set. Only a list that is given further pages needs one. */
  private members: Set<Entity> | undefined;
  private fieldTest: ((fields: readonly string[]) => boolean) | undefined;

  constructor(
    readonly query: Query,
    private readonly loader: ListLoader,
  ) {}

  get schema(): Schema {
    return this.loader.schema;
  }

  get total(): number | undefined {
    const hidden = Math.max(this.rows.length - this.array.length, 0);
    const total = this.serverTotal && this.serverTotal - hidden;
    return this.hasMore || !this.stamp ? total : Math.max(total ?? 0, this.array.length);
  }

  /** It shows one page among others, so any record that comes or goes may move its rows. */
  get isWindow(): boolean {
    return this.query.picksPage || (!this.hasMore && (this.serverTotal ?? 0) > this.rows.length);
  }

  ready(): Loaded {
    return this.loader.ready(this);
  }

  more(): Loaded {
    return this.loader.more(this);
  }

  reload(): Loaded {
    return this.loader.reload(this);
  }

  /** Whether the params name one of these fields. A path may be about any. */
  asksAbout(fields: readonly string[]): boolean {
    if (this.query.path) return fields.length > 0;
    this.fieldTest ??= fieldTestFor(this.query.params);
    return this.fieldTest(fields);
  }

  has(entity: Entity | undefined): boolean {
    this.members ??= new Set(this.rows);
    return !!entity && this.members.has(entity);
  }

  /**
   * Shows an answer that has arrived at `now`, with what has joined or left since it was asked for. Says whether one
   * of its rows has left, which on the server has moved up those behind it.
   */
  fill(answer: Answer, now: number): boolean {
    const { rows, isSequel, stamp, pages, hasMore, hasShrunk, next, total, envelope } = answer;
    const answered = this.withoutRepeats(rows, isSequel);
    for (const [entity, move] of this.moves) if (move.stamp < stamp) this.moves.delete(entity);
    const staying = answered.filter((row) => !this.hasLeft(row));
    this.latestRows = staying.concat(this.joinedBeside(answered, isSequel));
    if (isSequel) this.append(this.latestRows);
    else this.setRows(this.latestRows);

    this.stamp = stamp;
    this.filledAt = now;
    this.pages = pages;
    this.hasMore = hasMore;
    this.hasShrunk = !!hasShrunk || (!!isSequel && this.hasShrunk);
    this.next = next;
    this.envelope = envelope;
    this.serverTotal = total === undefined ? undefined : total + this.latestRows.length - answered.length;
    // The server does not know of a queued write.
    const hasLeftThere = (row: Entity) => this.hasLeft(row) && !peekFullState(row)?.isQueued;
    return staying.length < answered.length && answered.some(hasLeftThere);
  }

  /** Puts a record in the list or takes it out, and says whether that changed anything. */
  place(entity: Entity, isMember: boolean, stamp: number): boolean {
    if (this.demand.loads) this.moves.set(entity, { stamp, isMember });
    const index = this.rows.indexOf(entity);
    const wasMember = index >= 0;
    if (!this.stamp || wasMember === isMember) return false;

    if (this.serverTotal !== undefined) this.serverTotal += isMember ? 1 : -1;
    if (isMember) {
      this.rows.push(entity);
      this.members?.add(entity);
      // The app may have put a new record in the array itself.
      if (isListed(entity) && !this.array.includes(entity)) this.array.push(entity);
    } else {
      this.rows.splice(index, 1);
      this.members?.delete(entity);
      const shownAt = this.array.indexOf(entity);
      if (shownAt >= 0) this.array.splice(shownAt, 1);
      else if (!peekFullState(entity)?.writes?.hidden) this.render();
    }
    return true;
  }

  replace(old: Entity, entity: Entity): void {
    if (!this.rows.includes(old)) return;
    if (this.serverTotal && this.rows.includes(entity)) this.serverTotal--;
    this.setRows([...new Set(this.rows.map((row) => (row === old ? entity : row)))]);
  }

  /** Loads it again if a row may have left between two pages, and so have moved another off the later one. */
  reloadIfSkipping(leftAfter = Infinity): void {
    if (this.pages < 2 || !(this.hasShrunk || this.filledAt > leftAfter)) return;
    this.hasShrunk = false;
    quiet(this.reload());
  }

  markShifted(stamp: number): void {
    this.shiftedAt = stamp;
  }

  /** Forgets that a record has left while a load was in flight, wherever `belongs` finds that it has not. */
  reconsider(belongs: (entity: Entity) => boolean): void {
    for (const [entity, move] of this.moves) if (!move.isMember && belongs(entity)) this.moves.delete(entity);
  }

  /** Follows a pending delete that has begun or ceased to hide a record. */
  showOrHide(entity: Entity): void {
    const shownAt = this.array.indexOf(entity);
    if (shownAt >= 0 && !isListed(entity)) this.array.splice(shownAt, 1);
    else if (shownAt < 0 && this.rows.includes(entity)) this.render();
  }

  render(): void {
    show(this.array, this.rows);
  }

  reset(): void {
    this.moves.clear();
    this.fill({ rows: [], stamp: 0, pages: 0, hasMore: false }, 0);
    this.demand.reset();
    this.status.reset();
  }

  private withoutRepeats(rows: Entity[], isSequel = false): Entity[] {
    // Most reloads give the rows that the list has.
    if (!isSequel && sameItems(rows, this.rows)) return rows;
    return Array.from(new Set(isSequel ? rows.filter((row) => !this.has(row)) : rows));
  }

  /** What is kept in lists after its delete goes with the next load, too. */
  private hasLeft(row: Entity): boolean {
    return (
      !!peekFullState(row)?.life.isDeleted || (this.moves.size > 0 && this.moves.get(row)?.isMember === false)
    );
  }

  /** The records that have joined since an answer was asked for, and that it lacks. */
  private joinedBeside(answered: Entity[], isSequel = false): Entity[] {
    const joined = [...this.moves].filter(([, move]) => move.isMember).map(([entity]) => entity);
    if (!joined.length) return joined;
    const known = new Set(answered);
    return joined.filter((entity) => !known.has(entity) && !(isSequel && this.has(entity)));
  }

  private setRows(rows: Entity[]): void {
    this.rows = rows;
    this.members = undefined;
    this.render();
  }

  /** Looks at the new rows alone, unless some are hidden or the app has rearranged the array. */
  private append(rows: Entity[]): void {
    const isInStep = sameItems(this.array, this.rows);
    for (const row of rows) {
      this.rows.push(row);
      this.members?.add(row);
      if (isListed(row)) this.array.push(row);
    }
    if (!isInStep) this.render();
  }
}
