/** A small seeded generator (mulberry32), so that a seed means the same history everywhere. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = Math.imul(seed, 0x9e3779b1) ^ 0x5bd1e995;
  }

  /** From 0 up to, but not including, 1. */
  next() {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit) {
    return Math.floor(this.next() * limit);
  }

  chance(probability) {
    return this.next() < probability;
  }

  oneOf(...items) {
    return items[this.below(items.length)];
  }

  /** One of `[item, weight]` pairs. */
  weighted(pairs) {
    let rest = this.next() * pairs.reduce((sum, pair) => sum + pair[1], 0);
    return (pairs.find((pair) => (rest -= pair[1]) < 0) ?? pairs[0])[0];
  }
}
