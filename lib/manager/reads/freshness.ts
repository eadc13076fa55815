import type { Clock } from '../../core/clock.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import type { Change, Follower } from '../../pool/changes.js';
import type { LoadStatus } from '../../record/load-status.js';

interface FreshnessNeeds {
  clock: Clock;
  maxAge: number;
  isReading(): boolean;
}

/** However small `maxAge` is, a template waits this long after one load before it begins the next. */
const LEAST_AGE = 1000;
/** After this many clears in a row that aborted loads, templates pause too. */
const MOST_ABORTIVE_CLEARS = 2;

/** Decides when what a manager holds is stale, and must be asked for again. */
export class Freshness implements Follower {
  /** The stamp of the last time that everything was invalidated or cleared. */
  invalidatedAt = 0;
  /** Something is known to have changed on the server, so even a first read cannot trust the browser's cache. */
  hasSeenChange = false;
  /**
   * How often in a row `clear` has aborted loads before any data came. An app that logs out on a 401 would
   * otherwise have its templates ask again without pause.
   */
  private abortiveClears = 0;
  private clearedAt = 0;

  constructor(private readonly needs: FreshnessNeeds) {}

  /** Data of this record or list that was asked for up to this stamp is stale. */
  staleAt(status: Readonly<LoadStatus> | undefined): number {
    return Math.max(this.invalidatedAt, status?.staleAt ?? 0);
  }

  /** The record is whole, and has not been invalidated since. */
  isFresh(entity: Entity): boolean {
    const { server, status } = stateOf(entity);
    return server.wholeStamp > this.staleAt(status);
  }

  /** Whether data that was asked for at this time is older than `maxAge`. */
  isExpired(time: number): boolean {
    const { clock, maxAge } = this.needs;
    return maxAge < Infinity && clock.time() - time >= maxAge;
  }

  /**
   * Whether `one` or `list` should now load what was last asked for at `stamp` and `time`. It says so once, since a
   * template asks each time that it is drawn.
   */
  claimLoad(status: Readonly<LoadStatus>, stamp: number, time: number): boolean {
    const { clock, maxAge } = this.needs;
    const { triedAt, settledAt, loading, loadError } = status;
    if (this.abortiveClears > MOST_ABORTIVE_CLEARS && clock.time() < this.clearedAt + LEAST_AGE) return false;

    const staleAt = this.staleAt(status);
    const isUntried = stamp <= staleAt && (!triedAt || triedAt < staleAt);
    const hasRested = () => clock.time() >= settledAt + Math.max(maxAge, LEAST_AGE);
    const isOld = stamp > 0 && !loading && !loadError && this.isExpired(time) && hasRested();
    if (!isUntried && !isOld) return false;
    status.markTried(clock.tick());
    return true;
  }

  /** Makes all that was asked for up to `stamp` stale. */
  invalidateUpTo(stamp: number): void {
    this.invalidatedAt = Math.max(this.invalidatedAt, stamp);
  }

  /** Any data ends a run of abortive clears. */
  get followsQueryRows(): boolean {
    return this.abortiveClears > 0;
  }

  follow(change: Change): void {
    const { clock, isReading } = this.needs;
    this.hasSeenChange ||= tellsOfTheServer(change);
    switch (change.type) {
      case 'arrived':
        if (!change.before) this.abortiveClears = 0;
        return;
      case 'saved':
        if (change.isCreation) this.abortiveClears = 0;
        return;
      case 'invalidated':
        if (change.key === undefined) this.invalidateUpTo(clock.tick());
        else if (change.entity) stateOf(change.entity).ensureStatus().markStale(clock.tick());
        return;
      case 'cleared':
        this.abortiveClears = isReading() ? this.abortiveClears + 1 : 0;
        this.clearedAt = clock.time();
        return this.invalidateUpTo(clock.tick());
    }
  }
}

const tellsOfTheServer = (change: Change): boolean =>
  change.type === 'arrived'
    ? change.arrival.source === 'push'
    : ['write', 'deleted', 'disturbed', 'invalidated', 'cleared'].includes(change.type);
