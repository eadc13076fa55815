import { isPlain, mapValues } from '../core/json.js';
import { freshDefault } from '../entity/fresh-default.js';

/** One manager's own copy of a value that was given to `extend`. What has methods, as a plugin or `$log` does, is shared. */
export function freshSetting(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(freshSetting);
  if (!isPlain(value)) return freshDefault(value);
  const hasMethods = Object.values(value).some((member) => typeof member === 'function');
  return hasMethods ? value : mapValues(value, freshSetting);
}
