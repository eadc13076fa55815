import { clone, isPlain, mapValues } from '../core/json.js';
import { Subclassable } from '../core/subclassing.js';
import { duplicate } from '../schema/duplicate.js';
import { schemaOf } from '../schema/schema.js';

/** One instance's own copy of a default that was given to `extend`. Instances of foreign classes are shared. */
export function freshDefault(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(freshDefault);
  if (isPlain(value)) return mapValues(value, freshDefault);
  if (value instanceof Map) return new Map(value);
  if (value instanceof Set) return new Set(value);
  const isModel = value instanceof Subclassable && 'setData' in value;
  return isModel && !('$save' in value) ? duplicate(value, schemaOf(value)) : clone(value);
}
