import type { Clock } from '../core/clock.js';
import { hasCode, type EntityError } from '../core/errors.js';

/** How the loading of a record or a list stands. The members are for reading. Only the methods here change them. */
export class LoadStatus {
  loading = false;
  /** The latest load. */
  promise: Promise<unknown> | undefined = undefined;
  /** What `$error` shows: why the last load failed, or the last write. */
  error: EntityError | undefined = undefined;
  /** Why the last load failed. */
  loadError: EntityError | undefined = undefined;
  /** The stamp of the last invalidation. Data from before it is stale. */
  staleAt = 0;
  /** The stamp of the last load that `one` or `list` began, or that failed. A template must not repeat it. */
  triedAt = 0;
  /** The time at which the last load ended. */
  settledAt = 0;

  /** Shows a load that began at `stamp`. Of several loads at once, the latest decides. */
  track<T>(promise: Promise<T>, clock: Clock, stamp = 0): Promise<T> {
    const settle = (error?: EntityError) => {
      if (this.promise !== promise) return;
      this.loading = false;
      this.settledAt = clock.time();
      if (hasCode(error, 'cancelled')) return;
      this.error = this.loadError = error;
      if (error) this.triedAt = stamp;
    };
    this.loading = true;
    this.promise = promise;
    promise.then(() => settle(), settle);
    return promise;
  }

  /** The latest load or, where there has been none, the promise that `create` makes. */
  latest(create: () => Promise<unknown>): Promise<unknown> {
    return (this.promise ??= create());
  }

  /** Whole data from after a failed load ends that failure. */
  recover(stamp: number): void {
    if (!this.loadError || stamp <= this.triedAt) return;
    if (this.error === this.loadError) this.error = undefined;
    this.loadError = undefined;
  }

  showError(error: EntityError | undefined): void {
    this.error = error;
  }

  markStale(stamp: number): void {
    this.staleAt = stamp;
  }

  markTried(stamp: number): void {
    this.triedAt = stamp;
  }

  /** Disowns the load under way, and its error. */
  reset(): void {
    this.loading = false;
    this.promise = this.error = undefined;
  }
}
