// IndexedDB's order of keys, and its ranges.

const rankOf = (key) => (Array.isArray(key) ? 2 : typeof key === 'string' ? 1 : 0);

export function compareKeys(a, b) {
  if (!Array.isArray(a) || !Array.isArray(b)) return rankOf(a) - rankOf(b) || (a < b ? -1 : a > b ? 1 : 0);
  for (let index = 0; index < a.length && index < b.length; index++) {
    const order = compareKeys(a[index], b[index]);
    if (order) return order;
  }
  return a.length - b.length;
}

export class KeyRange {
  static only = (key) => new KeyRange(key, key);
  static bound = (...bounds) => new KeyRange(...bounds);
  static lowerBound = (lower, isOpen) => new KeyRange(lower, undefined, isOpen);
  static upperBound = (upper, isOpen) => new KeyRange(undefined, upper, false, isOpen);

  /** What a request's argument stands for: a range, one key, or with nothing every key. */
  static of = (query) => (query instanceof KeyRange ? query : KeyRange.only(query ?? undefined));

  constructor(lower, upper, lowerOpen = false, upperOpen = false) {
    Object.assign(this, { lower, upper, lowerOpen, upperOpen });
  }

  includes(key) {
    const isBefore = (a, b, isOpen) => (isOpen ? compareKeys(a, b) < 0 : compareKeys(a, b) <= 0);
    return (
      (this.lower === undefined || isBefore(this.lower, key, this.lowerOpen)) &&
      (this.upper === undefined || isBefore(key, this.upper, this.upperOpen))
    );
  }
}
