import { describe, fail } from '../core/errors.js';
import { checkId, isId, keyOf, type Id, type Key, type RecordId } from '../core/ids.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { Layout, Schema } from '../schema/schema.js';

/** The key of a manager that has one record, and the id that this record then goes by. */
export const NO_KEY: readonly string[] = [];
export const ONLY_ID = 'only';

/** The fields that identify a manager's records, and the forms that an id takes. */
export class KeyShape {
  constructor(
    readonly names: readonly string[],
    readonly modelName: string,
  ) {}

  /** The id in a model or, given its schema, in a wire record. */
  idIn(
    values: object,
    schema?: Schema,
    implied?: Wire,
    layout = schema?.layout(values as Wire),
  ): RecordId | undefined {
    const { names } = this;
    if (!names.length) return ONLY_ID;
    if (names.length === 1) return partOfId(names[0]!, values, layout, implied);
    const id: Record<string, Id> = {};
    for (const name of names) {
      const part = partOfId(name, values, layout, implied);
      if (part === undefined) return undefined;
      id[name] = part;
    }
    return id;
  }

  /** An id that the app gave, reduced to the key's fields. */
  check(id: unknown): RecordId {
    const { names, modelName } = this;
    if (!names.length) return ONLY_ID;
    if (names.length === 1) return checkId(own(id, names[0]!) ?? id, `The id of a ${modelName}`);
    const whole = isObject(id) && this.idIn(id);
    return (
      whole || fail('bad-id', `The id of a ${modelName} is { ${names.join(', ')} }, not ${describe(id)}.`)
    );
  }

  /** The key's fields by property name. A token has none. */
  fieldsOf(id: RecordId): Record<string, Id> {
    return typeof id === 'object' ? id : this.names.length === 1 ? { [this.names[0]!]: id } : {};
  }

  keyOf(id: RecordId): Key {
    return typeof id === 'object' ? JSON.stringify(this.names.map((name) => String(id[name]))) : keyOf(id);
  }
}

/** The value of one of the key's fields, in a model or, given its layout, in a wire record. */
function partOfId(name: string, values: object, layout?: Layout, implied?: Wire): Id | undefined {
  const wire = layout ? layout.byName.get(name)?.wire : name;
  const value = (wire === undefined ? undefined : (values as Wire)[wire]) ?? own(implied, name);
  return isId(value) ? value : undefined;
}
