import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import type { SharedRequests } from '../../http/shared-requests.js';
import type { Arrived, Change, Follower } from '../../pool/changes.js';

/** Keeps new callers from joining a request in flight once its answer may have changed. */
export class Sharing implements Follower {
  constructor(private readonly requests: SharedRequests) {}

  follow(change: Change): void {
    switch (change.type) {
      case 'arrived':
        if (tellsOfAChange(change)) this.outdate(change.entity);
        return;
      case 'write':
        if (change.step === 'sent' || change.step === 'returned') this.outdate(change.entity);
        return;
      case 'saved':
      case 'deleted':
      case 'forgotten':
        return this.outdate(change.entity);
      case 'invalidated':
        return this.requests.outdate(change.key);
      case 'disturbed':
        return this.requests.outdate();
      case 'cleared':
        return this.requests.abortAll();
    }
  }

  private outdate(entity: Entity): void {
    const { key, token } = stateOf(entity).life;
    this.requests.outdate(key ?? token);
  }
}

/** A write may have changed all that its reply holds. A push tells of its own record, and a read of none. */
function tellsOfAChange({ arrival: { source, embedded } }: Arrived): boolean {
  return source === 'write' || (!embedded && (source === 'push' || source === 'app'));
}
