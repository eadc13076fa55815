// As much of IndexedDB as the offline plugin uses. Each request is a task, so a page can close between any two.
import { Target } from './events.js';
import { KeyRange } from './keys.js';
import { Index, ObjectStore } from './object-store.js';

const failure = (name) => new DOMException(name, name);

class Request extends Target {
  result;
  error = null;
  transaction = null;
}

class Transaction extends Target {
  error = null;
  objectStoreNames;
  needsSpace = false;
  #connection;
  #requests = [];
  /** The rows that each changed table had at the start. */
  #undo = new Map();
  #hasEnded = false;

  constructor(connection, names) {
    super();
    this.#connection = connection;
    this.page = connection.page;
    this.objectStoreNames = names;
  }

  objectStore(name) {
    if (this.#hasEnded) throw failure('InvalidStateError');
    return new ObjectStore(this, this.#connection.database.tables[name]);
  }

  commit() {}

  abort() {
    if (this.#hasEnded) throw failure('InvalidStateError');
    this.fail(null);
  }

  ask(work) {
    if (this.#hasEnded) throw failure('TransactionInactiveError');
    const request = new Request();
    this.#requests.push({ request, work });
    return request;
  }

  change(table, rows) {
    if (!this.#undo.has(table)) this.#undo.set(table, table.rows);
    table.rows = rows;
  }

  /** Posts the next request. A transaction that has none left when its turn comes commits. */
  proceed() {
    this.#connection.storage.loop.post(this.page, () => {
      if (this.#hasEnded) return;
      if (!this.#requests.length) return this.#finish();
      const { request, work } = this.#requests[0];
      try {
        request.result = work();
      } catch (error) {
        return this.fail(error);
      }
      this.#requests.shift();
      this.proceed();
      request.emit('success');
    });
  }

  fail(error) {
    const { storage } = this.#connection;
    for (const [table, rows] of this.#undo) table.rows = rows;
    this.error = error;
    this.#hasEnded = true;
    storage.loop.post(this.page, () => {
      for (const { request } of this.#requests) {
        request.error = error ?? failure('AbortError');
        request.emit('error');
      }
      this.emit('abort');
    });
    storage.end(this);
  }

  #finish() {
    const { storage } = this.#connection;
    if (this.needsSpace && storage.isFull) return this.fail(failure('QuotaExceededError'));
    this.#hasEnded = true;
    storage.end(this);
    this.emit('complete');
  }
}

class Connection extends Target {
  isClosed = false;
  version;

  constructor(storage, database, page) {
    super();
    Object.assign(this, { storage, database, page, version: database.version });
  }

  get objectStoreNames() {
    const names = Object.keys(this.database.tables);
    return Object.assign(names, { contains: (name) => names.includes(name) });
  }

  createObjectStore(name, { keyPath } = {}) {
    this.database.tables[name] = { keyPath, indexes: {}, rows: [], lastKey: 0 };
    return new ObjectStore(undefined, this.database.tables[name]);
  }

  transaction(names) {
    if (this.isClosed) throw failure('InvalidStateError');
    return this.storage.begin(new Transaction(this, typeof names === 'string' ? [names] : names));
  }

  close() {
    this.isClosed = true;
  }
}

/** Stands in for `indexedDB`. Transactions run one at a time, in the order in which they were made. */
export class Storage {
  /** While this is set, a transaction that stores anything fails. */
  isFull = false;
  #databases = new Map();
  #connections = [];
  #transactions = [];

  constructor(loop) {
    this.loop = loop;
  }

  open(name, version = 1) {
    const request = new Request();
    const page = this.loop.current;
    this.loop.post(page, () => {
      const isNew = !this.#databases.has(name);
      if (isNew) this.#databases.set(name, { version, tables: {} });
      request.result = new Connection(this, this.#databases.get(name), page);
      this.#connections.push(request.result);
      if (isNew) request.emit('upgradeneeded', { oldVersion: 0, newVersion: version });
      request.emit('success');
    });
    return request;
  }

  /** The values in one store, as a test may look at them. */
  valuesIn(name, store) {
    return this.#databases.get(name)?.tables[store].rows.map(({ value }) => value) ?? [];
  }

  /** Drops every database under the open pages, as when the user clears the site's data. */
  wipe() {
    for (const transaction of this.#transactions.splice(0)) transaction.fail(failure('AbortError'));
    this.#databases.clear();
    for (const connection of this.#connections.splice(0)) {
      if (!connection.isClosed) this.loop.post(connection.page, () => connection.emit('close'));
      connection.close();
    }
  }

  abortAllOf(page) {
    for (const transaction of this.#transactions.filter((each) => each.page === page)) transaction.fail(null);
  }

  begin(transaction) {
    if (this.#transactions.push(transaction) === 1) transaction.proceed();
    return transaction;
  }

  end(transaction) {
    const wasRunning = this.#transactions[0] === transaction;
    this.#transactions = this.#transactions.filter((each) => each !== transaction);
    if (wasRunning) this.#transactions[0]?.proceed();
  }
}

/** The `idb` package tells objects apart by these classes. */
export const indexedDbGlobals = {
  IDBKeyRange: KeyRange,
  IDBRequest: Request,
  IDBTransaction: Transaction,
  IDBDatabase: Connection,
  IDBObjectStore: ObjectStore,
  IDBIndex: Index,
  IDBCursor: class {},
};
