import { equal } from '../core/json.js';
import { complete } from '../merge/pairing.js';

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
  }

  /** A value of that stamp, with all that has been told since. */
  layOver(value: unknown, stamp: number): unknown {
    return this.laterThan(stamp).reduce((result, part) => complete(result, part.value), value);
  }

  private laterThan(stamp: number) {
    return this.parts.filter((part) => part.stamp > stamp);
  }
}
