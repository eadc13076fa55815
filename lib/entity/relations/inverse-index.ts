import { getOrCreate, sameItems } from '../../core/collections.js';
import { isId, keyOf, type Key } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';
import type { Lifecycle } from '../../record/lifecycle.js';
import { stateOf } from '../drafts.js';
import type { Entity } from '../entity.js';
import type { Owner } from '../owner.js';

type Child = Entity & Wire;

/** Where one child is filed. */
interface Filing {
  /** Tells the child from another that has since got its id, without holding it. */
  life: Readonly<Lifecycle>;
  /** Its foreign key when it was filed: an id, or a copy of an array of them. */
  ids: unknown;
}

/** Each child beside its filing, so that a look is one pass over two arrays. */
interface Roll {
  children: Child[];
  filings: Filing[];
}

/** The index is built anew when it has gained as many children as it was built with, and this many more. */
const SPARE_ROOM = 1000;

/**
 * The records of a pool, grouped by a foreign key. It follows the pool's changes, each in constant time. It holds ids
 * and no records, so that the pool can release them. A group may therefore name more children than it has, never fewer.
 */
export class InverseIndex {
  /** Grows whenever some list may have other members. */
  revision = 0;
  /** By the parent's key, the keys of its children. */
  private readonly groups = new Map<Key, Set<Key>>();
  /** By the child's key. */
  private readonly filings = new Map<Key, Filing>();
  /** Until it is built, on first need, the index is empty and changes cost nothing. */
  private isBuilt = false;
  /** How many more children may be filed. */
  private room = 0;
  /** Weak, or it would keep the whole pool from being released. */
  private roll: WeakRef<Roll> | undefined;

  constructor(
    private readonly owner: Owner<Entity>,
    /** The children's property that holds the foreign key. */
    private readonly key: string,
  ) {
    owner.onChange((changes) => {
      this.revision++;
      for (const { type, entity } of changes) {
        if (type === 'cleared') this.clear();
        else if (entity) this.file(entity);
      }
    });
  }

  childrenOf(parent: Key): Entity[] {
    if (!this.isBuilt) this.build();
    return [...(this.groups.get(parent) ?? [])].flatMap((child) => this.owner.find(child) ?? []);
  }

  /** Finds plain assignments such as `book.authorId = 2`, which tell nobody, by reading the key of every child. */
  look(): void {
    const { key } = this;
    const { children, filings } = this.isBuilt ? (this.roll?.deref() ?? this.callRoll()) : this.build();
    for (let index = 0; index < children.length; index++) {
      if (!isSame(children[index]![key], filings[index]!.ids)) this.file(children[index]!);
    }
  }

  /** Puts a child in the groups that its key names now, or takes it out of all if it has left the pool. */
  file(child: Entity): void {
    if (!this.isBuilt) return;
    this.update(child as Child, this.roll?.deref());
    // Released records leave their ids behind, and starting again is what bounds them.
    if (this.room < 0) this.clear();
  }

  /** Returns the child's filing. A new one is added to `roll`. */
  private update(child: Child, roll?: Roll): Filing | undefined {
    const name = nameOf(child);
    if (name === undefined) return undefined;
    const { life } = stateOf(child);
    const isPooled = !life.isDeleted && !life.isDropped;
    let filing = this.filings.get(name);

    if (filing?.life !== life) {
      if (!isPooled) return undefined;
      filing = { life, ids: filing?.ids };
      this.filings.set(name, filing);
      this.room--;
      if (roll) enrol(roll, child, filing);
    }
    this.move(name, filing, isPooled ? child[this.key] : undefined);
    return filing;
  }

  private move(child: Key, filing: Filing, ids: unknown): void {
    if (isSame(ids, filing.ids)) return;
    for (const parent of parentsIn(filing.ids)) {
      const group = this.groups.get(parent);
      if (group?.delete(child) && !group.size) this.groups.delete(parent);
    }
    for (const parent of parentsIn(ids)) getOrCreate(this.groups, parent, () => new Set<Key>()).add(child);
    filing.ids = Array.isArray(ids) ? ids.slice() : ids;
    this.revision++;
  }

  private build(): Roll {
    const roll = this.callRoll();
    this.isBuilt = true;
    this.room = this.filings.size + SPARE_ROOM;
    return roll;
  }

  /** Files every record of the pool. The roll is made again whenever the garbage collector has taken it. */
  private callRoll(): Roll {
    const roll: Roll = { children: [], filings: [] };
    for (const child of this.owner.all() as Child[]) {
      const filing = this.update(child);
      if (filing) enrol(roll, child, filing);
    }
    this.roll = new WeakRef(roll);
    return roll;
  }

  private clear(): void {
    this.groups.clear();
    this.filings.clear();
    this.isBuilt = false;
    this.roll = undefined;
  }
}

function enrol(roll: Roll, child: Child, filing: Filing): void {
  roll.children.push(child);
  roll.filings.push(filing);
}

/** What the pool finds a record by. A draft has no such name, nor has a new record until its create is queued. */
function nameOf(child: Entity): Key | undefined {
  const { life, isQueued } = stateOf(child);
  return life.key ?? (isQueued ? life.token : undefined);
}

/** The keys of the records that a foreign key names. */
export function parentsIn(ids: unknown): Key[] {
  if (Array.isArray(ids)) return ids.filter(isId).map(keyOf);
  return isId(ids) ? [keyOf(ids)] : [];
}

const isSame = (ids: unknown, filed: unknown): boolean =>
  Object.is(ids, filed) || (Array.isArray(ids) && Array.isArray(filed) && sameItems(ids, filed));
