import { isObject, isPlain, own } from '../core/json.js';
import type { Schema } from './schema.js';

const loosely = (name: string) => name.replace(/[-_]/g, '').toLowerCase();

/**
 * The property path for a path that the server wrote. Case is no obstacle, since some servers spell their
 * errors unlike their bodies. A path that skips the index of a list is completed when there is one item.
 */
export function propertyPath(value: unknown, schema: Schema | undefined, path: readonly string[]): string[] {
  const [step, ...rest] = path;
  if (step === undefined) return [];
  if (Array.isArray(value)) {
    if (/^\d+$/.test(step)) return [step, ...propertyPath(value[+step], schema, rest)];
    if (value.length === 1) return ['0', ...propertyPath(value[0], schema, path)];
    return propertyPath(value[0], schema, path);
  }
  const relation = schema?.relations.find(({ bareWire }) => loosely(bareWire) === loosely(step));
  let name = relation?.key ?? schema?.nameOf(step) ?? step;
  if (isObject(value) && !Object.hasOwn(value, name)) {
    name = Object.keys(value).find((key) => loosely(key) === loosely(step)) ?? name;
  }
  const [inner, slot] = [own(value, name), schema?.slot(name)];
  // The parts of a custom value need not be those of its wire form.
  return slot?.field?.custom && !isPlain(inner) ? [name] : [name, ...propertyPath(inner, slot?.nested, rest)];
}

/** The key of a property path in `$errors`, where a relation goes by its own name and not by its key's. */
export function errorPath(schema: Schema | undefined, names: readonly string[]): string {
  const steps = names.map((name) => {
    const step = schema?.relation(name)?.name ?? name;
    if (!/^\d+$/.test(name)) schema = schema?.slot(name)?.nested;
    return step;
  });
  return steps.join('.');
}
