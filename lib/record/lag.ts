import type { Moment } from '../core/clock.js';
import { equal, isNested, own, type Wire } from '../core/json.js';
import { complete } from '../merge/pairing.js';
import type { Completeness, Received, Standing } from './received.js';
import { compareVersions } from './versions.js';

// A copy lags when it has a version that came without some of its fields, as in the reply `{ id, rev }` to a PATCH.

/** What these functions read of a `ServerCopy`. */
interface Copy {
  readonly baseline: Wire;
  readonly wholeAt: Moment | undefined;
  readonly lagging?: boolean;
  stampOf(key: string): number;
}

/**
 * As `compareVersions`. But the version of data that lags does not vouch for its fields, so it is the later only if its
 * stamp is too. Otherwise it is earlier than a copy that is whole and does not lag.
 */
export function orderOf(copy: Copy, { record, version }: Received, standing: Standing): number {
  const order = compareVersions(record, copy.baseline, version);
  const lags = standing.completeness === 'lagging' && version !== undefined && own(record, version) != null;
  if (!lags || order < 0) return order;
  if (order > 0 && standing.moment.stamp > copy.stampOf(version)) return order;
  return copy.wholeAt && !copy.lagging ? -1 : 0;
}

/** Whether the part that brought the latest version may have lacked this field, or some of its nested keys. */
export function mayLag(copy: Copy, key: string, version: string): boolean {
  const known = own(copy.baseline, key);
  return copy.stampOf(key) < copy.stampOf(version) || (isNested(known) && !!copy.lagging);
}

/** Whether some fields will be older than the version, once `record` is in. */
export function willLag(
  copy: Copy,
  record: Wire,
  order: number,
  completeness: Completeness,
  isLatestWhole: boolean,
): boolean {
  if (isLatestWhole && order >= 0) return completeness === 'lagging';
  if (copy.lagging || !order) return !!copy.lagging;
  if (order > 0) return Object.keys(copy.baseline).some((key) => !Object.hasOwn(record, key));
  return (isLatestWhole && !copy.wholeAt) || fillsGaps(copy, record);
}

/** Whether an earlier version has a field, or in a partial copy a nested key, that the later one came without. */
function fillsGaps({ baseline, wholeAt }: Copy, record: Wire): boolean {
  return Object.keys(record).some((key) => {
    const known = own(baseline, key);
    return known === undefined || (!wholeAt && !equal(complete(record[key], known), known));
  });
}
