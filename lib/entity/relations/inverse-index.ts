import { isId, keyOf, type Key } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';
import type { Entity } from '../entity.js';
import type { Owner } from '../owner.js';
import type { Relation } from './relation.js';

/**
 * The records of a pool, grouped by a foreign key. A key is a plain property, so the only way to notice an
 * assignment to it is to look: `scan` compares every key with what it was last time.
 */
export class InverseIndex {
  #keys: unknown[] = [];
  #scannedAt = -1;
  #revision = 0;
  /** Weak, or these two would keep the whole pool from being released. */
  #scanned?: WeakRef<readonly Entity[]>;
  #groups?: WeakRef<Map<Key, Entity[]>>;

  #batches = 0;

  constructor(
    readonly owner: Owner<Entity>,
    readonly relation: Relation,
  ) {
    owner.onChange(() => this.#batches++);
  }

  /** Grows with each change that needs no looking for. */
  get #known(): number {
    return this.#batches + this.relation.assigned;
  }

  /** Changes whenever the groups may have. */
  get revision(): number {
    if (this.#scannedAt !== this.#known) this.scan();
    return this.#revision;
  }

  scan(): void {
    const keys = this.#keys;
    const { key } = this.relation;
    const entities = this.owner.all();
    let at = 0;
    let changed = false;
    const see = (value: unknown) => {
      changed ||= !Object.is(keys[at], value);
      if (changed) keys[at] = value;
      at++;
    };
    for (const entity of entities) {
      const ids = (entity as Entity & Wire)[key];
      see(ids);
      if (Array.isArray(ids)) ids.forEach(see);
    }
    changed ||= at !== keys.length;
    keys.length = at;
    if (changed || this.#scanned?.deref() !== entities) {
      this.#scanned = new WeakRef(entities);
      this.#groups = undefined;
    }
    if (changed || this.#scannedAt !== this.#known) this.#revision++;
    this.#scannedAt = this.#known;
  }

  childrenOf(parent: Key | undefined): Entity[] {
    if (parent === undefined) return [];
    let groups = this.#groups?.deref();
    if (!groups) this.#groups = new WeakRef((groups = groupBy(this.owner.all(), this.relation.key)));
    return groups.get(parent) ?? [];
  }
}

function groupBy(entities: readonly Entity[], key: string): Map<Key, Entity[]> {
  const groups = new Map<Key, Entity[]>();
  const add = (id: unknown, entity: Entity) => {
    if (isId(id) && !groups.get(keyOf(id))?.push(entity)) groups.set(keyOf(id), [entity]);
  };
  for (const entity of entities) {
    const ids = (entity as Entity & Wire)[key];
    if (Array.isArray(ids)) for (const id of ids) add(id, entity);
    else add(ids, entity);
  }
  return groups;
}
