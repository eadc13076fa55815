import { isDate, isMark, isPlain, type Wire } from '../core/json.js';
import { schemaOf } from '../schema/schema.js';
import { Model } from './model.js';

/**
 * Everything that a model held at one time, as one flat array: three counts, then each object in it with its keys
 * and values, then each array with its items, then each date with its time. Checking that nothing has changed since
 * is one pass that allocates nothing, which lets a view ask as often as it likes with no setters on the data.
 */
export type Trace = [objects: number, arrays: number, dates: number, ...contents: unknown[]];

/** An instance of a foreign class may change unseen, so a model that holds one gets no trace. */
export function trace(root: object): Trace | undefined;
/** A trace of local fields too. `enters` is asked about each object inside, and must refuse those of foreign classes. */
export function trace(root: object, enters: (value: object) => boolean): Trace;
export function trace(root: object, enters?: (value: object) => boolean): Trace | undefined {
  const objects: unknown[][] = [];
  const arrays: unknown[][] = [];
  const dates: unknown[][] = [];
  // The loop also visits what it adds.
  const found = new Set<unknown>([root]);
  for (const value of found) {
    if (typeof value !== 'object' || !value || (enters && value !== root && !enters(value))) continue;
    // An empty array may stand for an object, and so gain keys as well as items.
    const isEmptyArray = Array.isArray(value) && !value.length;
    if (Array.isArray(value) && !isEmptyArray) {
      arrays.push([value, value.length, ...value]);
      for (const item of value) found.add(item);
    } else if (isDate(value)) {
      dates.push([value, value.getTime()]);
    } else if (isEmptyArray || isPlain(value) || value instanceof Model) {
      const fields = value instanceof Model && !enters ? schemaOf(value).fields : undefined;
      const entries = Object.entries(value);
      objects.push([value, entries.length, ...entries.flat()]);
      for (const [key, item] of entries) if (!isMark(key) && !fields?.get(key)?.local) found.add(item);
    } else {
      return undefined;
    }
  }
  return [objects.length, arrays.length, dates.length, ...[...objects, ...arrays, ...dates].flat()];
}

/** Whether everything is as the trace has it. Firefox runs `Object.is` faster than `===` on mixed types. */
export function isUnchanged(steps: Trace): boolean {
  let at = 3;
  for (let objects = steps[0]; objects > 0; objects--) {
    const object = steps[at++] as Wire;
    const size = steps[at++] as number;
    const end = at + size * 2;
    for (const key in object) {
      if (!Object.is(key, steps[at]) || !Object.is(object[key], steps[at + 1])) return false;
      at += 2;
    }
    if (at !== end) return false;
  }
  for (let arrays = steps[1]; arrays > 0; arrays--) {
    const items = steps[at++] as unknown[];
    if (items.length !== steps[at++]) return false;
    for (let index = 0; index < items.length; index++) {
      if (!Object.is(items[index], steps[at++])) return false;
    }
  }
  for (let dates = steps[2]; dates > 0; dates--) {
    const date = steps[at++] as Date;
    if (date.getTime() !== steps[at++]) return false;
  }
  return true;
}
