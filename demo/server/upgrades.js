import { seed } from './seed/seed.js';

/** Each step takes a database from one version to the next. A released step never changes: add another. */
const UPGRADES = [
  function createShop(database) {
    for (const name of ['authors', 'books', 'reviews', 'currencies', 'proposals']) database[name].create();
    database.sql.exec(
      'CREATE TABLE replies (key TEXT PRIMARY KEY, request TEXT NOT NULL, reply TEXT NOT NULL)',
    );
    seed(database);
  },

  function addCoversAndSettings({ covers, settings }) {
    covers.create();
    settings.create();
    settings.insert({ lowStock: 10, supplier: 'the wholesaler' });
  },
];

/** Runs the steps that a database has not had, each in a transaction, so that a crash leaves a whole version. */
export function upgrade(database) {
  const { sql } = database;
  for (let version = sql.get('PRAGMA user_version').user_version; version < UPGRADES.length; version++) {
    database.transaction(() => {
      UPGRADES[version](database);
      sql.exec(`PRAGMA user_version = ${version + 1}`);
    });
  }
}
