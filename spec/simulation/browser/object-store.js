import { clone } from './clone.js';
import { compareKeys, KeyRange } from './keys.js';

/** What a store and an index share. A table's `rows` are `{ key, value }`, in the order of their keys. */
class Source {
  transaction;

  constructor(transaction, table) {
    this.transaction = transaction;
    this.table = table;
  }

  get(query) {
    return this.#read(query, (rows) => clone(rows[0]?.value));
  }

  getKey(query) {
    return this.#read(query, (rows) => rows[0]?.key);
  }

  getAll(query, count) {
    return this.#read(query, (rows) => rows.slice(0, count).map(({ value }) => clone(value)));
  }

  getAllKeys(query, count) {
    return this.#read(query, (rows) => rows.slice(0, count).map(({ key }) => key));
  }

  count(query) {
    return this.#read(query, (rows) => rows.length);
  }

  #read(query, give) {
    return this.transaction.ask(() => give(this.rowsIn(KeyRange.of(query))));
  }
}

export class Index extends Source {
  keyPath;

  constructor(transaction, table, keyPath) {
    super(transaction, table);
    this.keyPath = keyPath;
  }

  rowsIn(range) {
    const keyOf = (row) => row.value[this.keyPath];
    return this.table.rows
      .filter((row) => keyOf(row) !== undefined && range.includes(keyOf(row)))
      .sort((a, b) => compareKeys(keyOf(a), keyOf(b)));
  }
}

export class ObjectStore extends Source {
  rowsIn(range) {
    return this.table.rows.filter(({ key }) => range.includes(key));
  }

  createIndex(name, keyPath) {
    this.table.indexes[name] = keyPath;
    return this.index(name);
  }

  index(name) {
    return new Index(this.transaction, this.table, this.table.indexes[name]);
  }

  put(value, key) {
    return this.#store(clone(value), key, true);
  }

  add(value, key) {
    return this.#store(clone(value), key, false);
  }

  delete(query) {
    return this.transaction.ask(() => {
      const range = KeyRange.of(query);
      this.transaction.change(
        this.table,
        this.table.rows.filter(({ key }) => !range.includes(key)),
      );
    });
  }

  clear() {
    return this.delete();
  }

  #store(value, givenKey, mayReplace) {
    const { table, transaction } = this;
    return transaction.ask(() => {
      const key = table.keyPath ? (value[table.keyPath] ??= ++table.lastKey) : givenKey;
      const others = table.rows.filter((row) => compareKeys(row.key, key));
      if (!mayReplace && others.length < table.rows.length) {
        throw new DOMException('The key exists.', 'ConstraintError');
      }
      transaction.needsSpace = true;
      transaction.change(
        table,
        [...others, { key, value }].sort((a, b) => compareKeys(a.key, b.key)),
      );
      return key;
    });
  }
}
