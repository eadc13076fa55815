import { randomKey, type RecordId } from '../../core/ids.js';
import type { Transaction } from './database.js';
import type { IdRow, Journal, OutboxRow, Refusal, StoredWrite } from './format.js';

/** How many transactions a tab may fall behind before it has to read the whole outbox again. */
const JOURNAL_LENGTH = 50;

/**
 * Release 1.0 knows no claims, and only a Web Lock stops it from sending a write. Where there are no locks, as on
 * plain HTTP, every write therefore looks refused to a tab of that release, which then leaves it alone.
 */
const RESERVED: Refusal = {
  code: 'conflict',
  message: 'A newer release of the app sends this. Reload the page.',
};

/** Whether a row has to be stored as reserved. */
export const needsReserving = ({ refusal, isFirstAttempt }: StoredWrite): boolean =>
  !globalThis.navigator?.locks && !refusal && !isFirstAttempt;

/** The write in a row. */
export function entryIn({ user: _, isReserved, ...entry }: OutboxRow): StoredWrite {
  return isReserved ? { ...entry, refusal: undefined } : entry;
}

/** What has changed in the store since a tab last looked. */
export interface Reading {
  rows: OutboxRow[];
  /** The rows that were asked for, some of which may be gone. Absent if `rows` are all that there are. */
  seqs?: Set<number>;
}

/** One user's part of the outbox, during one transaction. */
export class Rows {
  readonly #user: string;
  readonly #outbox;
  readonly #ids;
  #journal: Journal['changes'] = [];

  constructor(transaction: Transaction, user: string) {
    this.#user = user;
    this.#outbox = transaction.objectStore('outbox');
    this.#ids = transaction.objectStore('ids');
  }

  /** The name of the last transaction in the journal. */
  get version(): string | undefined {
    return this.#journal.at(-1)?.name;
  }

  /**
   * Reads the rows that have changed since `version`, or all if the journal does not go back that far. Release 1.0
   * keeps no journal, so `witness` is read in any case. If it is gone, a tab of that release has been at work.
   */
  async readSince(version: string | undefined, witness?: number): Promise<Reading> {
    this.#journal = ((await this.#ids.get('journal')) as Journal | undefined)?.changes ?? [];
    const position = this.#journal.findIndex(({ name }) => name === version);
    const isWitnessGone = witness !== undefined && !(await this.#outbox.get(witness));
    if (position < 0 || isWitnessGone) {
      const byUser = this.#outbox.index('user');
      const rows = await Promise.all([byUser.getAll(this.#user), byUser.getAll([this.#user])]);
      return { rows: rows.flat() };
    }
    const seqs = new Set(this.#journal.slice(position + 1).flatMap((change) => change.seqs));
    if (witness !== undefined) seqs.add(witness);
    const rows = await Promise.all([...seqs].map((seq) => this.#outbox.get(seq)));
    return { seqs, rows: rows.filter((row): row is OutboxRow => !!row && String(row.user) === this.#user) };
  }

  /** The ids that these tokens have become, for those that have one. */
  async idsOf(tokens: string[]): Promise<[string, RecordId][]> {
    const rows = await Promise.all([...new Set(tokens)].map((token) => this.#ids.get(token)));
    return (rows as (IdRow | undefined)[]).flatMap((row) => (row ? [[row.token, row.id]] : []));
  }

  /** Stores a change and notes it in the journal. Returns the `seq` of each write in `put`. */
  async write(remove: number[], put: StoredWrite[], ids: [string, RecordId][]): Promise<number[]> {
    await Promise.all(remove.map((seq) => this.#outbox.delete(seq)));
    const seqs = await Promise.all(put.map(async (entry) => this.#outbox.put(this.#rowFor(entry))));
    for (const [token, id] of ids) await this.#ids.put({ token, id, at: Date.now() });
    this.#journal = [...this.#journal, { name: randomKey(), seqs: [...remove, ...seqs] }].slice(
      -JOURNAL_LENGTH,
    );
    await this.#ids.put({ token: 'journal', changes: this.#journal });
    return seqs;
  }

  /** Deletes rows and stores nothing, which a full disk allows. With no journal, every tab reads the outbox anew. */
  async deleteOnly(remove: number[]): Promise<void> {
    await Promise.all([this.#ids.delete('journal'), ...remove.map((seq) => this.#outbox.delete(seq))]);
  }

  #rowFor({ seq, ...entry }: StoredWrite): OutboxRow {
    const row: OutboxRow = { ...entry, user: entry.isFirstAttempt ? [this.#user] : this.#user };
    // The store gives a key only to a row that has no such member.
    if (seq !== undefined) row.seq = seq;
    return needsReserving(entry) ? { ...row, refusal: RESERVED, isReserved: true } : row;
  }
}
