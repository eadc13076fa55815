import type { Id } from '../../core/ids.js';
import type { Dialect, DialectRelation } from '../../http/dialect.js';
import { segment } from '../../http/urls.js';

const INTEGER = /^(0|-?[1-9]\d*)$/;
const GUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** How one version of OData spells keys and filters. */
export class Syntax {
  constructor(
    readonly version: 2 | 4,
    readonly stringKeys: boolean,
  ) {}

  literal(id: unknown): string {
    const text = `${id}`;
    if (!this.stringKeys && INTEGER.test(text)) return text;
    if (!this.stringKeys && GUID.test(text)) return this.version === 2 ? `guid'${text}'` : text;
    return `'${text.replaceAll("'", "''")}'`;
  }

  /** `Books(57)`, or `Items(ShelfId=1,Id=5)`. */
  readonly url: Dialect['url'] = (collection, ids, keys) => {
    const key = ids.map((id, index) => (keys[1] ? `${keys[index]}=` : '') + segment(this.literal(id)));
    return collection.replace(/\/?(?=\?|$)/, () => (key.length ? `(${key})` : ''));
  };

  /** The filter for records whose field has one of these values. */
  isAmong(name: string, ids: readonly Id[]): string {
    const literals = ids.map((id) => this.literal(id));
    return this.version === 2
      ? literals.map((id) => `${name} eq ${id}`).join(' or ')
      : `${name} in (${literals})`;
  }

  /** The filter for records that are related to the one with this id. */
  isRelatedTo({ wire, many, keys }: DialectRelation, id: unknown): string {
    const test = `${keys[0]} eq ${this.literal(id)}`;
    return many && this.version === 4 ? `${wire}/any(it:it/${test})` : `${wire}/${test}`;
  }
}
