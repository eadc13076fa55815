import type { Key } from '../core/ids.js';
import type { Entity } from '../entity/entity.js';

/** What is left of a deleted record, so that a reply from before `stamp` cannot bring it back. */
export interface Tombstone {
  entity: Entity;
  stamp: number;
}

/** How many deletions are remembered while no read is in flight. */
const KEPT = 1000;

export class Tombstones {
  /** The oldest first. */
  private readonly byKey = new Map<Key, Tombstone>();

  constructor(private readonly isReading: () => boolean) {}

  get(key: Key): Tombstone | undefined {
    return this.byKey.size ? this.byKey.get(key) : undefined;
  }

  add(key: Key, tombstone: Tombstone): void {
    this.byKey.delete(key);
    this.byKey.set(key, tombstone);
    if (this.isReading()) return;
    for (const oldest of this.byKey.keys()) {
      if (this.byKey.size <= KEPT) break;
      this.byKey.delete(oldest);
    }
  }

  remove(key: Key): void {
    if (this.byKey.size) this.byKey.delete(key);
  }

  clear(): void {
    this.byKey.clear();
  }
}
