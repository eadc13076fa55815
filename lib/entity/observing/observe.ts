import type { Stop } from '../../core/emitter.js';
import { describe, fail } from '../../core/errors.js';
import { isMark, type Wire } from '../../core/json.js';
import { original } from '../../core/original.js';
import { schemaOf } from '../../schema/schema.js';
import { Entity } from '../entity.js';
import { sourceOf, type LiveList } from '../live-list.js';
import { Model } from '../model.js';
import { takeListEdits } from '../relations/list-edits.js';
import { relationsOf } from '../relations/relation.js';
import { withoutLooking } from '../relations/to-many.js';
import { lookoutOf, type Listener } from './lookout.js';
import { isData, isSubject, ownerBehind, type Subject } from './picture.js';

/**
 * Calls `listener` after any change to the data, edits or status of a record or a live list, until it is stopped.
 * That includes nested data, the rows of a list, and related records. A listener that is given for several subjects
 * is called once for each change, with those that it touched.
 *
 * @example
 * const stop = observe(book, () => (document.title = book.name));
 */
export function observe<T extends Entity | LiveList<unknown>>(
  subject: T,
  listener: (changed: T[]) => void,
): Stop {
  const target = checkSubject('observe', subject);
  if (typeof listener !== 'function') fail('config', `observe takes a function, not ${describe(listener)}.`);
  if (target instanceof Entity) openLists(target);
  return lookoutOf(ownerBehind(target)).observe(target, listener as Listener);
}

/**
 * Changes a record, a live list or a nested model from outside AngularJS. Observers are told before this returns,
 * and a digest is asked for. Returns what `change` returns.
 *
 * @example
 * edit(book, (b) => (b.name = 'Emma'));
 */
export function edit<T extends Model | LiveList<unknown>, Result>(
  subject: T,
  change: (subject: T) => Result,
): Result {
  const target = subject instanceof Model ? original(subject) : checkSubject('edit', subject);
  if (typeof change !== 'function') fail('config', `edit takes a function, not ${describe(change)}.`);
  const owner = ownerBehind(target);
  const lookout = lookoutOf(owner);

  return lookout.announcer.atOnce(() => {
    try {
      return change(target as T);
    } finally {
      // A nested model does not know its record.
      lookout.suspectAround(isSubject(target) ? target : undefined);
      owner?.host.renderSoon();
      finishEdit(target);
    }
  });
}

export function checkSubject(caller: string, value: unknown): Subject {
  const subject = original(value);
  if (isSubject(subject)) return subject;
  const isPromise = typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
  const given = isPromise ? 'a promise. Use one(id) or list(params)' : describe(value);
  return fail('config', `${caller} takes a record or a live list, not ${given}.`);
}

/** A relation's list is kept up to date only once it has been read. */
function openLists(record: Entity): void {
  for (const relation of relationsOf(schemaOf(record))) {
    if (relation.many && relation.isManaged) withoutLooking(() => relation.get(record as Entity & Wire));
  }
}

/** Does for plain assignments what the next digest would, since there may be none. */
function finishEdit(target: object): void {
  replaceViews(target, new Set());
  if (Array.isArray(target)) sourceOf(target)!.refresh?.();
  for (const model of Array.isArray(target) ? [...target] : [target]) {
    if (model instanceof Model) takeListEdits(model);
    if (model instanceof Entity) ownerBehind(model)?.noteEdit(model);
  }
}

/** In `b.stores = view.stores.filter(…)`, the items are a binding's views. A record holds the objects behind them. */
function replaceViews(holder: object, visited: Set<object>): void {
  visited.add(holder);
  for (const [key, value] of Object.entries(holder)) {
    const item: unknown = original(value);
    if (item !== value) Reflect.set(holder, key, item);
    if (typeof item !== 'object' || !item || isMark(key) || visited.has(item)) continue;
    if (isData(item) || (!Array.isArray(item) && sourceOf(holder))) replaceViews(item, visited);
  }
}
