import { equal, type Wire } from '../core/json.js';
import { follow } from '../merge/pairing.js';

/** A place that the user and the server have both changed. */
export interface Contested {
  /** The wire path in `was`. */
  readonly path: readonly string[];
  /** The baseline from before the server's change. */
  readonly was: Wire;
}

/** The conflicts of one record that the user has not resolved. */
export class Conflicts {
  all: readonly Contested[] = [];

  /** Notes a conflict, unless one is known at that place already. */
  add(path: readonly string[], was: Wire): void {
    const isKnown = this.all.some((known) => equal(follow(known.path, known.was, was), path));
    if (!isKnown) this.all = [...this.all, { path, was }];
  }

  /** Ends the conflicts in these top-level fields. */
  endIn(keys: readonly string[]): void {
    this.all = this.all.filter(({ path }) => !keys.includes(path[0]!));
  }

  /** Ends every conflict but these. */
  keepOnly(conflicts: readonly Contested[]): void {
    this.all = conflicts;
  }
}
