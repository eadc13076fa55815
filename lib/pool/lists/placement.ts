import type { Clock } from '../../core/clock.js';
import { changedKeys } from '../../core/json.js';
import type { Arrival } from '../../entity/arrival.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import { schemaOf } from '../../schema/schema.js';
import type { Arrived, Change, ChangeFeed, Deleted, Follower, Saved, WriteStep } from '../changes.js';
import type { ListCache } from './list-cache.js';
import { membershipOf, type MembershipNeeds } from './membership.js';
import type { QueryList } from './query-list.js';

interface PlacementNeeds extends MembershipNeeds {
  lists: Pick<ListCache, 'all'>;
  changes: Pick<ChangeFeed, 'publish'>;
  clock: Clock;
  /** Loads a record, and calls back if that has made it whole. */
  whenWhole(entity: Entity, then: () => void): void;
  /** Hears of records that a list no longer keeps from being released. */
  onLetGo(entities: readonly Entity[]): void;
}

/**
 * What has become of a record: it has just been `created`; it was `unknown` to the pool, and so may be new or may
 * have been on the server all along; or these wire fields of it have changed.
 */
type News = 'created' | 'unknown' | readonly string[];

/** Keeps a manager's lists in step with its records. Where only the server can tell, it marks a list stale. */
export class Placement implements Follower {
  constructor(private readonly needs: PlacementNeeds) {}

  follow(change: Change): void {
    const { lists } = this.needs;
    switch (change.type) {
      case 'arrived':
        return movesNoRows(change.arrival) ? undefined : this.followArrival(change);
      case 'saved':
        return this.followSave(change);
      case 'deleted':
        return this.followDeletion(change);
      case 'write':
        return this.followQueue(change);
      case 'forgotten':
        return this.remove(change.entity);
      case 'replaced':
        return this.replace(change.entity, change.by);
      case 'visibility':
        return this.showOrHide(change.entity);
      case 'disturbed':
        return this.markShifted();
      case 'cleared':
        return lists.all().forEach((list) => list.reset());
    }
  }

  /** A record may have been turned away for want of a field, which the list's own reply has now brought. */
  reconsider(list: QueryList): void {
    const belongs = (entity: Entity) => membershipOf(entity, this.needs)(list.query) === true;
    list.reconsider((entity) => !stateOf(entity).life.isDeleted && belongs(entity));
  }

  /** Shows a queued write in a list that the server has just answered without knowing of it. */
  anticipate(entity: Entity, list: QueryList): void {
    if (stateOf(entity).life.isNew) return this.place(entity, 'created', [list]);
    const { query } = list;
    const willBelong = membershipOf(entity, this.needs)(query);
    if (willBelong === undefined || willBelong === membershipOf(entity, this.needs, false)(query)) return;
    const isPaged = list.hasMore || list.isWindow;
    if (!willBelong || !isPaged) list.place(entity, willBelong, this.needs.clock.tick());
  }

  private followArrival({ entity, arrival: { source }, before, isNews, isRevival }: Arrived): void {
    const changed = before && isNews ? changedKeys(before, stateOf(entity).server.baseline) : [];
    if (source !== 'get' || isRevival) return this.place(entity, before ? changed : 'unknown');

    // To read a record moves it nowhere, but a list that filters by a field that has changed may be wrong.
    const overwritten = changed.filter((key) => Object.hasOwn(before!, key));
    if (overwritten.length) this.markStale((list) => list.asksAbout(overwritten));
  }

  private followSave({ entity, arrival, isCreation, written }: Saved): void {
    this.place(entity, isCreation ? 'created' : written);
    // An earlier attempt may have got through, so that a paged list has counted the record twice.
    if (isCreation && arrival.replayed) this.markStale((list) => list.hasMore);
  }

  private followDeletion({ entity, arrival }: Deleted): void {
    // The row stays on show, but on the server those after it have moved up.
    if (stateOf(entity).writes?.keptInLists) return this.markShifted();
    this.remove(entity, arrival.source === 'write' ? arrival.askedAt : Infinity);
  }

  /** Lists show a queued save as if it had been accepted. */
  private followQueue({ step, entity, write }: WriteStep): void {
    if (write.type === 'delete' || stateOf(entity).isGone) return;
    if (step === 'queued' || step === 'undone') this.place(entity, write.type === 'create' ? 'created' : []);
  }

  /** Moves a record into the lists that it belongs in, and out of the others. */
  private place(entity: Entity, news: News, lists = this.needs.lists.all()): void {
    const belongs = membershipOf(entity, this.needs);
    const stamp = this.needs.clock.tick();
    const { isNew } = stateOf(entity).life;
    let mustLoad = false;

    for (const list of lists) {
      const { params } = list.query;
      const isWindow = list.isWindow && !isNew;
      let isMember = belongs(list.query);
      // `matches` would go by the defaults of the fields that are missing.
      if (isMember !== undefined && lacksFieldsOfRows(entity, list)) {
        if (isWindow || list.hasMore) {
          isMember = undefined;
        } else {
          mustLoad = true;
          if (Object.keys(params).length) continue;
        }
      }

      // Only a record that was just created is sure not to be on a page that has yet to be loaded.
      const isUnsure = isMember === undefined || isWindow || (list.hasMore && news !== 'created');
      const mayMatter = () =>
        typeof news === 'string' ? isMember !== false && !isNew : list.asksAbout(news);
      if (isUnsure && mayMatter()) list.status.markStale(stamp);

      if (isMember === undefined) list.markShifted(stamp);
      else if (!isMember) this.takeOut(entity, list, stamp, isWindow ? lists : []);
      else if (!isUnsure && list.place(entity, true, stamp)) this.publish(list);
    }
    if (mustLoad) this.needs.whenWhole(entity, () => this.place(entity, []));
  }

  /** `neighbours` are the lists among which are other pages of the same query, whose rows then move up. */
  private takeOut(entity: Entity, list: QueryList, stamp: number, neighbours: readonly QueryList[]): void {
    if (!list.place(entity, false, stamp)) return;
    this.publish(list);
    if (list.hasMore) list.status.markStale(stamp);
    for (const other of neighbours) if (other.isWindow) other.status.markStale(stamp);
    this.needs.onLetGo([entity]);
    list.reloadIfSkipping();
  }

  /** Takes a record out of every list. `sentAt` is the stamp at which its delete was sent. */
  private remove(entity: Entity, sentAt = Infinity): void {
    const belongs = membershipOf(entity, this.needs);
    const stamp = this.needs.clock.tick();
    for (const list of this.needs.lists.all()) {
      const wasThere = list.place(entity, false, stamp);
      // Where the list is a page, its total has changed, and a row of the next page may have moved up.
      const isPaged = list.hasMore || list.isWindow;
      if (isPaged || (wasThere && belongs(list.query) === undefined)) list.status.markStale(stamp);
      if (!wasThere) continue;
      this.publish(list);
      list.reloadIfSkipping(sentAt);
    }
  }

  private replace(duplicate: Entity, entity: Entity): void {
    for (const list of this.needs.lists.all()) {
      list.replace(duplicate, entity);
      // A load in flight must not put it back.
      list.place(duplicate, false, this.needs.clock.tick());
    }
  }

  private markStale(test: (list: QueryList) => boolean): void {
    for (const list of this.needs.lists.all()) if (test(list)) list.status.markStale(this.needs.clock.tick());
  }

  private showOrHide(entity: Entity): void {
    for (const list of this.needs.lists.all()) list.showOrHide(entity);
  }

  private markShifted(): void {
    for (const list of this.needs.lists.all()) list.markShifted(this.needs.clock.tick());
  }

  private publish(list: QueryList): void {
    this.needs.changes.publish({ type: 'listed', list });
  }
}

/** The rows of a query or of storage come with their own list, and an embedded row tells nothing of any. */
const movesNoRows = ({ source, embedded }: Arrival) => embedded || source === 'query' || source === 'storage';

/** Whether a pushed record lacks fields that a row has or, in an empty list, that its class has defaults for. */
function lacksFieldsOfRows(entity: Entity, list: QueryList): boolean {
  const { wholeAt, pushed, baseline } = stateOf(entity).server;
  if (wholeAt || !pushed || list.rows.includes(entity)) return false;
  const [row] = list.rows;
  if (!row) return schemaOf(entity).layout(baseline).missing.length > 0;
  return Object.keys(stateOf(row).server.baseline).some((key) => !Object.hasOwn(baseline, key));
}
