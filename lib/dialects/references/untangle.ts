import { fail } from '../../core/errors.js';
import { isObject, pickBy, put, type Wire } from '../../core/json.js';
import type { DialectModel } from '../../http/dialect.js';

const DEEPEST = 200;
/** Repeated values may make a reply this many times larger, or add this many values. */
const GROWTH = { times: 10, values: 1_000_000 };

function checkDepth(depth: number): void {
  if (depth > DEEPEST) fail('bad-reply', `The reply's references go over ${DEEPEST} deep. Check the server.`);
}

/** Copies the values of a graph that are not declared as relations. Each holder gets a copy of its own. */
class Copier {
  /** The objects around the value that is being copied. */
  readonly path = new Set<unknown>();
  readonly #members = new Map<unknown[], Set<unknown>>();
  readonly #met = new Set<object>();
  #room = GROWTH.values;

  /**
   * Whether a property closes a cycle, as `book.author.books` does. It is then left out whole: to send back a
   * shortened list, a null or a stub would change the server's data.
   */
  leadsBack(value: unknown): boolean {
    if (!Array.isArray(value)) return this.path.has(value);
    if (value.length <= this.path.size) return value.some((item) => this.path.has(item));
    if (!this.#members.has(value)) this.#members.set(value, new Set(value));
    const members = this.#members.get(value)!;
    return [...this.path].some((object) => members.has(object));
  }

  copy(value: unknown, depth: number): unknown {
    if (typeof value !== 'object' || value === null) return value;
    checkDepth(depth);
    this.spend(value);
    if (Array.isArray(value)) return value.map((item) => this.copy(item, depth + 1));
    const copy: Wire = {};
    this.path.add(value);
    for (const [name, item] of Object.entries(value)) {
      if (!this.leadsBack(item)) put(copy, name, this.copy(item, depth + 1));
    }
    this.path.delete(value);
    return copy;
  }

  /** Forty objects that each refer twice to the next would make a million million copies. */
  spend(value: object): void {
    const size = 1 + (Array.isArray(value) ? value : Object.keys(value)).length;
    this.#room += this.#met.has(value) ? -size : size * GROWTH.times;
    this.#met.add(value);
    if (this.#room < 0) {
      fail('bad-reply', 'The reply repeats objects too often to copy them. Declare them as relations.');
    }
  }
}

/** A record with its key alone. A key such as `id` is spelt `Id` by one server and `ID` by the next. */
const stubOf = (record: Wire, { keys }: DialectModel) =>
  pickBy(record, (_, name) => keys.some((key) => key.toLowerCase() === name.toLowerCase()));

/**
 * Makes plain records of the rows of a graph, in time that is linear in its size. A related record is embedded
 * where it is first met, breadth first, and elsewhere stands as its key.
 */
export function untangle(rows: unknown[], model: DialectModel): unknown[] {
  const copier = new Copier();
  const stubs = new Map<Wire, Wire>();
  const queue: { node: Wire; record: Wire; model: DialectModel; holder?: Wire; depth: number }[] = [];

  function place(node: unknown, model: DialectModel, depth: number, holder?: Wire): unknown {
    if (!isObject(node)) return copier.copy(node, depth);
    if (stubs.has(node)) return stubs.get(node);
    checkDepth(depth);
    copier.spend(node);
    stubs.set(node, stubOf(node, model));
    const record: Wire = {};
    queue.push({ node, record, model, holder, depth });
    return record;
  }

  const records = [...new Set(rows)].map((row) => place(row, model, 1));
  for (const { node, record, model, holder, depth } of queue) {
    const { relations } = model;
    copier.path.clear();
    copier.path.add(node).add(holder ?? node);
    for (const [name, value] of Object.entries(node)) {
      const relation = relations.find(({ wire }) => wire === name);
      if (relation) {
        const placeHere = (item: unknown) => place(item, relation, depth + 1, node);
        if (Array.isArray(value)) copier.spend(value);
        put(record, name, Array.isArray(value) ? value.map(placeHere) : placeHere(value));
      } else if (!copier.leadsBack(value)) put(record, name, copier.copy(value, depth + 1));
    }
  }
  return records;
}
