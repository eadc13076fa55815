import { isObject } from '../core/json.js';

const WIDTH = 100;

/** Characters that could end a string or a script element, or hide text from its reader. */
const UNSAFE = /['\\]|[\p{C}\p{Zl}\p{Zp}]|<(?=[/!])/gu;
const SHORT_ESCAPES: Record<string, string> = { "'": "\\'", '\\': '\\\\', '\n': '\\n', '\t': '\\t' };

/** By code units, since ES5 has no `\u{…}`. */
const escape = (char: string): string =>
  SHORT_ESCAPES[char] ??
  char.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The one way by which a user's text enters generated code or a message. */
export const quote = (text: string): string => `'${text.replace(UNSAFE, escape)}'`;

export const indent = (text: string): string => text.replace(/^(?=.)/gm, '  ');

/** Items between brackets: on one line where they fit, or else each on its own. */
export function enclose(open: '[' | '{', items: string[]): string {
  const [close, space] = open === '[' ? [']', ''] : ['}', ' '];
  const line = items.join(', ');
  if (!line) return open + close;
  if (line.length < WIDTH - 30 && !line.includes('\n')) return open + space + line + space + close;
  return `${open}\n${items.map((item) => indent(`${item},`)).join('\n')}\n${close}`;
}

function keyOf(key: string): string {
  // Only the computed form makes `__proto__` an ordinary property.
  if (key === '__proto__') return `[${quote(key)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key);
}

export function literal(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return enclose('[', value.map(literal));
  if (!isObject(value)) return String(value);
  const entries = Object.entries(value).map(([key, item]) => `${keyOf(key)}: ${literal(item)}`);
  return enclose('{', entries);
}

/** Joins the parts that are there. */
export const lines = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n');

export const paragraphs = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join('\n\n');
