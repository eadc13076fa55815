import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { Covers } from './covers.js';
import { Table } from './table.js';
import { upgrade } from './upgrades.js';

const TABLES = ['authors', 'books', 'reviews', 'currencies', 'proposals', 'settings'];

export class DatabaseInUse extends Error {}

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // A killed process keeps its id until its parent collects it, but has no command line.
    return !existsSync('/proc/self') || readFileSync(`/proc/${pid}/cmdline`).length > 0;
  } catch {
    return false;
  }
}

/** The driver locks a file by making a directory, which a crash leaves behind. A pid file tells whose it is. */
function claim(file) {
  const pidFile = `${file}.pid`;
  const owner = existsSync(pidFile) && Number(readFileSync(pidFile, 'utf8'));
  if (owner && owner !== process.pid && isRunning(owner)) {
    throw new DatabaseInUse(
      `Process ${owner} is using ${file}. Stop it, or set DEMO_DATA to another folder. ` +
        `If it is not the demo, delete ${pidFile}.`,
    );
  }
  writeFileSync(pidFile, String(process.pid));
  rmSync(`${file}.lock`, { recursive: true, force: true });
  return () => rmSync(pidFile, { force: true });
}

/** For a search that ignores case and accents. */
const fold = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** Opens the shop's SQLite file, which is made and filled the first time. */
export function openDatabase(folder) {
  mkdirSync(folder, { recursive: true });
  const file = join(folder, 'shop.sqlite');
  const release = claim(file);
  const sql = new sqlite.Database(file);
  // This driver takes its own lock for another writer's, so after a crash it would skip a rollback journal.
  sql.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
  sql.function('fold', fold, { deterministic: true });

  const database = {
    sql,
    ...Object.fromEntries(TABLES.map((name) => [name, new Table(sql, name)])),
    covers: new Covers(sql),
    transaction(work) {
      sql.exec('BEGIN');
      try {
        const result = work();
        sql.exec('COMMIT');
        return result;
      } finally {
        if (sql.inTransaction) sql.exec('ROLLBACK');
      }
    },
    close() {
      sql.close();
      release();
    },
  };

  upgrade(database);
  return database;
}
