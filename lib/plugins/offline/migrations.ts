import { describe, fail } from '../../core/errors.js';
import { isObject, type Wire } from '../../core/json.js';
import type { Write } from '../hooks.js';
import type { StoredWrite } from './format.js';
import { withIds } from './rules.js';

/**
 * Carries the unsent writes of one manager over a release that changed its `url` or its fields.
 *
 * @example
 * const toVersion2: Migration = {
 *   url: '/api/books',
 *   newUrl: '/api/v2/books',
 *   convert: ({ name, ...rest }) => ({ ...rest, title: name }),
 * };
 */
export interface Migration {
  /** The manager's URL before the change, with `baseUrl`. */
  url: string;
  /** Its URL after the change, if that is another. */
  newUrl?: string;
  /** Gives wire data in its new form. It gets whole records, and also only the fields that a write changed. */
  convert?(data: Wire): Wire;
}

/** Refuses a list that is not one of migrations. */
export function checkMigrations(migrations: readonly Migration[]): void {
  const isMigration = (item?: Migration) => typeof item?.url === 'string' && (item.newUrl ?? item.convert);
  if (!Array.isArray(migrations) || !migrations.every(isMigration)) {
    fail(
      'config',
      'migrations takes an array of { url, newUrl, convert }, each with a url and one of the others.',
    );
  }
}

function converted(write: Write, { convert }: Migration): Write {
  if (!convert) return write;
  const copy = withIds({ ...write, wireNames: undefined });
  for (const part of ['base', 'changes', 'madeOn', 'record'] as const) {
    const data = copy[part];
    if (!data) continue;
    copy[part] = convert(data);
    if (!isObject(copy[part])) fail('config', `convert gave ${describe(copy[part])}. Return the data.`);
  }
  // The copy drops `title: undefined`, which a conversion makes of changes that have no `name`.
  return withIds(copy);
}

/** Takes a write through the migrations that were added after it was stored. */
export function migrate(entry: StoredWrite, migrations: readonly Migration[]): StoredWrite {
  let current = entry;
  for (const migration of migrations.slice(entry.migrated)) {
    const migrated = (current.migrated ?? 0) + 1;
    current = { ...current, migrated };
    if (migration.url !== current.resource) continue;
    current.resource = migration.newUrl ?? migration.url;
    current.write = converted({ ...current.write }, migration);
    if (migration.convert) current.news = current.renewed = undefined;
  }
  return current;
}
