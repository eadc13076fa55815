import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { EntityError, type ErrorCode, type FieldErrors } from '../../core/errors.js';
import type { RecordId } from '../../core/ids.js';
import type { Wire } from '../../core/json.js';
import type { ListIds, Write } from '../hooks.js';

/** The version of the stored format. A change to the types below needs a new one, and a migration. */
const VERSION = 1;

export interface StoredWrite {
  /** Grows with each entry, and so orders them. */
  seq?: number;
  user: string;
  resource: string;
  idempotencyKey: string;
  write: Write;
  refusal?: { code: ErrorCode; message: string; status?: number; errors?: FieldErrors };
}

type CacheKey = [user: string, resource: string, key: string];

interface Format extends DBSchema {
  records: {
    key: CacheKey;
    value: { id: RecordId; data: Wire; whole: boolean; lagging?: boolean; implied?: Wire; at: number };
    indexes: { at: number };
  };
  lists: { key: CacheKey; value: ListIds & { at: number }; indexes: { at: number } };
  outbox: { key: number; value: StoredWrite; indexes: { user: string } };
  /** The ids that tokens have become. */
  ids: { key: string; value: { token: string; id: RecordId; at: number }; indexes: { at: number } };
}

export type Database = IDBPDatabase<Format>;

export type WithDatabase = <T>(action: (database: Database) => Promise<T>) => Promise<T>;

/** Opens the database when it is needed. Whatever goes wrong with it is a `storage` error. */
export function connect(name: string): WithDatabase & { close(): void } {
  let opening: Promise<Database> | undefined;
  const close = () => {
    opening?.then(
      (database) => database.close(),
      () => {},
    );
    opening = undefined;
  };
  const open = () =>
    openDB<Format>(name, VERSION, {
      upgrade(database) {
        database.createObjectStore('records').createIndex('at', 'at');
        database.createObjectStore('lists').createIndex('at', 'at');
        database.createObjectStore('ids', { keyPath: 'token' }).createIndex('at', 'at');
        database
          .createObjectStore('outbox', { keyPath: 'seq', autoIncrement: true })
          .createIndex('user', 'user');
      },
      blocking: close,
      terminated: close,
    });

  const use: WithDatabase = async (action) => {
    try {
      return await action(await (opening ??= open()));
    } catch (error) {
      close();
      const cause = (error as Error | null)?.name;
      const cure =
        cause === 'VersionError'
          ? 'A newer release of the app wrote it. Reload the page.'
          : 'Free some space, or allow storage.';
      throw new EntityError('storage', `The offline store failed (${cause}), so nothing was stored. ${cure}`);
    }
  };
  return Object.assign(use, { close });
}
