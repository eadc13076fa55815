import { fail } from '../core/errors.js';
import type { Key, RecordId } from '../core/ids.js';
import { stateOf } from '../entity/drafts.js';
import type { Entity } from '../entity/entity.js';
import type { Host } from '../http/host.js';
import type { ChangeFeed } from '../pool/changes.js';
import { isPresent, type Pool } from '../pool/pool.js';

interface UpkeepNeeds {
  host: Pick<Host, 'renderSoon'>;
  pool: Pool;
  changes: Pick<ChangeFeed, 'publish'>;
}

/** The calls that look into a pool or tidy it, and ask the server nothing. */
export class Upkeep {
  constructor(private readonly needs: UpkeepNeeds) {}

  peek(id: RecordId): Entity | undefined {
    const { pool } = this.needs;
    const entity = pool.get(this.keyOf(id));
    if (!entity || !isPresent(entity)) return undefined;
    pool.retention.keep(entity);
    return entity;
  }

  peekAll(): Entity[] {
    return this.needs.pool.all().filter(isPresent);
  }

  invalidate(id?: RecordId): void {
    const { pool, changes } = this.needs;
    const key = id === undefined ? undefined : this.keyOf(id);
    changes.publish({ type: 'invalidated', key, entity: key === undefined ? undefined : pool.get(key) });
  }

  forget(id: RecordId): void {
    const { pool, changes } = this.needs;
    const entity = pool.get(this.keyOf(id));
    if (!entity) return;
    const { isSaving, isQueued } = stateOf(entity);
    if (isSaving || isQueued) {
      fail('conflict', `This ${entity.constructor.name} has a write under way. Forget it later.`);
    }
    pool.drop(entity);
    changes.publish({ type: 'forgotten', entity });
  }

  clear(): void {
    const { pool, changes, host } = this.needs;
    const entities = this.peekAll();
    pool.clear();
    changes.publish({ type: 'cleared', entities });
    host.renderSoon();
  }

  private keyOf(id: RecordId): Key {
    const { shape } = this.needs.pool;
    return shape.keyOf(shape.check(id));
  }
}
