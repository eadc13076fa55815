import { describe, fail } from './errors.js';
import { isObject } from './json.js';

/** Refuses what a call would otherwise ignore, such as the params or the callback that ngResource takes there. */
export function checkOptions(call: string, options: unknown, ...names: string[]): void {
  if (typeof options === 'function') fail('config', `${call} takes no callback. Use then on a promise.`);
  const unknown = isObject(options) ? Object.keys(options).find((name) => !names.includes(name)) : undefined;
  if (unknown !== undefined)
    fail('config', `${call} has no option ${describe(unknown)}. It takes ${names.join(', ') || 'none'}.`);
}
