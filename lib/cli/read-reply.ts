import { findRoundedInteger, quoteBigIntegers, stripPrefix } from '../http/bodies.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

export interface SavedReply {
  body: unknown;
  /** Its headers, a line each, where they were saved too. */
  headers: string;
  /** Some integer is too large for a number, and has been read as text. */
  bigIntegers: boolean;
}

const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"`;
const COMMENT = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?\*/`, 'g');
const LAST_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[}\]])|[^\S \n]`, 'g');
/** What `curl -i` prints first, once for each redirect. */
const HEADERS = /^(HTTP\/[\d.]+ \d{3}.*\n(.+\n)*\n)+/;
const FENCE = /^\s*```.*|```\s*$/g;
const MAX_DEPTH = 50;

const lineAt = (text: string, index: number) => text.slice(0, index).split('\n').length;

/** JSON starts with ASCII, so zero bytes show UTF-16 even where it has no byte-order mark. */
function decode(bytes: Uint8Array, name: string): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    refuse(`${name} is UTF-32, or no text at all. Save it as UTF-8.`);
  }
  const bigEndian = first === 0 || first === 0xfe;
  const encoding = bigEndian ? 'utf-16be' : second === 0 || first === 0xff ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const line = lineAt(text, text.indexOf('\uFFFD'));
    return refuse(`Line ${line} of ${name} is not ${encoding.toUpperCase()}. Save the file as UTF-8.`);
  }
}

/** Blanks what people add to JSON. Lines keep their numbers. */
function tidy(text: string): string {
  const blank = (match: string) => (match.startsWith('"') ? match : match.replace(/./g, ' '));
  const body = text.replace(FENCE, blank).replace(HEADERS, blank);
  return body
    .replace(body.slice(0, body.length - stripPrefix(body).length), blank)
    .replace(COMMENT, blank)
    .replace(LAST_COMMA, blank)
    .replace(/\p{Cc}+$/u, '');
}

/** The first place where a text stops being the start of some JSON. Engines do not always say. */
function faultIn(text: string): number {
  const isStart = (length: number) => {
    try {
      JSON.parse(text.slice(0, length));
      return true;
    } catch (error) {
      const { message } = error as Error;
      return /end of JSON/.test(message) || Number(/position (\d+)/.exec(message)?.[1]) >= length;
    }
  };
  let [good, bad] = [0, text.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (isStart(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

function parse(text: string, name: string): unknown {
  const read = (json: string): unknown => JSON.parse(quoteBigIntegers(json));
  try {
    return read(text);
  } catch {
    try {
      const records = text.split('\n').filter((line) => line.trim());
      if (records.every((line) => /^\s*\{/.test(line))) return records.map(read);
    } catch {
      // It is not one record a line either.
    }
  }
  const index = faultIn(text);
  if (index === text.length) refuse(`${name} ends in the middle of its JSON. Save the whole reply.`);
  const place = `line ${lineAt(text, index)}, column ${index - text.lastIndexOf('\n', index - 1)}`;
  const cure = /^(NaN|Infinity|None|undefined)/.test(text.slice(index))
    ? 'JSON has no such value; write null.'
    : 'Check its commas, and that keys and texts have straight double quotes.';
  return refuse(`${name} is not JSON at ${place}: ${quote(text.slice(index, index + 12))}. ${cure}`);
}

const isTooDeep = (value: unknown, room = MAX_DEPTH): boolean =>
  typeof value === 'object' &&
  !!value &&
  (!room || Object.values(value).some((it) => isTooDeep(it, room - 1)));

/** Reads a reply as browsers, curl, PowerShell and editors save it. */
export function readReply(bytes: Uint8Array, name: string): SavedReply {
  const saved = decode(bytes, name).replace(/\r\n?/g, '\n');
  const text = tidy(saved);
  if (/^\s*</.test(text)) refuse(`${name} is HTML or XML, such as a login page. Save a JSON reply.`);
  if (!text.trim()) refuse(`${name} is empty.`);
  const body = parse(text, name);
  // A console's "copy as string" wraps the reply in quotes.
  if (typeof body === 'string' && /^\s*[[{]/.test(body)) return readReply(Buffer.from(body), name);
  if (isTooDeep(body)) refuse(`${name} is nested more than ${MAX_DEPTH} deep.`);
  return { body, headers: HEADERS.exec(saved)?.[0] ?? '', bigIntegers: !!findRoundedInteger(text) };
}
