import { Refusal } from './refusal.js';

// A rule takes a value and the record's id, and returns a message when the value will not do.

/** A multipart form has only text. `fromText` says how a rule's field is read from one. */
export const numeric = (rule) =>
  Object.assign(rule, { fromText: (text) => (text === '' ? null : Number(text)) });

export const text = (max) => (value) => {
  if (typeof value !== 'string' || !value.trim()) return 'This is required.';
  if (value.length > max) return `Use at most ${max} characters.`;
};

export const integer = (min, max) =>
  numeric((value) => {
    if (!Number.isInteger(value) || value < min || value > max)
      return `Use a whole number from ${min} to ${max}.`;
  });

/** A number or its text, with at most two decimals. */
export const decimal = (min, max) => (value) => {
  const isDecimal = ['number', 'string'].includes(typeof value) && /^\d+(\.\d\d?)?$/.test(value);
  if (!isDecimal || value < min || value > max)
    return `Use a number from ${min} to ${max}, with at most two decimals.`;
};

export const optional = (rule) =>
  Object.assign((value, id) => (value == null || value === '' ? undefined : rule(value, id)), {
    fromText: (text) => (text === '' ? null : (rule.fromText?.(text) ?? text)),
  });

export const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** A shape is a rule, an object of shapes, or an array of one shape. */
function read(shape, value, path, context) {
  const refuse = (message) => void (context.errors[path.join('.') || 'base'] = [message]);
  if (typeof shape === 'function') {
    const message = shape(value, context.id);
    return message ? refuse(message) : (value ?? null);
  }
  if (Array.isArray(shape)) {
    if (!Array.isArray(value) || value.length > 50) return refuse('Send a list of at most 50 items.');
    return value.map((item, index) => read(shape[0], item, [...path, index], context));
  }
  if (!isObject(value)) return refuse('Send an object.');
  const fields = Object.keys(shape).map((name) => [
    name,
    read(shape[name], value[name], [...path, name], context),
  ]);
  return Object.fromEntries(fields);
}

/** The fields of `data` that the shape names. Refuses with every problem at once. */
export function validate(shape, data, id) {
  const errors = {};
  const fields = read(shape, data, [], { errors, id });
  if (Object.keys(errors).length) throw new Refusal(422, 'Some fields are not valid.', errors);
  return fields;
}

/** Gives the values of a multipart form the types that they would have in JSON. */
function typed(shape, value) {
  if (typeof shape === 'function')
    return shape.fromText && typeof value === 'string' ? shape.fromText(value) : value;
  if (!shape || !isObject(value)) return value;
  if (Array.isArray(shape)) return Object.values(value).map((item) => typed(shape[0], item));
  const known = Object.keys(shape).filter((name) => name in value);
  return Object.fromEntries(known.map((name) => [name, typed(shape[name], value[name])]));
}

export function bodyOf(request, shape) {
  if (request.is('multipart/form-data')) return typed(shape, request.body);
  if (!request.is('json')) throw new Refusal(415, 'Send the body as application/json.');
  if (!isObject(request.body)) throw new Refusal(400, 'Send a JSON object.');
  return request.body;
}
