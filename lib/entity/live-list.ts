import type { EntityError } from '../core/errors.js';
import { defineOwn, type Wire } from '../core/json.js';
import type { Envelope } from '../http/envelope.js';
import type { LoadStatus } from '../record/load-status.js';
import { peekFullState } from '../record/state.js';
import type { Schema } from '../schema/schema.js';

/**
 * A real array that the library keeps up to date.
 *
 * @example
 * ```html
 * <li ng-repeat="book in $ctrl.books">{{book.name}}</li>
 * <button ng-if="$ctrl.books.$hasMore" ng-click="$ctrl.books.$more()">More</button>
 * ```
 */
export interface LiveList<T> extends Array<T> {
  /** A load is under way. */
  readonly $loading: boolean;
  /** Why the last load failed. */
  readonly $error: EntityError | undefined;
  /** The latest load. */
  readonly $promise: Promise<LiveList<T>>;
  /** How many records the server has, where that is known. */
  readonly $total: number | undefined;
  /** The server has a page beyond those that are here. */
  readonly $hasMore: boolean;
  /** What the last page's reply held beside its rows, such as `{ meta: { sum: 120 } }`. */
  readonly $meta: Wire | undefined;
  /** A header of the last page's reply. */
  $headers(name: string): string | null;
  /** Adds the next page. */
  $more(): Promise<LiveList<T>>;
  /** Asks the server again, for as many pages as the list shows. */
  $reload(): Promise<LiveList<T>>;
}

/** What stands behind a live list. */
export interface ListSource<T> {
  /** The schema of its rows, which leads to their manager. */
  readonly schema: Schema;
  readonly status: Readonly<LoadStatus>;
  readonly total?: number;
  readonly hasMore?: boolean;
  readonly envelope?: Envelope;
  /** Takes in what the app has done to the array, where that is an edit. */
  refresh?(): unknown;
  /** A promise of the list as it is. */
  ready(): Promise<LiveList<T>>;
  more(): Promise<LiveList<T>>;
  reload(): Promise<LiveList<T>>;
}

const sources = new WeakMap<object, ListSource<unknown>>();

/** Nothing for a value that is no live list. */
export const sourceOf = (value: unknown): ListSource<unknown> | undefined => sources.get(value as object);

const getter = (read: (source: ListSource<unknown>) => unknown): PropertyDescriptor => ({
  get() {
    return read(sources.get(this)!);
  },
});

/** All lists share these. An engine keeps the first getter of a name for ever, with all that it closes over. */
const STATUS: PropertyDescriptorMap = {
  // Keeps Vue from wrapping the list in a proxy, which has no source.
  __v_skip: { value: true },
  $loading: getter((source) => source.status.loading),
  $error: getter((source) => source.status.error),
  $promise: getter((source) => source.status.latest(() => source.ready())),
  $total: getter((source) => source.total),
  $hasMore: getter((source) => !!source.hasMore),
  $meta: {
    ...getter((source) => source.envelope?.meta),
    // An app that keeps a `$meta` of its own on a list replaces the library's.
    configurable: true,
    set(value) {
      defineOwn(this, '$meta', value);
    },
  },
};

export function createLiveList<T>(source: ListSource<T>): LiveList<T> {
  const list = Object.defineProperties([] as T[], {
    ...STATUS,
    $more: { value: () => source.more() },
    $reload: { value: () => source.reload() },
    $headers: { value: (name: string) => source.envelope?.headers(name) ?? null, writable: true },
  });
  sources.set(list, source);
  return list as LiveList<T>;
}

/** Lists show a record unless it is deleted, or its delete asked that they keep it. */
export function isListed(entity: object): boolean {
  const state = peekFullState(entity);
  return !state?.isGone || !!state.writes?.keptInLists;
}

/** Makes `array` show the rows that are not deleted, and says whether that changed it. */
export function show<T extends object>(array: T[], rows: readonly T[]): boolean {
  let length = 0;
  let changed = false;
  for (const row of rows) {
    if (!isListed(row)) continue;
    changed ||= array[length] !== row;
    array[length++] = row;
  }
  changed ||= array.length !== length;
  array.length = length;
  return changed;
}
