import type { HttpConfig } from '../../http/handling.js';

/** How much of a list the app wants, and the loads that are fetching it. The members are for reading. */
export class Demand {
  /** How many pages a load must fetch. No load leaves a list shorter. */
  depth = 1;
  /** How many calls of `loadAll` are waiting. Meanwhile a load fetches every page. */
  callsForAll = 0;
  /** How many loads are in flight. */
  loads = 0;
  /** The latest of them adds pages to those that are there. */
  isAppending = false;
  /** A reload is held back until that one has ended. */
  isReloadWaiting = false;
  /** The `http` option of the latest query, which later pages and reloads use too. */
  http: HttpConfig | undefined;

  loadWith(http: HttpConfig | undefined): void {
    this.http = http;
  }

  /** Whether a load that has this many pages must go on. */
  wantsMoreThan(pages: number): boolean {
    return this.callsForAll > 0 || pages < this.depth;
  }

  wantAtLeast(pages: number): void {
    this.depth = Math.max(this.depth, pages);
  }

  /** A load has failed, so the pages that it was to add are no longer wanted, unless all are. */
  settleFor(pages: number): void {
    if (this.depth !== Infinity) this.depth = Math.max(pages, 1);
  }

  beginCallForAll(): void {
    this.callsForAll++;
  }

  endCallForAll(): void {
    this.callsForAll--;
  }

  trackLoad(load: Promise<unknown>, isAppending: boolean): void {
    const end = () => this.loads--;
    this.loads++;
    this.isAppending = isAppending;
    load.then(end, end);
  }

  holdReload(isWaiting: boolean): void {
    this.isReloadWaiting = isWaiting;
  }

  reset(): void {
    this.depth = 1;
    this.isReloadWaiting = false;
  }
}
