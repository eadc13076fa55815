import type { Wire } from '../core/json.js';

/** How many different requests for one record are remembered. */
const MOST_REQUESTS = 8;

/**
 * Where a record's fields came from, by wire name. That tells what a reply means by lacking one: `get` may never show
 * the `excerpt` of a list's row, but if it showed `lentTo` before, then the server has cleared that.
 */
export class Provenance {
  /** By request, the fields that its replies have had. */
  private readonly given = new Map<string, Set<string>>();
  /** The fields for which there is only the word of our own writes, or of storage. */
  private readonly unconfirmed = new Set<string>();
  /** The fields that we have written and that the server has never shown. A password is one. */
  readonly unshown = new Set<string>();
  /** The fields that the server has been found not to have any more. */
  readonly removed = new Set<string>();

  noteReply(record: Wire, request: string | undefined): void {
    const keys = Object.keys(record);
    for (const key of keys) {
      this.unconfirmed.delete(key);
      this.unshown.delete(key);
    }
    if (request === undefined) return;

    const before = this.given.get(request) ?? [];
    this.given.delete(request);
    this.given.set(request, new Set([...before, ...keys]));
    const [oldest] = this.given.keys();
    if (this.given.size > MOST_REQUESTS) this.given.delete(oldest!);
  }

  noteStored(keys: readonly string[]): void {
    for (const key of keys) this.unconfirmed.add(key);
  }

  /** A write of `changes` to a record that had `before` has been answered with `reply`. */
  noteWritten(changes: Wire, before: Wire, reply: Wire): void {
    for (const [key, value] of Object.entries(changes)) {
      const isNew = !Object.hasOwn(before, key);
      if (isNew) this.unconfirmed.add(key);
      if (isNew && value !== null) this.unshown.add(key);
    }
    for (const key in reply) this.unshown.delete(key);
  }

  noteRemoved(keys: readonly string[]): void {
    for (const key of keys) this.removed.add(key);
  }

  /** Whether the reply to a request would have this field, if the server did. */
  isExpected(key: string, request: string, isWhole: boolean): boolean {
    return !!this.given.get(request)?.has(key) || (isWhole && this.unconfirmed.has(key));
  }
}
