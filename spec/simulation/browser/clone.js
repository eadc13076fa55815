/** `structuredClone` for the plain data that the library stores and posts, at a fraction of its cost. */
export function clone(value) {
  if (typeof value === 'function') throw new DOMException('A function cannot be cloned.', 'DataCloneError');
  if (value === null || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(clone);
  if (Object.getPrototypeOf(value) !== Object.prototype) return structuredClone(value);
  const copy = {};
  for (const key in value) copy[key] = clone(value[key]);
  return copy;
}
