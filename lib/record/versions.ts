import { own, type Wire } from '../core/json.js';

/**
 * Positive when `record` has a later version than `other`, negative when earlier, and 0 when that is unknown.
 * `version` is the wire name of a field that holds a counter, a date or a text that sorts.
 */
export function compareVersions(record: Wire, other: Wire, version: string | undefined): number {
  if (version === undefined) return 0;
  const a = own(record, version);
  const b = own(other, version);
  if (a == null || b == null || a === b) return 0;

  const asNumbers = Number(a) - Number(b);
  if (asNumbers) return asNumbers;
  const asDates = Date.parse(`${a}`) - Date.parse(`${b}`);
  if (asDates) return asDates;
  return a > b ? 1 : a < b ? -1 : 0;
}
