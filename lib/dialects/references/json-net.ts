import { describe, fail } from '../../core/errors.js';
import { isObject, own, put, type Wire } from '../../core/json.js';

const isText = (value: unknown) => typeof value === 'string';

/** Json.NET counts from 1. A JSON Schema inside a record has `$id` and `$ref` too, but those are URLs. */
const isCount = (value: unknown) => isText(value) && /^\d+$/.test(value);

function hasMarks(value: unknown, isLabel: (value: unknown) => boolean): boolean {
  if (Array.isArray(value)) return value.some((item) => hasMarks(item, isLabel));
  if (!isObject(value)) return false;
  if (isLabel(value.$id) || isLabel(value.$ref) || Array.isArray(value.$values)) return true;
  for (const name in value) if (hasMarks(value[name], isLabel)) return true;
  return false;
}

/**
 * Follows the references of Json.NET and System.Text.Json: `{ $ref: '2' }` becomes the object that has `$id: '2'`,
 * and `{ $values }` becomes its array. The result is a graph, which may have cycles. A body with no such marks
 * comes back as it is. Unless `anyLabel`, only labels that are numbers count.
 */
export function linkJsonNet(body: unknown, anyLabel: boolean): unknown {
  const isLabel = anyLabel ? isText : isCount;
  if (!hasMarks(body, isLabel)) return body;
  const labelled = new Map<unknown, object>();
  const ahead: [holder: Wire, name: string, label: unknown][] = [];

  function copyInto(holder: Wire, name: string, value: unknown): void {
    const target = own(value, '$ref');
    if (!isLabel(target)) put(holder, name, copyOf(value));
    else if (!put(holder, name, labelled.get(target))) ahead.push([holder, name, target]);
  }

  function copyOf(value: unknown): unknown {
    if (!isObject(value) && !Array.isArray(value)) return value;
    const values = own(value, '$values');
    const source = Array.isArray(values) ? values : value;
    const copy = (Array.isArray(source) ? [] : {}) as Wire;
    const label = own(value, '$id');
    // The copy is labelled before it is filled, as a book's author may refer back to the book.
    if (isLabel(label)) labelled.set(label, copy);
    for (const [name, item] of Object.entries(source)) {
      if (name !== '$id' || !isLabel(item)) copyInto(copy, name, item);
    }
    return copy;
  }

  const root: Wire = {};
  copyInto(root, 'body', body);
  for (const [holder, name, label] of ahead) {
    put(holder, name, labelled.get(label) ?? dangling(label));
  }
  return root.body;
}

export const dangling = (label: unknown): never =>
  fail(
    'bad-reply',
    `The reply refers to an object (${describe(label)}) that it does not hold. Check the server.`,
  );
