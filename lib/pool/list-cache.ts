import { changedKeys, type Wire } from '../core/json.js';
import { quiet } from '../core/task.js';
import { stateOf } from '../model/copies.js';
import type { Entity } from '../model/entity.js';
import { IdentityMap } from './identity-map.js';
import { QueryList, type ListLoader, type Query } from './query-list.js';

/** A list counts as at least this many records, so that empty ones are bounded too. */
const LEAST_WEIGHT = 50;
/** This many of the latest lists are held whatever their size. A template may use a list without holding it. */
const ALWAYS_HELD = 2;

interface ListSettings {
  retain: number;
  tick(): number;
  /** Tells whether a record belongs in the list with some params, if known. By default its stored writes count. */
  membership(entity: Entity, withQueued?: boolean): (params: Query['params']) => boolean | undefined;
  /** Loads a record, and calls back if that made it whole. */
  loadThen(entity: Entity, then: () => void): void;
  onChange(list: QueryList): void;
  /** Hears of records that a list no longer keeps from being released. */
  onLetGo(entities: readonly Entity[]): void;
}

/** A manager's lists, and how they follow the records. */
export class ListCache {
  readonly #lists = new IdentityMap<QueryList, string>();
  /** The lists that are held strongly, from the least to the most recently used. */
  readonly #recent = new Set<QueryList>();
  #trimming = false;

  constructor(
    readonly loader: ListLoader,
    readonly settings: ListSettings,
  ) {}

  use(query: Query): QueryList {
    const list = this.#lists.get(query.key) ?? new QueryList(query, this.loader);
    const wasHeld = this.#recent.delete(list);
    this.#recent.add(list);
    if (!wasHeld) {
      this.#lists.set(query.key, list);
      this.trim();
    }
    return list;
  }

  recent(count: number): QueryList[] {
    return [...this.#recent].slice(-count);
  }

  all(): readonly QueryList[] {
    return this.#lists.values();
  }

  /** The work waits for a later task, since a template may use every list again in this one. */
  trim(): void {
    if (this.#trimming || this.#recent.size <= ALWAYS_HELD) return;
    this.#trimming = true;
    setTimeout(() => this.#release());
  }

  /** A list holds its records, so the lists that are held must together fit `retain` too. */
  #release(): void {
    this.#trimming = false;
    const weigh = (list: QueryList) => Math.max(list.rows.length, LEAST_WEIGHT);
    let weight = 0;
    for (const list of this.#recent) weight += weigh(list);
    for (const list of this.#recent) {
      if (weight <= this.settings.retain || this.#recent.size <= ALWAYS_HELD) break;
      weight -= weigh(list);
      this.#recent.delete(list);
      this.settings.onLetGo(list.rows);
    }
    if (this.#lists.held > this.#recent.size)
      this.#lists.trim(this.#lists.held, (list) => !this.#recent.has(list));
  }

  /**
   * Moves a record that was written or announced into the lists it belongs in, and out of the others.
   * One that is `unknown` to the pool may be new, or may have been on the server all along. For one that was
   * known, `how` is the wire names of the fields that have changed.
   */
  place(entity: Entity, how: 'created' | 'unknown' | string[], lists = this.all()): void {
    const { tick, membership, onChange, loadThen } = this.settings;
    const belongs = membership(entity);
    const stamp = tick();
    const { isNew } = stateOf(entity);
    let needsLoad = false;
    for (const list of lists) {
      let member = belongs(list.query.params);
      const isWindow = list.isWindow && !isNew;
      if (member !== undefined && list.knowsMoreThan(entity)) {
        // `matches` would go by the defaults of the fields that are missing.
        if (isWindow || list.hasMore) member = undefined;
        else {
          needsLoad = true;
          if (Object.keys(list.query.params).length) continue;
        }
      }
      // Only a record that was just created is sure not to be on a page that has yet to be loaded.
      const isUnsure = member === undefined || isWindow || (list.hasMore && how !== 'created');
      if (isUnsure && (typeof how === 'string' ? member !== false && !isNew : list.asksAbout(how)))
        list.staleAt = stamp;
      if (member === undefined) list.shiftedAt = stamp;
      else if (!(member && isUnsure) && list.place(entity, member, stamp)) {
        onChange(list);
        if (member) continue;
        if (list.hasMore) list.staleAt = stamp;
        if (isWindow) for (const other of lists) if (other.isWindow) other.staleAt = stamp;
        this.settings.onLetGo([entity]);
      }
    }
    if (needsLoad) loadThen(entity, () => this.place(entity, []));
  }

  /** Places a record of which news has come. `before` is the baseline that it had, if any. */
  placeAfter(entity: Entity, before: Wire | undefined): void {
    this.place(entity, before ? changedKeys(before, stateOf(entity).base) : 'unknown');
  }

  /** A read has found these fields of a record changed. */
  suspect(fields: string[]): void {
    for (const list of this.all()) if (list.asksAbout(fields)) list.staleAt = this.settings.tick();
  }

  /** Shows a stored write in a list that the server has just answered without knowing of it. */
  anticipate(entity: Entity, list: QueryList): void {
    if (stateOf(entity).isNew) return this.place(entity, 'created', [list]);
    const { tick, membership } = this.settings;
    const { params } = list.query;
    const member = membership(entity)(params);
    if (member === undefined || member === membership(entity, false)(params)) return;
    if (!member || !(list.hasMore || list.isWindow)) list.place(entity, member, tick());
  }

  /** `since` is the stamp at which the delete was sent. */
  remove(entity: Entity, since = Infinity): void {
    const { tick, membership, onChange } = this.settings;
    const belongs = membership(entity);
    const stamp = tick();
    for (const list of this.all()) {
      const wasThere = list.place(entity, false, stamp);
      // Where the list is a page, its total has changed, and a row of the next page may have moved up.
      if (list.hasMore || list.isWindow || (wasThere && belongs(list.query.params) === undefined))
        list.staleAt = stamp;
      if (wasThere) onChange(list);
      // The delete may have fallen between two of its pages.
      if (wasThere && list.pages > 1 && list.filledAt > since) quiet(list.reload());
    }
  }
}
