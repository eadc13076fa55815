import { fail, type FieldErrors } from '../core/errors.js';
import { at, equal, isObject, isPlain, own, put, toWire, type Wire } from '../core/json.js';
import { follow } from '../merge/pairing.js';
import { hydrate } from '../schema/hydrate.js';
import { errorPath, propertyPath } from '../schema/paths.js';
import { schemaOf, type Schema } from '../schema/schema.js';
import { snapshot } from '../schema/serialise.js';
import { sharedOf, stateOf } from './drafts.js';

/** What `validate()` returns: messages by field. A false value means that the field is in order. */
export type Problems = Record<string, Message | readonly Message[]> | undefined | void;

/** What a rule gives: a message or, where the rule holds, a value that is false. */
type Message = string | false | null | undefined;

/** A refusal by the server. It stands for as long as the value at `watched` is the one that was refused. */
interface ServerError {
  messages: string[];
  /** The entity's values when the write left, and the property path among them. */
  sent: unknown;
  names: string[];
  watched: string[];
}

const serverErrors = new WeakMap<object, ServerError[]>();

function add(errors: FieldErrors, path: string, messages: readonly string[]): void {
  const known = (own(errors, path) ?? []) as string[];
  if (messages.length) put(errors, path, [...new Set([...known, ...messages])]);
}

/** What a model's own rules say, and those of the models inside it. */
export function ruleErrors(
  model: object,
  schema = schemaOf(model),
  errors: FieldErrors = {},
  path: string[] = [],
) {
  const values = model as Wire;
  const problems: unknown = (typeof values.validate === 'function' && values.validate()) || {};
  if (!isPlain(problems))
    fail('config', `${schema.type.name}.validate must return messages by field, at once.`);
  for (const [name, messages] of Object.entries(problems)) {
    const key = name === '$record' && path.length ? path : [...path, errorPath(schema, name.split('.'))];
    add(errors, key.join('.'), [messages].flat().filter(Boolean) as string[]);
  }

  for (const [name, field] of schema.fields) {
    const nested = field.model && schema.slot(name)?.nested;
    if (!nested) continue;
    const value = values[name];
    const items: unknown[] = Array.isArray(value) ? value : [value];
    items.forEach((item, index) => {
      if (!isObject(item)) return;
      // Plain data that was put in a model's place must keep the model's rules.
      const inner = isPlain(item) ? hydrate(nested, snapshot(item, nested)) : item;
      ruleErrors(inner, nested, errors, field.list ? [...path, name, `${index}`] : [...path, name]);
    });
  }
  return errors;
}

/** A copy of an entity's values without its local fields, so that later edits can be told from them. */
export const valuesNow = (entity: object): unknown => copyValues(entity, schemaOf(entity));

function copyValues(value: unknown, schema: Schema | undefined): unknown {
  if (!schema || !value || typeof value !== 'object') return toWire(value);
  if (Array.isArray(value)) return value.map((item) => copyValues(item, schema));
  const copy: Wire = {};
  for (const [name, item] of Object.entries(value)) {
    const slot = schema.slot(name);
    if (slot) put(copy, name, copyValues(item, slot.nested));
  }
  return copy;
}

/** Files the server's messages under property paths. `sent` is `valuesNow` from when the write left. */
export function setServerErrors(entity: object, errors: FieldErrors, sent = valuesNow(entity)): FieldErrors {
  const schema = schemaOf(entity);
  const filed: FieldErrors = {};
  const refusals = Object.entries(errors).map(([wirePath, messages]) => {
    const names = wirePath === '$record' ? [wirePath] : propertyPath(sent, schema, wirePath.split('.'));
    const watched = [...names];
    // A path that leads to no value is watched at its nearest parent, so that some edit can clear it.
    while (watched.length && at(sent, watched) === undefined) watched.pop();
    add(filed, errorPath(schema, names), messages);
    return { messages, sent, names, watched };
  });
  serverErrors.set(entity, refusals);
  return filed;
}

export function clearServerErrors(entity: object): void {
  serverErrors.delete(entity);
}

/** What the rules say, and those of the server's refusals that still stand. */
export function errorsOf(entity: object): FieldErrors {
  const errors = ruleErrors(entity);
  const shared = sharedOf(entity);
  const ownRefusals = serverErrors.get(entity) ?? [];
  // A queued write is refused long after its save, and only the shared object hears of it.
  const isRelayed = shared !== entity && stateOf(shared).writes?.refusal;
  const sharedRefusals = (isRelayed && serverErrors.get(shared)) || [];
  if (!ownRefusals.length && !sharedRefusals.length) return errors;

  const now = valuesNow(entity);
  const standing = new Set<ServerError>();
  for (const refusal of [...ownRefusals, ...sharedRefusals]) {
    const { messages, sent, names, watched } = refusal;
    const place = follow(watched, sent, now);
    if (!place || !equal(at(now, place), at(sent, watched))) continue;
    standing.add(refusal);
    add(errors, errorPath(schemaOf(entity), [...place, ...names.slice(place.length)]), messages);
  }
  // One that an edit has ended does not come back when the edit is undone.
  serverErrors.set(
    entity,
    ownRefusals.filter((refusal) => standing.has(refusal)),
  );
  return errors;
}
