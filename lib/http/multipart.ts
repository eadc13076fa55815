import { isDate, isFile } from '../core/json.js';

/** How a server expects the parts of a form to be named and written. */
export interface FormSpelling {
  /** The name of a part inside `parent`: `key` is a number for an item of an array. The default is `parent[key]`. */
  name?(parent: string, key: string | number, value: unknown): string;
  /** The text of a value, or nothing to leave it out. An empty array or object comes here too. */
  text?(value: unknown, name: string): string | undefined;
}

const bracketed = (parent: string, key: string | number): string => `${parent}[${key}]`;

/** A form has no `null` and no empty array. Servers read an empty text as either. */
export function formText(value: unknown): string {
  if (isDate(value)) return value.toISOString();
  return typeof value === 'object' ? '' : String(value);
}

/** A record that holds files, as a multipart form. The browser escapes the names of parts and files. */
export function formOf(record: object, { name = bracketed, text = formText }: FormSpelling = {}): FormData {
  const form = new FormData();
  const add = (partName: string, value: unknown): void => {
    if (value === undefined) return;
    // Upload widgets give a resized picture its name as a plain property.
    if (isFile(value)) return form.append(partName, value, (value as File).name ?? 'blob');

    const parts = partsOf(value);
    for (const [key, item] of parts) add(name(partName, key, item), item);
    const written = parts.length ? undefined : text(value, partName);
    if (written !== undefined) form.append(partName, written);
  };
  for (const [key, value] of Object.entries(record)) add(key, value);
  return form;
}

function partsOf(value: unknown): [string | number, unknown][] {
  if (Array.isArray(value)) return [...value.entries()];
  return typeof value === 'object' && value ? Object.entries(value) : [];
}
