import { uniqueBy } from '../../core/collections.js';
import { isId, keyOf, type RecordId } from '../../core/ids.js';
import { equal, isPlain, own, type Wire } from '../../core/json.js';
import { all, type Task } from '../../core/task.js';
import { peekState } from '../../record/state.js';
import type { Row } from '../arrival.js';
import { stateOf } from '../drafts.js';
import type { Entity } from '../entity.js';
import { isListed } from '../live-list.js';
import { RelatedList } from './related-list.js';
import { ToMany } from './to-many.js';

/** `book.tags`, over the own array `book.tagIds`. */
export class ByKeys extends ToMany<KeyList> {
  override set(model: Wire, value: unknown): void {
    // An initialiser's `tags = []` needs no list. With no manager, ids can be kept, though not looked up.
    const isOnlyIds = Array.isArray(value) && value.every(isId);
    if (isOnlyIds && !this.peekList(model) && (!this.target || (!value.length && !peekState(model)))) {
      model[this.key] = value.slice();
      return;
    }
    super.set(model, value);
    // An invalid input writes `undefined`, which must not clear the relation on the server.
    if (value === undefined) model[this.key] = undefined;
  }

  override takeEdits(model: Wire, isThorough: boolean): void {
    this.peekList(model)?.takeEdits();
    super.takeEdits(model, isThorough);
  }

  protected createList(model: Wire): KeyList {
    return new KeyList(model, this);
  }

  protected extract(value: unknown, row: Row, record: Wire): unknown[] | null {
    if (value === null) return null;
    const { ids, isWhole } = this.extractAll(value, row);
    if (isWhole) return ids;
    // A part of the list adds to what is known, and takes nothing away.
    const spell = (id: unknown) => (isId(id) ? keyOf(id) : JSON.stringify(id));
    return uniqueBy([...this.savedIds(row, record), ...ids], spell);
  }

  /** The ids that the pool has from the server for the record of this row. */
  private savedIds({ schema, implied }: Row, record: Wire): unknown[] {
    const id = schema.relation(this.name) === this ? this.owner!.idIn(record, schema, implied) : undefined;
    const pooled = id === undefined ? undefined : this.owner!.find(id);
    const baseline = pooled && stateOf(pooled).server.baseline;
    const ids = baseline && own(baseline, schema.wireOf(this.key, baseline));
    return Array.isArray(ids) ? ids : [];
  }
}

class KeyList extends RelatedList {
  /** What the app last put in the list. With no manager, there is no other way to those records. */
  private stored: { ids: unknown[]; records: readonly Entity[] } | undefined;

  protected members(): readonly Entity[] {
    const { model, relation, stored } = this;
    const { target } = relation;
    const key = model[relation.key];
    const ids: unknown[] = Array.isArray(key) ? key : [];
    if (!target) return stored?.records ?? (ids.length ? relation.refuseUnmanaged() : []);

    const isUsable = (id: unknown) => (isId(id) ? !relation.isStrayText(id) : isPlain(id) && target.idIn(id));
    const records = ids.filter(isUsable).map((id) => target.resolve(id as RecordId));
    // Only the app may put a record in twice, as it does halfway through a move.
    return equal(stored?.ids, ids) ? records : [...new Set(records)];
  }

  protected store(records: readonly Entity[]): void {
    const { model, relation } = this;
    const ids = records.map((record) => relation.idFor(model, record));
    this.stored = { ids, records };
    model[relation.key] = ids.slice();
    relation.noteEdit(model);
  }

  /** The array may be held from before a `$revert()`, whose order the method must not undo. */
  protected override mutate(change: () => unknown): unknown {
    this.refresh();
    return super.mutate(change);
  }

  protected *fetch(options: object): Task<unknown> {
    const target = this.relation.target!;
    const saved = this.members().filter((record) => isListed(record) && !record.$new);
    return yield* all(saved.map((record) => target.get(target.refOf(record), options)));
  }
}
