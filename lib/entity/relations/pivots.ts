import { getOrCreate } from '../../core/collections.js';
import type { RecordId } from '../../core/ids.js';
import { clone, equal, isObject, own, type Wire } from '../../core/json.js';
import type { Row } from '../arrival.js';
import { rootOf } from '../drafts.js';
import type { Relation } from './relation.js';

interface Pivot {
  data: Wire;
  stamp: number;
}

/**
 * What the server says about a pair of records, such as the weight of one tag in one book. It comes inside the tag,
 * but cannot be kept there, since every book shares that object.
 */
export class Pivots {
  /** By the record that has the relation, and by the related one. */
  private readonly byPair = new WeakMap<object, WeakMap<object, Pivot>>();

  /** A draft reads those of its shared object. */
  get(model: object, related: object): Wire | undefined {
    return (this.byPair.get(model) ?? this.byPair.get(rootOf(model)))?.get(related)?.data;
  }

  /** Keeps what the embedded `items` have under `name`, once `row` has been pooled. */
  expect(row: Row, name: string, items: unknown[], ids: unknown[], relation: Relation): void {
    if (!items.some((item) => own(item, name))) return;
    (row.after ??= []).push((model, { moment }) => {
      items.forEach((item, index) => {
        const data = own(item, name);
        if (isObject(data))
          this.keep(model, relation.target!.resolve(ids[index] as RecordId), data, moment.stamp);
      });
    });
  }

  private keep(model: object, related: object, data: Wire, stamp: number): void {
    const pivots = getOrCreate(this.byPair, model, () => new WeakMap<object, Pivot>());
    const known = pivots.get(related);
    if (known && known.stamp > stamp) return;
    pivots.set(related, { data: known && equal(known.data, data) ? known.data : clone(data), stamp });
  }
}
