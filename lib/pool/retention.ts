import type { Key } from '../core/ids.js';
import { isDirty } from '../entity/dirty.js';
import { stateOf } from '../entity/drafts.js';
import type { Entity } from '../entity/entity.js';
import type { IdentityMap } from './identity-map.js';

/** How many records one task looks at, so that releasing never blocks the page. */
const SLICE = 2000;

/**
 * Bounds a pool's memory. Past `limit` the oldest idle records are released: the identity map holds them weakly, so
 * they keep their identity for as long as the app holds them, and no longer.
 */
export class Retention {
  /** How many records the release under way may still look at. Edited ones stay, so it must end somewhere. */
  private unexamined = 0;

  constructor(
    private readonly records: IdentityMap<Entity>,
    private readonly limit: number,
  ) {}

  hold(key: Key, entity: Entity): void {
    this.records.set(key, entity);
    if (this.records.held <= this.limit) return;
    // Looking for edits takes time, and nothing can be collected before this task ends anyway.
    if (!this.unexamined) setTimeout(() => this.release());
    this.unexamined = this.records.held;
  }

  /** Holds a pooled record strongly again. */
  keep(entity: Entity): void {
    const { key } = stateOf(entity).life;
    if (key !== undefined && this.records.get(key) === entity) this.hold(key, entity);
  }

  /** A list is letting go of these. Any that were edited after their release must not go with it. */
  keepEdited(entities: readonly Entity[], staying: readonly Entity[] = []): void {
    if (!this.records.hasWeak) return;
    const released = entities.filter((entity) => this.records.isWeak(stateOf(entity).life.key!));
    if (!released.length) return;
    const safe = new Set(staying);
    const examineSlice = () => {
      for (const entity of released.splice(-SLICE)) {
        if (!safe.has(entity) && !isIdle(entity)) this.keep(entity);
      }
      if (released.length) setTimeout(examineSlice);
    };
    examineSlice();
  }

  /** One slice of the work. A larger excess gets larger slices, so that loading cannot outrun it. */
  private release(): void {
    const excess = this.records.held - this.limit;
    const count = Math.min(excess, Math.max(SLICE, Math.floor(excess / 4)));
    this.unexamined = count > 0 ? Math.max(this.unexamined - count, 0) : 0;
    this.records.trim(count, isIdle);
    if (this.unexamined) setTimeout(() => this.release());
  }
}

function isIdle(entity: Entity): boolean {
  const state = stateOf(entity);
  if (state.isSaving || state.isQueued || state.status?.loading) return false;
  try {
    return !isDirty(entity);
  } catch {
    // A value that cannot be written is certainly not the server's.
    return false;
  }
}
