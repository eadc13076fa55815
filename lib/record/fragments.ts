import { equal } from '../core/json.js';
import { complete } from '../merge/pairing.js';

/** Beyond this many, the oldest part counts as being as new as the next. */
const MOST_PARTS = 8;

/**
 * What parts have told of one nested value, and when. A summary's `{ city }` is newer than a late `{ city, street }`,
 * but says nothing against the street, so one stamp for the whole value will not do.
 */
export class Fragments {
  /** The oldest first. */
  private parts: { value: unknown; stamp: number }[] = [];

  /** `since` is the stamp of the value that the parts were laid over. */
  constructor(readonly since: number) {}

  add(value: unknown, stamp: number): void {
    const isCovered = (older: unknown) => equal(complete(older, value), value);
    const earlier = this.parts.filter((part) => part.stamp <= stamp && !isCovered(part.value));
    this.parts = [...earlier, { value, stamp }, ...this.laterThan(stamp)];
    if (this.parts.length > MOST_PARTS) this.joinOldest();
  }

  /** A value of that stamp, with all that has been told since. */
  layOver(value: unknown, stamp: number): unknown {
    return this.laterThan(stamp).reduce((result, part) => complete(result, part.value), value);
  }

  private joinOldest(): void {
    const oldest = this.parts.shift()!;
    const next = this.parts[0]!;
    next.value = complete(oldest.value, next.value);
  }

  private laterThan(stamp: number) {
    return this.parts.filter((part) => part.stamp > stamp);
  }
}
