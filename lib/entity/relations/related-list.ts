import type { RecordId } from '../../core/ids.js';
import { isObject, type Wire } from '../../core/json.js';
import { run, type Task } from '../../core/task.js';
import { LoadStatus } from '../../record/load-status.js';
import { peekState } from '../../record/state.js';
import type { Schema } from '../../schema/schema.js';
import { Entity } from '../entity.js';
import { createLiveList, isListed, type ListSource, type LiveList } from '../live-list.js';
import type { Relation } from './relation.js';
import { carryOver, ShownArray } from './shown-array.js';

/** The live list of a relation. Whatever is done to it as an array edits the keys behind it. */
export interface RelationList<T> extends LiveList<T> {
  /**
   * What the server sent about the pair of this record and one in the list, where the dialect has a `pivot`.
   *
   * @example
   * ```html
   * <li ng-repeat="tag in book.tags">{{tag.name}}: {{book.tags.$pivot(tag).weight}}</li>
   * ```
   */
  $pivot(related: T | RecordId): Readonly<Record<string, unknown>> | undefined;
}

const MUTATORS = [
  'push',
  'pop',
  'shift',
  'unshift',
  'splice',
  'sort',
  'reverse',
  'fill',
  'copyWithin',
] as const;

/** What a list needs of its relation, beyond what any relation has. */
export interface ListRelation extends Relation {
  pivotOf(model: Wire, related: unknown): Wire | undefined;
}

/**
 * One model's side of a to-many relation. It keeps an array and the keys in step, in both directions: `refresh` shows
 * what the keys say, and `takeEdits` writes to the keys what the app has done to the array. A subclass knows where
 * the keys are.
 */
export abstract class RelatedList implements ListSource<Entity> {
  readonly status = new LoadStatus();
  /** Both are made when the app first reads the relation. */
  private array: RelationList<Entity> | undefined;
  private shown: ShownArray<Entity> | undefined;

  constructor(
    readonly model: Wire,
    protected readonly relation: ListRelation,
  ) {}

  /** The records that the keys name now, in order, with the deleted ones. */
  protected abstract members(): readonly Entity[];
  /** Makes the keys name these records, and publishes that. */
  protected abstract store(records: readonly Entity[]): void;
  protected abstract fetch(options: object): Task<unknown>;

  get isOpen(): boolean {
    return !!this.array;
  }

  get isResized(): boolean {
    return !!this.shown?.isResized;
  }

  /** The array, up to date. */
  read(): RelationList<Entity> {
    this.open();
    this.refresh();
    return this.array!;
  }

  /** Says whether the array has changed. */
  refresh(): boolean {
    const wasEdited = this.takeEdits();
    return this.shown!.show(this.members().filter(isListed)) || wasEdited;
  }

  /** The app has assigned these to the relation. */
  assign(items: readonly unknown[]): void {
    const meanings = this.interpret(items);
    const shown = this.open();
    shown.accept(items, meanings);
    this.store(shown.records);
    this.refresh();
  }

  /** Says whether there were any. An edit that is refused is undone. */
  takeEdits(): boolean {
    const { array, shown } = this;
    if (!shown?.isEdited) return false;
    const before = shown.records;
    const items = array!.slice();
    try {
      shown.accept(items, this.interpret(items));
    } catch (error) {
      shown.undoEdits();
      throw error;
    }
    this.store(carryOver(before, shown.records, this.members().filter(mayStay)));
    return true;
  }

  /** Runs one of the array's own methods, whose result is in the keys at once. */
  protected mutate(change: () => unknown): unknown {
    const result = change();
    this.refresh();
    return result;
  }

  /** The record that each item stands for. A hole in the array stands for none. */
  private interpret(items: readonly unknown[]): (Entity | undefined)[] {
    const { relation } = this;
    return Array.from(items, (item, index) => {
      if (!(index in items)) return undefined;
      if (relation.isStrayText(item)) relation.refuse(item, 'bad-id');
      const related = relation.interpret(item);
      if (related instanceof Entity) return related;
      if (relation.target) return relation.target.resolve(related as RecordId);
      return isObject(related) ? (related as unknown as Entity) : relation.refuseUnmanaged();
    });
  }

  private open(): ShownArray<Entity> {
    if (this.shown) return this.shown;
    const array = createLiveList(this);
    for (const name of MUTATORS) {
      const value = (...args: unknown[]) =>
        this.mutate(() => Reflect.apply(Array.prototype[name], array, args));
      Object.defineProperty(array, name, { value });
    }
    const $pivot = (related: unknown) => this.relation.pivotOf(this.model, related);
    this.array = Object.defineProperty(array, '$pivot', { value: $pivot }) as RelationList<Entity>;
    return (this.shown = new ShownArray(array));
  }

  // As a live list.

  get schema(): Schema {
    return (this.relation.target ?? this.relation).schema;
  }

  get total(): number {
    return this.array!.length;
  }

  load(options: object): Promise<LiveList<Entity>> {
    const loading = this.listAfter(this.fetch(options));
    return this.status.track(loading, this.relation.target!.clock);
  }

  ready(): Promise<LiveList<Entity>> {
    return this.listAfter([]);
  }

  more(): Promise<LiveList<Entity>> {
    return this.ready();
  }

  reload(): Promise<LiveList<Entity>> {
    // The status handles the first promise, so a caller who ignores a failure needs another to be told of it.
    return this.load({ reload: true }).then((list) => list);
  }

  private listAfter(work: Iterable<PromiseLike<unknown>>): Promise<LiveList<Entity>> {
    const { relation, model } = this;
    function* task(): Task<LiveList<Entity>> {
      yield* work;
      return relation.get(model) as LiveList<Entity>;
    }
    return run((relation.target ?? relation.refuseUnmanaged()).host, task());
  }
}

/** A record keeps its place through an edit while its delete may yet be refused. */
const mayStay = (record: Entity): boolean => isListed(record) || !!peekState(record)?.writes?.deletes;
