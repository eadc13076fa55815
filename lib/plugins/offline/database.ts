import { openDB, type IDBPDatabase, type IDBPTransaction, type StoreNames } from 'idb';
import { noop } from '../../core/emitter.js';
import { EntityError, hasCode } from '../../core/errors.js';
import { onAbort } from '../../http/shared-requests.js';
import { within } from '../support/timing.js';
import { createStores, VERSION, type Format } from './format.js';

/** How long an open, or a transaction that a save waits for, may take. */
const TIME_LIMIT = 5000;
/** The same for the cache, which may be large. */
const CACHE_TIME_LIMIT = 30_000;

type Connection = IDBPDatabase<Format>;
type Mode = 'readonly' | 'readwrite';
type Stores = StoreNames<Format>[];

/** A transaction that may write. */
export type Transaction = IDBPTransaction<Format, Stores, 'readwrite'>;

/** What the database tells. */
export interface DatabaseListener {
  /** What was stored may be gone: the database has been deleted, closed by the browser, or found missing. */
  onLost(): void;
  onErrorChange(): void;
}

const causeOf = (error: unknown) =>
  hasCode(error, 'timeout') ? 'TimeoutError' : String((error as Error | null)?.name);

function storageError(cause: string): EntityError {
  const cures: Record<string, string> = {
    VersionError: 'A newer release of the app wrote it. Reload the page.',
    TimeoutError: 'Something blocks it. Close the other tabs.',
  };
  const cure = cures[cause] ?? 'Free some space, or allow storage.';
  return new EntityError('storage', `The offline store failed (${cause}), so nothing was stored. ${cure}`);
}

/** IndexedDB, opened when it is needed. Whatever goes wrong with it, hanging included, is a `storage` error. */
export class Database {
  /** The last failure, until something is stored again. */
  error?: EntityError;
  /** A newer release of the app has taken the database over. */
  isSuperseded = false;
  readonly name: string;
  readonly #listener: DatabaseListener;
  #opening?: Promise<Connection>;
  /** Something has run out of time and is still in the way. Until it goes, every transaction fails at once. */
  #isBlocked = false;

  constructor(name: string, listener: DatabaseListener) {
    this.name = name;
    this.#listener = listener;
  }

  /** Runs `work` in one transaction, which is stored whole or not at all. */
  async transact<T>(
    stores: Stores,
    work: (transaction: Transaction) => Promise<T>,
    mode: Mode = 'readwrite',
  ): Promise<T> {
    const attempt = () => this.#attempt(stores, work, mode);
    try {
      return await attempt().catch((error) => {
        // A browser has closed the connection and fired no event, or Firefox lets it only delete after a quota error.
        if (causeOf(error) !== 'InvalidStateError') throw error;
        this.close();
        return attempt();
      });
    } catch (error) {
      const cause = causeOf(error);
      this.isSuperseded = cause === 'VersionError';
      if (cause === 'UnknownError') this.close();
      this.#setError(storageError(cause));
      throw this.error;
    }
  }

  /** Notes that something has been stored. A read shows nothing, as it succeeds on a full disk too. */
  markWorking(): void {
    if (this.error) this.#setError(undefined);
  }

  /** Closes the connection when its transactions are done. The next transaction opens another. */
  close(): void {
    this.#opening?.then((connection) => connection.close(), noop);
    this.#opening = undefined;
  }

  async #attempt<T>(stores: Stores, work: (transaction: Transaction) => Promise<T>, mode: Mode): Promise<T> {
    // The cache can be fetched again. A write has to survive a power cut.
    const holdsWrites = stores.includes('outbox');
    const durability = holdsWrites ? 'strict' : 'default';
    const connection = await this.#connect();
    const begin = () => connection.transaction(stores, mode, { durability }) as Transaction;
    const probe = async () => runToEnd(begin(), (transaction) => transaction.objectStore(stores[0]!).get(0));
    return within(holdsWrites ? TIME_LIMIT : CACHE_TIME_LIMIT, (signal) => {
      onAbort(signal, () => holdsWrites && this.#blockUntil(probe()));
      return runToEnd(begin(), work, signal);
    });
  }

  #setError(error: EntityError | undefined): void {
    this.error = error;
    this.#listener.onErrorChange();
  }

  #blockUntil(freed: Promise<unknown>): void {
    this.#isBlocked = true;
    void freed.catch(noop).then(() => (this.#isBlocked = false));
  }

  async #connect(): Promise<Connection> {
    if (this.#isBlocked) throw new EntityError('timeout', '');
    const opening = (this.#opening ??= this.#open());
    try {
      return await opening;
    } catch (error) {
      if (this.#opening === opening) this.#opening = undefined;
      throw error;
    }
  }

  /** An open waits behind a deletion, and a deletion waits for every tab to close its connection. */
  #open(): Promise<Connection> {
    const lose = () => {
      this.close();
      this.#listener.onLost();
    };
    return within(TIME_LIMIT, (signal) => {
      const opening = openDB<Format>(this.name, VERSION, {
        upgrade: (connection) => {
          createStores(connection);
          this.#listener.onLost();
        },
        blocking: (_, newVersion) => (newVersion === null ? lose() : this.close()),
        terminated: lose,
      });
      onAbort(signal, () => this.#blockUntil(opening.then((connection) => connection.close())));
      return opening;
    });
  }
}

async function runToEnd<T>(
  transaction: Transaction,
  work: (transaction: Transaction) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const abort = () => {
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
  };
  onAbort(signal, abort);
  try {
    const [result] = await Promise.all([work(transaction), transaction.done]);
    return result;
  } catch (error) {
    // After an error that was thrown, rather than reported by a request, half of the work would be committed.
    abort();
    throw transaction.error ?? error;
  }
}
