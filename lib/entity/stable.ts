import { getOrCreate } from '../core/collections.js';
import { equal } from '../core/json.js';

interface View<T> {
  value: T;
  /** The wire form behind the value, which tells apart the values of a custom field that `equal` cannot see into. */
  source: unknown;
}

/** By entity, by the entity that it was compared with, and by name. */
const views = new WeakMap<object, WeakMap<object, Map<string, View<unknown>>>>();

/**
 * Hands out the value from last time while that is equal to the new one. A template that reads `book.$errors` would
 * otherwise see a new object each time, and never settle.
 */
export function stable<T>(entity: object, name: string, value: T, source?: unknown, other = entity): T {
  const byOther = getOrCreate(views, entity, () => new WeakMap());
  const byName = getOrCreate(byOther, other, () => new Map<string, View<unknown>>());
  const last = byName.get(name);
  const isSame = last && equal(last.source, source) && equal(last.value, value, true);
  if (!isSame) byName.set(name, { value, source });
  return byName.get(name)!.value as T;
}
