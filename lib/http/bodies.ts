import { describe, fail, type ErrorResponse } from '../core/errors.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*/g;

const isBigInteger = (token: string) => /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(+token);

/** Removes a byte-order mark, and the prefixes that guard JSON against being run as a script. */
export const stripPrefix = (text: string): string =>
  text.replace(/^\s*(\)\]\}',?|while ?\(1\);|for ?\(;;\);)\s*|^\uFEFF+/, '');

export const quoteBigIntegers = (text: string): string =>
  /^\s*([[{]|-?\d+\s*$)/.test(text) && /\d{16}/.test(text)
    ? text.replace(STRING_OR_NUMBER, (token) => (isBigInteger(token) ? `"${token}"` : token))
    : text;

/** The first integer in a JSON text that would not be written back as it is. */
export const findRoundedInteger = (text: string): string | undefined =>
  text.match(STRING_OR_NUMBER)?.find((token) => isBigInteger(token) && String(+token) !== token);

export function refuseRounding(text: string, source: string, reply?: ErrorResponse): void {
  const token = findRoundedInteger(text);
  const cure = "Give the dialect { bigIntegers: 'string' }.";
  if (token)
    fail('bad-reply', `${source} gave ${token.slice(0, 40)}, which a number would round. ${cure}`, reply);
}

/** Refuses data that is nested too deeply, and says whether it has a number that may have been rounded. */
export function inspect(value: unknown, maxDepth: number, depth = 1): boolean {
  if (typeof value !== 'object' || value === null) return isLarge(value);
  if (depth > maxDepth)
    fail('limit', `The data is nested more than ${maxDepth} deep. Raise maxDepth to accept it.`);
  let large = false;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++)
      large = inspect(value[index], maxDepth, depth + 1) || large;
  } else {
    for (const key in value) {
      const item = value[key as keyof object];
      if (typeof item === 'object' ? inspect(item, maxDepth, depth + 1) : isLarge(item)) large = true;
    }
  }
  return large;
}

const isLarge = (value: unknown) => typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;

/** The tags of a page, as against the `<b>` that a receipt may have. */
const PAGE_TAG =
  /<(!doctype|html|head|body|title|meta|script|link|style|form|input|iframe|main|table|div|h\d|p|a)[\s/>]/i;

export const isPage = (data: unknown): data is string =>
  typeof data === 'string' && (/^\s*</.test(data) || (!isBrokenJson(data) && PAGE_TAG.test(data)));

export const isBrokenJson = (data: unknown): data is string =>
  typeof data === 'string' && /^\s*[[{]/.test(data);

export function describeBody(data: unknown): string {
  if (data === '' || data === undefined) return 'an empty body';
  if (isBrokenJson(data)) return `broken JSON (${data.length} characters)`;
  if (!isPage(data)) return describe(data);
  const title = /<title[^>]{0,99}>([^<]{1,60})/i.exec(data)?.[1];
  return `an HTML page${title ? ` ("${title.trim()}")` : ''}, such as a login page`;
}
