import { sameItems } from '../../core/collections.js';

/**
 * An array that the library and the app both write to. It is a real array, so an assignment to an index, or lodash's
 * `Array.prototype.splice.call`, tells nobody. Such an edit is found by comparing the array with what it last held.
 */
export class ShownArray<R> {
  /** The records that the array stands for. */
  records: readonly R[] = [];
  /** What it held when the library last wrote to it. */
  private items: readonly unknown[] = [];

  constructor(private readonly array: unknown[]) {}

  get isEdited(): boolean {
    return !sameItems(this.array, this.items);
  }

  /** A quick `isEdited`, which misses a replaced item. */
  get isResized(): boolean {
    return this.array.length !== this.items.length;
  }

  /** Shows these records, and says whether they are others than before. */
  show(records: readonly R[]): boolean {
    if (sameItems(records, this.records)) return false;
    this.records = records;
    this.fill(records);
    return true;
  }

  /**
   * Shows what the app has written, where `meanings` has the record for each item, if there is one. An item gives way
   * to its record, unless that would be there twice: drag and drop inserts a JSON copy, lets the view draw, and only
   * then removes the original, and `ng-repeat` refuses to draw one object twice.
   */
  accept(items: readonly unknown[], meanings: readonly (R | undefined)[]): void {
    const present = new Set(items);
    const itemAt = (record: R | undefined, index: number) => {
      if (record === undefined || present.has(record)) return items[index];
      present.add(record);
      return record;
    };
    const accepted = meanings.map(itemAt);
    this.records = meanings.filter((record) => record !== undefined);
    this.fill(accepted);
  }

  undoEdits(): void {
    this.fill(this.items);
  }

  private fill(items: readonly unknown[]): void {
    const { array } = this;
    this.items = items;
    array.length = items.length;
    items.forEach((item, index) => (array[index] = item));
  }
}

/**
 * The app has edited `before` into `after`, while the truth has moved on to `current`. The result has both changes:
 * what has left meanwhile stays out, and what has come takes its place.
 */
export function carryOver<R>(before: readonly R[], after: readonly R[], current: readonly R[]): readonly R[] {
  if (sameItems(before, current)) return after;
  const wasShown = new Set(before);
  const isKept = new Set(after);
  const isCurrent = new Set(current);
  const result = after.filter((record) => isCurrent.has(record) || !wasShown.has(record));
  current.forEach((record, index) => {
    if (!wasShown.has(record) && !isKept.has(record)) result.splice(index, 0, record);
  });
  return result;
}
