import { getOrCreate } from '../core/collections.js';
import { isDate, own, type Wire } from '../core/json.js';

const isScalar = (value: unknown) => value !== undefined && typeof value !== 'object';

function textOf(value: unknown): string {
  if (isDate(value)) return value.toJSON();
  return isScalar(value) ? String(value) : '';
}

/** Rows that agree in these keys have the same signature. */
const signatureOf = (row: Wire, keys: string[]): string => keys.map((key) => textOf(own(row, key))).join();

/** Rows that are waiting to be paired. They are indexed by their values, so that pairing n rows takes n steps. */
export class Candidates {
  /** For each set of keys that has been asked about, the positions of the rows by signature, the last first. */
  private readonly indexes = new Map<string, Map<string, number[]>>();
  private readonly taken = new Set<number>();

  constructor(private readonly rows: readonly Wire[]) {}

  /** Those that nobody has taken, in order. */
  get left(): Wire[] {
    return this.rows.filter((_, position) => !this.taken.has(position));
  }

  /** Takes the first row that passes `test`, of those that have the scalar values of `data`. */
  take(data: Wire, test: (row: Wire) => boolean): Wire | undefined {
    const keys = Object.keys(data).filter((key) => isScalar(data[key]));
    const positions = this.indexBy(keys).get(signatureOf(data, keys)) ?? [];
    for (let at = positions.length - 1; at >= 0; at--) {
      const position = positions[at]!;
      if (this.taken.has(position) || !test(this.rows[position]!)) continue;
      positions.splice(at, 1);
      this.taken.add(position);
      return this.rows[position];
    }
    return undefined;
  }

  private indexBy(keys: string[]): Map<string, number[]> {
    return getOrCreate(this.indexes, JSON.stringify(keys), () => {
      const index = new Map<string, number[]>();
      for (let position = this.rows.length - 1; position >= 0; position--) {
        getOrCreate(index, signatureOf(this.rows[position]!, keys), () => []).push(position);
      }
      return index;
    });
  }
}
