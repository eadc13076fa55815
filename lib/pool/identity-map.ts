import type { Key } from '../core/ids.js';
import { WeakValueMap } from '../core/weak-value-map.js';

/** Values by key: held strongly at first, and after `trim` only for as long as something else holds them. */
export class IdentityMap<V extends object, K = Key> {
  readonly #strong = new Map<K, V>();
  readonly #weak = new WeakValueMap<K, V>();
  /** The last result of `values`, since following every weak reference is slow. It must not hold them itself. */
  #values?: WeakRef<readonly V[]>;

  /** How many are held strongly. */
  get held(): number {
    return this.#strong.size;
  }

  isWeak(key: K): boolean {
    return !!this.#weak.size && !!this.#weak.get(key);
  }

  get(key: K): V | undefined {
    return this.#strong.get(key) ?? (this.#weak.size ? this.#weak.get(key) : undefined);
  }

  set(key: K, value: V): void {
    if (this.#values && this.get(key) !== value) this.#values = undefined;
    if (this.#weak.size) this.#weak.delete(key);
    this.#strong.set(key, value);
  }

  delete(key: K): void {
    this.#values = undefined;
    this.#strong.delete(key);
    this.#weak.delete(key);
  }

  clear(): void {
    this.#values = undefined;
    this.#strong.clear();
    this.#weak.clear();
  }

  /** Roughly oldest first. An array that is given again shows that no value has come or gone. */
  values(): readonly V[] {
    let values = this.#values?.deref();
    if (!values)
      this.#values = new WeakRef((values = this.#weak.values().concat([...this.#strong.values()])));
    return values;
  }

  /** Looks at the `count` oldest values, and lets go of those that may be released. The others count as new. */
  trim(count: number, mayRelease: (value: V) => boolean): void {
    for (const [key, value] of this.#strong) {
      if (count-- <= 0) return;
      this.#strong.delete(key);
      (mayRelease(value) ? this.#weak : this.#strong).set(key, value);
    }
  }
}
