import {
  equal,
  isMark,
  isObject,
  isPlain,
  mapValues,
  overlay,
  own,
  pickBy,
  type Wire,
} from '../core/json.js';
import { Candidates } from './candidates.js';

// Which item of one array is which item of another. An id settles that; without one it is a best guess.

const ID_KEYS = ['id', '_id', 'Id'];

export function itemId(item: unknown): unknown {
  for (const key of ID_KEYS) {
    const id = own(item, key);
    if (id != null) return id;
  }
  return undefined;
}

/** Apps give a row that the server has yet to see no id, or one of 0 or less. */
const isUnsaved = (id: unknown) => !id || (typeof id === 'number' && id < 0);

/** Finds the counterpart of an item among `others`: the one with its id, or else the one in its place. */
export function counterpartFinder(others: unknown): (item: unknown, index: number) => unknown {
  if (!Array.isArray(others)) return () => undefined;
  let byId: Map<unknown, unknown> | undefined;
  return (item, index) => {
    const id = itemId(item);
    const placed: unknown = others[index];
    if (id === undefined || itemId(placed) === id) return placed;
    // In reverse, so that of two with one id the first is found.
    byId ??= new Map(Array.from(others, (other) => [itemId(other), other] as const).reverse());
    return byId.get(id) ?? (isUnsaved(itemId(placed)) ? placed : undefined);
  };
}

/**
 * The counterpart of each item. Those whose id is new take the unsaved rows, wherever the server has put them.
 * `wireOf` gives the wire form of one of `others`.
 */
export function counterparts(items: unknown[], others: unknown[], wireOf = (row: Wire) => row): unknown[] {
  const placed = items.map(counterpartFinder(others));
  const isNew = (item: unknown, index: number) =>
    itemId(item) !== undefined && itemId(item) !== itemId(placed[index]);
  const news = items.filter(isNew) as Wire[];
  if (!news.length) return placed;
  const taken = new Set(placed.filter((_, index) => !isNew(items[index], index)));
  const unsaved = others.filter(
    (row) => isObject(row) && isUnsaved(itemId(row)) && !taken.has(row),
  ) as Wire[];
  const wires = unsaved.map((row) => wireOf(row));
  const pairs = new Map<Wire, Wire>();
  pairUp(wires, news, pairs);
  const olds = new Map<unknown, Wire>(unsaved.map((row, index) => [pairs.get(wires[index]!), row]));
  return items.map((item, index) => (isNew(item, index) ? olds.get(item) : placed[index]));
}

/** A value of which `part` has come. A row keeps the fields that it lacks, where ids show which row it is. */
export const complete = (known: unknown, part: unknown): unknown =>
  overlay(known, part, (items, olds) => {
    const saved = olds.map(itemId).filter((id) => !isUnsaved(id));
    const ids = new Set(saved);
    // A row that has just got its id is known for certain if it is the only one, or by its values.
    const isOnly =
      olds.length === saved.length + 1 && items.filter((item) => !ids.has(itemId(item))).length === 1;
    const isSame = (old: unknown, item: Wire) =>
      isObject(old) &&
      Object.entries(withoutId(item) as Wire).every(
        ([key, value]) => !(key in old) || agrees(value, old[key]),
      );
    return counterparts(items, ids.size < saved.length ? [] : olds).map((old, index) => {
      const item = items[index] as Wire;
      return !isUnsaved(itemId(item)) && (ids.has(itemId(old)) || isOnly || isSame(old, item))
        ? old
        : undefined;
    });
  });

/** Whether `saved` is `value` as a server returns it: the same rows, of which the unsaved have gained ids. */
export const gainedIds = (value: unknown, saved: unknown): boolean =>
  Array.isArray(value) &&
  Array.isArray(saved) &&
  value.length === saved.length &&
  value.some((row, index) => isUnsaved(itemId(row)) && !isUnsaved(itemId(saved[index]))) &&
  value.every((row, index) => agrees(isUnsaved(itemId(row)) ? withoutId(row) : row, saved[index]));

/** Whether `value` has unsaved rows and `saved` has rows with ids, whatever else has changed between them. */
export const mayHaveGainedIds = (value: unknown, saved: unknown): boolean =>
  Array.isArray(value) &&
  Array.isArray(saved) &&
  value.some((row) => isUnsaved(itemId(row))) &&
  saved.some((row) => !isUnsaved(itemId(row)));

const withoutId = (row: unknown): unknown =>
  isObject(row) ? pickBy(row, (_, key) => !ID_KEYS.includes(key) && !isMark(key)) : row;

/** Whether `whole` has every value that `part` has. */
const agrees = (part: unknown, whole: unknown): boolean =>
  isPlain(part)
    ? Object.keys(part).every((key) => part[key] === undefined || agrees(part[key], own(whole, key)))
    : equal(part, whole);

/**
 * Gives each item one of `others`: one that agrees with it but for the id, first of all the one in its place; or
 * the one with which it alone shares a value; or else the next that is left.
 */
export function pairUp(items: Wire[], others: Wire[], pairs: Map<Wire, Wire>): void {
  const isInPlace = items.map(
    (item, index) => items.length === others.length && agrees(withoutId(item), others[index]),
  );
  const candidates = new Candidates(others.filter((_, index) => !isInPlace[index]));
  items.forEach((item, index) => {
    if (isInPlace[index]) return void pairs.set(item, others[index]!);
    const data = withoutId(item) as Wire;
    const alike = candidates.take(data, (other) => agrees(data, other));
    if (alike) pairs.set(item, alike);
  });
  const rest = items.filter((item) => !pairs.has(item));
  const left = pairByUniqueValues(rest, candidates.left, pairs).reverse();
  for (const item of items) if (left.length && !pairs.has(item)) pairs.set(item, left.pop()!);
}

/** An edited row is known by a value that it has kept, and that no other row has. Returns the others that are left. */
function pairByUniqueValues(items: Wire[], others: Wire[], pairs: Map<Wire, Wire>): Wire[] {
  const left = new Set(others);
  const [itemWith, otherWith] = [byUniqueValue(items), byUniqueValue(others)];
  for (const [value, item] of itemWith) {
    const other = otherWith.get(value);
    if (item && other && !pairs.has(item) && left.delete(other)) pairs.set(item, other);
  }
  return [...left];
}

/** By each field and its text or number, the row that has it, or nothing where several do. */
function byUniqueValue(rows: Wire[]): Map<string, Wire | undefined> {
  const found = new Map<string, Wire | undefined>();
  for (const row of rows) {
    for (const [key, value] of Object.entries(withoutId(row) as Wire)) {
      if (!value || (typeof value !== 'string' && typeof value !== 'number')) continue;
      const name = JSON.stringify([key, value]);
      found.set(name, found.has(name) ? undefined : row);
    }
  }
  return found;
}

/** Pairs items that have the same id, or that both have none. */
export function pairById(items: Wire[], others: Wire[]): Map<Wire, Wire> {
  const groups = new Map<unknown, [Wire[], Wire[]]>();
  [items, others].forEach((rows, side) => {
    for (const row of rows) {
      if (!groups.has(itemId(row))) groups.set(itemId(row), [[], []]);
      groups.get(itemId(row))![side]!.push(row);
    }
  });
  const pairs = new Map<Wire, Wire>();
  for (const group of groups.values()) pairUp(...group, pairs);
  return pairs;
}

/** Where the value that `from` has at `path` is in `to`, whose rows may have moved. Nowhere, if its row has gone. */
export function follow([step, ...rest]: readonly string[], from: unknown, to: unknown): string[] | undefined {
  if (step === undefined) return [];
  const id = Array.isArray(from) ? itemId(own(from, step)) : undefined;
  const hasMoved = id !== undefined && itemId(own(to, step)) !== id;
  const next = hasMoved ? String([to].flat().findIndex((item) => itemId(item) === id)) : step;
  const tail = hasMoved && next === '-1' ? undefined : follow(rest, own(from, step), own(to, next));
  return tail && [next, ...tail];
}

const hasGap = (value: unknown): boolean =>
  value === undefined || (typeof value === 'object' && Object.values(value ?? {}).some(hasGap));

/** Puts the server's value wherever a snapshot has `undefined`, which an invalid input leaves behind. */
export function fillGaps(value: unknown, previous: unknown): unknown {
  if (value === undefined || value === previous) return previous;
  if (!Array.isArray(value))
    return isPlain(value) ? mapValues(value, (item, key) => fillGaps(item, own(previous, key))) : value;

  const olds: unknown[] = Array.isArray(previous) ? previous : [];
  const counterpartOf = counterpartFinder(olds);
  return value.map((item, index) => {
    if (!hasGap(item)) return item;
    const placed = counterpartOf(item, index);
    if (itemId(item) !== undefined) return fillGaps(item, placed);
    const isTaken = (old: unknown) => value.some((other) => equal(other, old));
    // Its place shows which row it was only while no row has been removed or moved.
    const hasMoved = value.length < olds.length || (isPlain(placed) && isTaken(placed));
    const inPlace = hasMoved ? undefined : placed;
    const alike = [inPlace, ...olds].find(
      (old) => isPlain(old) && agrees(item, old) && (old === inPlace || !isTaken(old)),
    );
    return fillGaps(item, alike ?? inPlace);
  });
}
