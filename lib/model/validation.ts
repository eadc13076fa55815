import { fail, type FieldErrors } from '../core/errors.js';
import { at, equal, isObject, isPlain, own, put, toWire, type Wire } from '../core/json.js';
import { sharedOf, stateOf } from './copies.js';
import type { Entity } from './entity.js';
import { hydrate } from './hydrate.js';
import { follow } from '../merge/pairing.js';
import { errorPath, propertyPath } from './paths.js';
import { schemaOf, type Schema } from './schema.js';
import { snapshot } from './serialise.js';

/** What `validate()` returns: messages by field. A false value means that the field is in order. */
export type Problems = Record<string, Message | readonly Message[]> | undefined | void;

type Message = string | false | null | undefined;

/** A refusal by the server. It stands for as long as the value at `watched` is the one that was refused. */
export interface ServerError {
  messages: string[];
  /** The entity's values when the write left, and the property path among them. */
  sent: unknown;
  names: string[];
  watched: string[];
}

function add(errors: FieldErrors, path: string, messages: readonly string[]): void {
  const known = (own(errors, path) ?? []) as string[];
  if (messages.length) put(errors, path, [...new Set([...known, ...messages])]);
}

/** What a model's own rules say, and those of the models inside it. */
export function ruleErrors(model: Wire, schema: Schema, errors: FieldErrors = {}, path: string[] = []) {
  const problems: unknown = (typeof model.validate === 'function' && model.validate()) || {};
  if (!isPlain(problems))
    fail('config', `${schema.type.name}.validate must return messages by field, at once.`);
  for (const [name, messages] of Object.entries(problems)) {
    const key = name === '$record' && path.length ? path : [...path, errorPath(schema, name.split('.'))];
    add(errors, key.join('.'), [messages].flat().filter(Boolean) as string[]);
  }
  for (const [name, field] of schema.fields) {
    const nested = field.model && schema.slot(name)?.nested;
    const value = nested && model[name];
    const items = Array.isArray(value) ? value : [value];
    items.forEach((item, index) => {
      if (!isObject(item)) return;
      // Plain data that was put in a model's place must keep the model's rules.
      const inner = isPlain(item) ? hydrate(nested!, snapshot(item, nested)) : item;
      ruleErrors(inner, nested!, errors, field.list ? [...path, name, `${index}`] : [...path, name]);
    });
  }
  return errors;
}

/** An entity's values without its local fields, detached, so that later edits can be told from them. */
export function valuesNow(entity: Entity): unknown {
  const schema = schemaOf(entity);
  const detach = (value: unknown, inner?: Schema): unknown => {
    if (!inner || !value || typeof value !== 'object') return toWire(value);
    if (Array.isArray(value)) return value.map((item) => detach(item, inner));
    const entries = Object.entries(value).flatMap(([name, item]) => {
      const slot = inner.slot(name);
      return slot ? [[name, detach(item, slot.nested)]] : [];
    });
    return Object.fromEntries(entries);
  };
  return detach(entity, schema);
}

/** Files the server's messages under property paths. `sent` is `valuesNow` from when the write left. */
export function setServerErrors(entity: Entity, errors: FieldErrors, sent = valuesNow(entity)): FieldErrors {
  const schema = schemaOf(entity);
  const filed: FieldErrors = {};
  stateOf(entity).serverErrors = Object.entries(errors).map(([wirePath, messages]) => {
    const names = wirePath === '$record' ? [wirePath] : propertyPath(sent, schema, wirePath.split('.'));
    const watched = [...names];
    // A path that leads to no value is watched at its nearest parent, so that some edit can clear it.
    while (watched.length && at(sent, watched) === undefined) watched.pop();
    add(filed, errorPath(schema, names), messages);
    return { messages, sent, names, watched };
  });
  return filed;
}

export function errorsOf(entity: Entity): FieldErrors {
  const [state, shared] = [stateOf(entity), stateOf(sharedOf(entity))];
  const errors = ruleErrors(entity as Entity & Wire, schemaOf(entity));
  // A stored write is refused long after its save, and only the shared object hears of it.
  const relayed = shared !== state && shared.queued?.[0]?.refused ? shared.serverErrors : undefined;
  if (!state.serverErrors?.length && !relayed) return errors;

  const now = valuesNow(entity);
  const showIfStanding = ({ messages, sent, names, watched }: ServerError) => {
    const place = follow(watched, sent, now);
    const stands = place && equal(at(now, place), at(sent, watched));
    if (stands) add(errors, errorPath(schemaOf(entity), [...place, ...names.slice(place.length)]), messages);
    return stands;
  };
  state.serverErrors = state.serverErrors?.filter(showIfStanding);
  relayed?.forEach(showIfStanding);
  return errors;
}
