import { fail } from '../core/errors.js';
import type { Dialect } from '../http/dialect.js';
import { plainRest, type PlainRestOptions } from '../http/rest.js';
import { withReferences } from './references/index.js';
import { withRelationsAs, type RelationStyle } from './relation-styles.js';

/** What every dialect takes: these options, and any member of `Dialect` to replace its own. */
export interface RestOptions extends PlainRestOptions {
  /**
   * Save a relation as `5` (default), as `{ id: 5 }`, or as the record's URL. With `'link'`, URLs are read as ids,
   * and a record that has no key takes the one in its own URL.
   */
  relationsAs?: RelationStyle;
  /**
   * Resolve repeated objects: the `$id`, `$ref` and `$values` of Json.NET, and the bare ids of Jackson's
   * `@JsonIdentityInfo`. `aspNet()` resolves the first and `spring()` the second, unless this is `false`.
   */
  references?: boolean;
}

function checkChoice(name: string, chosen: string | undefined, ...choices: string[]): void {
  if (chosen === undefined || choices.includes(chosen)) return;
  fail('config', `A dialect's ${name} is one of: ${choices.join(', ')}.`);
}

/**
 * The usual conventions of JSON APIs, and the start of every other dialect.
 *
 * @example
 * entityPoolProvider.defaults.dialect = rest({ keys: 'snake', wrap: 'book', paging: { page: 'page' } });
 */
export function rest({ relationsAs = 'id', references, ...options }: RestOptions = {}): Dialect {
  checkChoice('relationsAs', relationsAs, 'id', 'object', 'link');
  checkChoice('updateAt', options.updateAt, 'record', 'collection');
  const dialect = withRelationsAs(plainRest(options), relationsAs);
  return references ? withReferences(dialect, 'any') : dialect;
}
