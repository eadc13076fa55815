import type { Entity } from '../../entity/entity.js';
import { IdentityMap } from '../identity-map.js';
import { QueryList, type ListLoader } from './query-list.js';
import type { Query } from './query.js';

/** A list counts as at least this many records, so that empty ones are bounded too. */
const LEAST_WEIGHT = 50;
/** This many of the latest lists are held whatever their size. A template may use a list without holding it. */
const ALWAYS_HELD = 2;

interface ListCacheNeeds {
  retain: number;
  /** Hears of records that a list no longer keeps from being released. */
  onLetGo(entities: readonly Entity[]): void;
}

/** A manager's lists: one for each query, for as long as it is recent or the app holds it. */
export class ListCache {
  private readonly lists = new IdentityMap<QueryList, string>();
  /** The lists that are held strongly, from the least to the most recently used. */
  private readonly held = new Set<QueryList>();
  private isTrimDue = false;

  constructor(private readonly needs: ListCacheNeeds) {}

  use(query: Query, loader: ListLoader): QueryList {
    const list = this.lists.get(query.key) ?? new QueryList(query, loader);
    const wasHeld = this.held.delete(list);
    this.held.add(list);
    if (!wasHeld) {
      this.lists.set(query.key, list);
      this.trimSoon();
    }
    return list;
  }

  recent(count: number): QueryList[] {
    return [...this.held].slice(-count);
  }

  all(): readonly QueryList[] {
    return this.lists.values();
  }

  /** The work waits for a later task, since a template may use every list again in this one. */
  trimSoon(): void {
    if (this.isTrimDue || this.held.size <= ALWAYS_HELD) return;
    this.isTrimDue = true;
    setTimeout(() => this.trim());
  }

  /** A list holds its records, so the lists that are held must together fit `retain` too. */
  private trim(): void {
    const { held, lists, needs } = this;
    const weigh = (list: QueryList) => Math.max(list.rows.length, LEAST_WEIGHT);
    this.isTrimDue = false;

    let weight = 0;
    for (const list of held) weight += weigh(list);
    for (const list of held) {
      if (weight <= needs.retain || held.size <= ALWAYS_HELD) break;
      weight -= weigh(list);
      held.delete(list);
      needs.onLetGo(list.rows);
    }
    if (lists.held > held.size) lists.trim(lists.held, (list) => !held.has(list));
  }
}
