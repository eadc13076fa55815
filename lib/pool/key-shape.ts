import { describe, fail } from '../core/errors.js';
import { checkId, isId, keyOf, type Id, type Key, type RecordId } from '../core/ids.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { Schema } from '../schema/schema.js';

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
    const slots = layout?.byName;
    let id: Wire | undefined;
    for (const name of this.names) {
      const wire = slots ? slots.get(name)?.wire : name;
      const value = (wire === undefined ? undefined : (values as Wire)[wire]) ?? own(implied, name);
      if (!isId(value)) return undefined;
      if (this.names.length === 1) return value;
      (id ??= {})[name] = value;
    }
    return (id as RecordId | undefined) ?? ONLY_ID;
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
