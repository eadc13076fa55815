import type { Announcer } from '../core/announcer.js';
import type { Stop } from '../core/emitter.js';
import type { Key, RecordId } from '../core/ids.js';
import type { Wire } from '../core/json.js';
import type { Arrival, Row } from '../entity/arrival.js';
import type { Entity } from '../entity/entity.js';
import type { QueryList } from './lists/query-list.js';

/** A row has been merged into its record. */
export interface Arrived {
  type: 'arrived';
  entity: Entity;
  arrival: Arrival;
  row: Row;
  /** The baseline that the record had, if it had any data. */
  before: Wire | undefined;
  /** The row told something that was not known. */
  isNews: boolean;
  /** Its id had a tombstone, so this is a new record with an old id. */
  isRevival: boolean;
}

/** The server has accepted a save of this record. */
export interface Saved {
  type: 'saved';
  entity: Entity;
  arrival: Arrival;
  isCreation: boolean;
  /** The wire names of the fields that the save or its reply changed. */
  written: string[];
  /** The id that it had, where the save changed it. */
  formerId: RecordId | undefined;
}

/** The server no longer has this record. */
export interface Deleted {
  type: 'deleted';
  entity: Entity;
  arrival: Arrival;
  /** The app knew of the record, and did not know that it was gone. */
  isNews: boolean;
}

/** One of a record's writes has taken a step. */
export interface WriteStep {
  type: 'write';
  /** `returned` follows `sent` whatever the result. A queued write ends as `settled`, `withdrawn` or `undone`. */
  step: 'sent' | 'returned' | 'queued' | 'refused' | 'settled' | 'withdrawn' | 'undone';
  entity: Entity;
  write: { key: string; type: 'create' | 'update' | 'delete' };
}

/** Something that has happened in a pool. */
export type Change =
  | Arrived
  | Saved
  | Deleted
  | WriteStep
  /** What has arrived cannot be put in order with what was known. Only the server can tell how the record stands. */
  | { type: 'doubted'; entity: Entity; mayBeDeleted?: boolean }
  /** Two objects have turned out to be one record, and `entity` has given way. */
  | { type: 'replaced'; entity: Entity; by: Entity }
  /** The app has edited a record through the library. A plain assignment cannot be seen. */
  | { type: 'edited'; entity: Entity }
  /** A pending delete has begun or ceased to hide a record. */
  | { type: 'visibility'; entity: Entity }
  /** An upload has got further. */
  | { type: 'progressed'; entity: Entity }
  | { type: 'forgotten'; entity: Entity }
  /** The app has declared the record under `key` stale or, without a key, everything. */
  | { type: 'invalidated'; key?: Key; entity?: Entity }
  /** Anything may have changed on the server, as through a custom write, so no answer under way can be shared. */
  | { type: 'disturbed'; entity?: undefined }
  /** A list has other rows. */
  | { type: 'listed'; list: QueryList; entity?: undefined }
  /** The pool has been emptied of these. */
  | { type: 'cleared'; entities: readonly Entity[]; entity?: undefined };

/** A part that reacts to changes, one by one. */
export interface Follower {
  /** The rows of a query's reply may be thousands, so their `arrived` goes only to a part that asks for it. */
  readonly followsQueryRows?: boolean;
  follow(change: Change): void;
}

/** A part that takes each batch whole. */
interface Subscriber extends Pick<Follower, 'followsQueryRows'> {
  hear(changes: readonly Change[]): void;
}

const isQueryRow = (change: Change) => change.type === 'arrived' && change.arrival.source === 'query';

/**
 * The one way out of a pool. Whatever changes it publishes a batch here, and whatever depends on it subscribes.
 * Subscribers run at once, in the order in which they subscribed. The app's own listeners run after all of them.
 */
export class ChangeFeed {
  private subscribers: readonly Subscriber[] = [];

  constructor(private readonly announcer: Announcer) {}

  /** Whether any part wants to hear of a query's rows. If none does, there is no need to publish them. */
  get followsQueryRows(): boolean {
    return this.subscribers.some((subscriber) => subscriber.followsQueryRows);
  }

  /** Gives the listener every batch, with the rows of queries. */
  subscribe(listener: (changes: readonly Change[]) => void): Stop {
    return this.add({ followsQueryRows: true, hear: listener });
  }

  addFollower(follower: Follower): Stop {
    return this.add({
      get followsQueryRows() {
        return follower.followsQueryRows;
      },
      hear: (changes) => changes.forEach((change) => follower.follow(change)),
    });
  }

  publish(change: Change): void {
    this.publishAll([change]);
  }

  publishAll(changes: readonly Change[]): void {
    const withoutQueryRows = changes.filter((change) => !isQueryRow(change));
    this.atOnce(() => {
      for (const subscriber of this.subscribers) {
        subscriber.hear(subscriber.followsQueryRows ? changes : withoutQueryRows);
      }
    });
  }

  /** Runs several steps before any of the app's listeners hears of them. */
  atOnce<T>(steps: () => T): T {
    return this.announcer.atOnce(steps);
  }

  private add(subscriber: Subscriber): Stop {
    this.subscribers = [...this.subscribers, subscriber];
    return () => {
      this.subscribers = this.subscribers.filter((each) => each !== subscriber);
    };
  }
}
