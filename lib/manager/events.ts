import type { Announcer } from '../core/announcer.js';
import type { Emitter } from '../core/emitter.js';
import { stateOf } from '../entity/drafts.js';
import type { Entity } from '../entity/entity.js';
import type { Change, Follower } from '../pool/changes.js';

/** What a manager tells its listeners when the server has confirmed something. */
export interface EntityEvent<T> {
  /** The record has entered the pool, its server data has changed, or it has left. */
  type: 'add' | 'change' | 'remove';
  /** The shared object. */
  entity: T;
}

/** The event that a change to one record is, if it is one. */
export function eventTypeOf(change: Change): EntityEvent<Entity>['type'] | undefined {
  switch (change.type) {
    case 'arrived':
      if (!change.isNews) return undefined;
      return change.before ? 'change' : 'add';
    case 'saved':
      return change.isCreation ? 'add' : 'change';
    case 'deleted':
      return change.isNews ? 'remove' : undefined;
    case 'replaced':
      return stateOf(change.entity).server.hasData ? 'remove' : undefined;
    case 'forgotten':
      return 'remove';
    default:
      return undefined;
  }
}

/** Tells a manager's listeners of the changes that are events. */
export class Events implements Follower {
  constructor(
    private readonly listeners: Emitter<EntityEvent<Entity>>,
    private readonly announcer: Announcer,
  ) {}

  get followsQueryRows(): boolean {
    return this.listeners.active;
  }

  follow(change: Change): void {
    if (!this.listeners.active) return;
    const type = eventTypeOf(change);
    if (type) this.announce(type, change.entity!);
    if (change.type !== 'cleared') return;
    for (const entity of change.entities) this.announce('remove', entity);
  }

  private announce(type: EntityEvent<Entity>['type'], entity: Entity): void {
    this.announcer.announce(this.listeners, { type, entity });
  }
}
