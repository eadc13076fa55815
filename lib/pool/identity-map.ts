import type { Key } from '../core/ids.js';
import { WeakValueMap } from '../core/weak-value-map.js';

/** Values by key: held strongly at first, and after `trim` only for as long as something else holds them. */
export class IdentityMap<V extends object, K = Key> {
  private readonly strong = new Map<K, V>();
  private readonly weak = new WeakValueMap<K, V>();
  /** The last result of `values`, since following every weak reference is slow. It must not hold them itself. */
  private lastValues: WeakRef<readonly V[]> | undefined;

  /** How many are held strongly. */
  get held(): number {
    return this.strong.size;
  }

  /** Whether any is held weakly. */
  get hasWeak(): boolean {
    return !!this.weak.size;
  }

  isWeak(key: K): boolean {
    return !!this.weak.size && !!this.weak.get(key);
  }

  get(key: K): V | undefined {
    return this.strong.get(key) ?? (this.weak.size ? this.weak.get(key) : undefined);
  }

  set(key: K, value: V): void {
    if (this.lastValues && this.get(key) !== value) this.lastValues = undefined;
    if (this.weak.size) this.weak.delete(key);
    this.strong.set(key, value);
  }

  delete(key: K): void {
    this.lastValues = undefined;
    this.strong.delete(key);
    this.weak.delete(key);
  }

  clear(): void {
    this.lastValues = undefined;
    this.strong.clear();
    this.weak.clear();
  }

  /** Roughly oldest first. */
  values(): readonly V[] {
    const known = this.lastValues?.deref();
    if (known) return known;
    const values = this.weak.values().concat([...this.strong.values()]);
    this.lastValues = new WeakRef(values);
    return values;
  }

  /** Looks at the `count` oldest values, and lets go of those that may be released. The others count as new. */
  trim(count: number, mayRelease: (value: V) => boolean): void {
    let left = count;
    for (const [key, value] of this.strong) {
      if (left-- <= 0) return;
      this.strong.delete(key);
      if (mayRelease(value)) this.weak.set(key, value);
      else this.strong.set(key, value);
    }
  }
}
