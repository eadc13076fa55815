import { isCutShort } from '../../core/cut-short.js';
import type { RecordId } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';
import { singular } from '../../core/key-styles.js';
import type { Task } from '../../core/task.js';
import { WeakValueMap } from '../../core/weak-value-map.js';
import { peekState } from '../../record/state.js';
import { refuseValue } from '../../schema/convert.js';
import type { Schema } from '../../schema/schema.js';
import type { Row } from '../arrival.js';
import type { Entity } from '../entity.js';
import { Pivots } from './pivots.js';
import type { ListRelation, RelatedList, RelationList } from './related-list.js';
import { linksOf, Relation, type RelationOptions } from './relation.js';

let isLookingSuspended = false;

/**
 * Reads relations without a search of the pool for keys that were assigned directly. Another framework renders
 * between digests, and would otherwise pay for that search in each row.
 */
export function withoutLooking<T>(read: () => T): T {
  const was = isLookingSuspended;
  isLookingSuspended = true;
  try {
    return read();
  } finally {
    isLookingSuspended = was;
  }
}

/** What the two kinds of to-many relation share: each model has a list, and the lists in use are kept live. */
export abstract class ToMany<List extends RelatedList> extends Relation implements ListRelation {
  readonly many = true;
  /** The lists that the app has been given, for as long as it holds them or their models. */
  private readonly open = new WeakValueMap<number, List>();
  private opened = 0;
  private readonly pivots = new Pivots();

  constructor(schema: Schema, name: string, service: string, options: RelationOptions) {
    super(schema, name, options.key ?? `${singular(name)}Ids`, service, options);
  }

  protected abstract createList(model: Wire): List;

  /** Looks for keys that were assigned directly, once for all the lists. */
  protected look(): void {}

  get(model: Wire): RelationList<Entity> {
    return this.openList(model).read();
  }

  set(model: Wire, value: unknown): void {
    const items = this.checkArray(value ?? [], 'invalid').slice();
    this.openList(model).assign(items);
  }

  *load(model: Wire, options: object): Task {
    yield this.listOf(model).load(options);
  }

  pivotOf(model: Wire, related: unknown): Wire | undefined {
    const { target } = this;
    if (!target || related == null) return undefined;
    const id = this.idsIn(related) as RecordId | undefined;
    const record = id === undefined ? undefined : target.find(id);
    return record && this.pivots.get(model, record);
  }

  /** The ids in a reply's array. `isWhole` is false where a dialect knows that the server left some out. */
  protected extractAll(value: unknown, row: Row, implied?: Wire): { ids: unknown[]; isWhole: boolean } {
    const items = this.checkArray(value, 'bad-reply');
    const ids = items.map((item) => this.extractOne(item, row, implied));
    const { pivot } = this.schema.family.conventions;
    if (pivot && row.schema.relation(this.name) === this) this.pivots.expect(row, pivot, items, ids, this);
    return { ids, isWhole: !isCutShort(value) };
  }

  protected get openLists(): List[] {
    return this.open.values();
  }

  protected peekList(model: object): List | undefined {
    return peekState(model)?.links?.[this.name] as List | undefined;
  }

  /** A model's side of the relation. It costs a digest nothing until its array has been read. */
  listOf(model: Wire): List {
    return (linksOf(model)[this.name] ??= this.createList(model)) as List;
  }

  /** The list of a model, as the app is about to use it. */
  private openList(model: Wire): List {
    const list = this.listOf(model);
    const host = this.target?.host;
    if (!host) return list;
    if (!list.isOpen) {
      if (!this.opened) host.watch(this.createWatcher());
      this.open.set(++this.opened, list);
    }
    if (!host.hasWatched && !isLookingSuspended) this.look();
    return list;
  }

  /** Keeps a list live although only its array is held, as by a controller or a widget. */
  private createWatcher(): () => number {
    let changes = 0;
    return () => {
      const lists = this.openLists;
      if (lists.length) this.look();
      for (const list of lists) if (list.refresh()) changes++;
      return changes;
    };
  }

  private checkArray(value: unknown, code: 'invalid' | 'bad-reply'): unknown[] {
    return Array.isArray(value)
      ? value
      : refuseValue(this.schema, this.name, value, 'expected an array', code);
  }
}
