import { fail } from '../core/errors.js';
import { checkId, type Id } from '../core/ids.js';

const PARAM = /(?<=\/):([A-Za-z_]\w*)/g;
const TEMPLATE = /\{[?&][^{}]*\}/g;
const ORIGIN = /^([a-z][a-z\d+.-]*:)?\/\/[^/?#]*/i;

/** Whether a value is a URL, or a path from the root. */
export const isLink = (value: unknown): value is string =>
  typeof value === 'string' && /^(https?:\/)?\//i.test(value);

/** An id as one path segment. Browsers resolve `.` and `..` even when they are escaped. */
export function segment(id: Id): string {
  if (id === '.' || id === '..' || /\p{Surrogate}/u.test(String(id)))
    fail('bad-id', `No URL can hold the id "${id}".`);
  return encodeURIComponent(id);
}

/** Adds to a URL's path. Its query, and a closing slash or `.json`, stay at the end. */
export function appendPath(url: string, path: string): string {
  const [, start, end = '', query] = /^([^?]*?)(\/|\.json)?(?:\?(.*))?$/s.exec(url)!;
  const [, added, ownQuery] = /^([^?]*)\??(.*)/s.exec(path)!;
  const search = [query, ownQuery].filter(Boolean).join('&');
  return start + (added && `/${added}`)! + (added!.endsWith('/') ? '' : end) + (search && `?${search}`);
}

export const paramsOf = (template: string): string[] =>
  Array.from(template.matchAll(PARAM), (match) => match[1]!);

export const fillUrl = (template: string, valueOf: (name: string) => unknown): string =>
  template.replace(PARAM, (_, name) => segment(checkId(valueOf(name), `The :${name} of ${template}`)));

export const withBase = (base: string, url: string): string =>
  !base || ORIGIN.test(url) ? url : `${base.replace(/\/$/, '')}/${url.replace(/^\//, '')}`;

/** A URL without the parts that may hold credentials, for messages. */
export const printable = (url: string): string => url.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//');

/**
 * Where to ask for a next link. Whatever host the link names, the request goes to the origin of the
 * `current` one: credentials stay at home, and a server behind a proxy may name its inner address.
 */
export function followLink(current: string, link: string): string {
  const origin = ORIGIN.exec(current)?.[0] ?? '';
  const path = current.slice(origin.length).replace(/[?#].*/s, '');
  const base = new URL(path, 'http://base');
  let next: URL;
  try {
    next = new URL(link.replace(TEMPLATE, ''), base);
  } catch {
    return fail(
      'bad-reply',
      `The next link of ${printable(current)} is no URL. Check the dialect's readList.`,
    );
  }
  // A proxy or an interceptor may change the start of a path, so one that ends like ours is ours.
  const end = ({ pathname }: URL) => pathname.split('/').filter(Boolean).pop();
  // Exactly one slash keeps any path from being read as a host.
  return origin + (end(next) === end(base) ? path : next.pathname.replace(/^[/\\]*/, '/')) + next.search;
}

/** The id in a `Location` header or a link: `/books/7`, `/books/7.json`, `/Books(7)` or `/books?id=7`. */
export function idInUrl(url: unknown): Id | undefined {
  const path = typeof url === 'string' ? url.replace(ORIGIN, '').replace(TEMPLATE, '') : '';
  const last = /[?&]id=([^&#]+)/i.exec(path)?.[1] ?? printable(path).split('/').filter(Boolean).pop();
  try {
    const text = decodeURIComponent(last ?? '').replace(/\.json$/, '');
    const [, quoted, id = text] = /^\w+\((?:'(.*)'|(.*))\)$/.exec(text) ?? [];
    return quoted?.replaceAll("''", "'") ?? (/^(0|[1-9]\d{0,14})$/.test(id) ? +id : id || undefined);
  } catch {
    return undefined;
  }
}

/** The name of the collection in a manager's `url`: `books` for `/api/books/:id.json`. */
export const nameInUrl = (url: string): string =>
  printable(url)
    .replace(/(\/:\w+)?(\.json|\/)?$/, '')
    .split('/')
    .pop()!;

/** Whether a URL leads to the server of the page. Outside a browser there is none. */
export function isSameOrigin(url: string): boolean {
  try {
    return new URL(url, document.baseURI).origin === location.origin;
  } catch {
    return false;
  }
}
