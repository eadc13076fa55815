import type { FieldErrors } from '../core/errors.js';
import { isId } from '../core/ids.js';
import { isObject, own, put, type Wire } from '../core/json.js';

const GENERAL = /^(base|non_?field_?errors|__all__|_error|\$|)$/i;
const LISTS = /^(errors|(field|global|validation)_?errors|invalid[-_]?params|violations|issues)$/i;
const PATHS = [
  'pointer',
  'instancePath',
  'dataPath',
  'field',
  'property',
  'propertyPath',
  'path',
  'param',
  'target',
  'name',
];
const MESSAGES = ['message', 'defaultMessage', 'detail', 'reason', 'msg', 'title', 'error'];
/** With one of these, a body is a report on the request. Without, its keys are fields, even `title`. */
const REPORT = /^(status(_?code)?|type|code|success|timestamp)$/i;

const firstOf = (object: unknown, keys: string[]) =>
  keys.map((key) => own(object, key)).find((value) => value && typeof value === 'string') as
    string | undefined;

/** The steps of `a.b`, `a[0].b`, `$.a[0]` or a JSON pointer. */
const stepsOf = (path: string): string[] =>
  /^#?\//.test(path)
    ? path
        .replace(/^#?\/(data(\/(attributes|relationships))?(\/|$))?/, '')
        .split('/')
        .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
    : path.split(/[.[\]/]+/);

function pathOf(entry: unknown): string[] {
  const steps = own(entry, 'loc') ?? own(entry, 'path');
  if (Array.isArray(steps)) {
    return steps.filter((step, index) => isId(step) && (index || step !== 'body')).map(String);
  }
  const path = stepsOf(firstOf(own(entry, 'source') ?? entry, PATHS) ?? '');
  // A JSON Schema validator points at the object that lacks a field, or has one too many.
  const field = firstOf(own(entry, 'params'), ['missingProperty', 'additionalProperty']);
  return field ? [...path, field] : path;
}

/** Whether an envelope says that a write succeeded, or that it failed, as some servers do with status 200. */
export function verdictOf(body: Wire): boolean | undefined {
  for (const [name, value] of Object.entries(body)) {
    if (!/^(success|ok|status|result)$/i.test(name) || typeof value === 'object') continue;
    // As a status, 0 and 1 mean either.
    if (typeof value === 'number' && /^(status|result)$/i.test(name)) continue;
    if (/^(true|1|ok|success)$/i.test(`${value}`)) return true;
    if (/^(false|0|error|fail(ed|ure)?)$/i.test(`${value}`)) return false;
  }
  return undefined;
}

export const hasErrors = (body: Wire): boolean =>
  Object.entries(body).some(
    ([name, value]) =>
      /^errors?$/i.test(name) && value && (typeof value !== 'object' || Object.keys(value).length),
  );

/** Reads the usual bodies of a refused write. */
export function readErrors(body: unknown): FieldErrors {
  const errors: FieldErrors = {};

  const collect = (value: unknown, path: string[]): void => {
    const message = typeof value === 'string' ? value : firstOf(value, MESSAGES);
    if (!message) return collectAll(value, path);
    const key =
      (path.length ? path : pathOf(value)).filter((step) => !GENERAL.test(step)).join('.') || '$record';
    ((own(errors, key) as string[] | undefined) ?? put(errors, key, [])).push(message);
  };
  const collectAll = (values: unknown, path: string[]): void => {
    for (const [key, item] of Object.entries(typeof values === 'object' ? (values ?? {}) : {})) {
      // In an array, what is no message holds the errors of a list's item, by position.
      const isMessage = Array.isArray(values) && (typeof item === 'string' || firstOf(item, MESSAGES));
      collect(item, isMessage ? path : [...path, ...stepsOf(key)]);
    }
  };

  const inner = isObject(own(body, 'error')) ? own(body, 'error') : body;
  const entries = Object.entries(isObject(inner) ? inner : {});
  for (const [name, list] of entries) {
    // `details` is a common name for a field too.
    if (LISTS.test(name) || (/^details?$/.test(name) && firstOf(own(list, '0'), MESSAGES)))
      collectAll(list, []);
  }
  // Feathers marks its errors with a `className`, and keeps the messages under `data`.
  if (own(inner, 'className') && !Object.keys(errors).length) collectAll(own(inner, 'data'), []);
  if (Object.keys(errors).length) return errors;

  const summary = firstOf(inner, MESSAGES);
  const isReport = entries.some(([name, value]) => REPORT.test(name) && typeof value !== 'object');
  if (isReport || (summary && inner !== body)) {
    // NestJS puts its messages in an array.
    collect(own(inner, 'message') || summary, [firstOf(inner, ['target', 'field']) ?? ''].flatMap(stepsOf));
  } else if (Array.isArray(inner)) collectAll(inner, []);
  else {
    for (const [name, value] of entries) {
      const isGeneral = typeof value === 'string' && /^(message|detail|errors?|msg)$/i.test(name);
      collect(value, isGeneral ? [''] : stepsOf(name));
    }
  }
  return errors;
}
