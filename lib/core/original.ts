/** A binding's view answers to this key with the object that it stands for. */
export const ORIGINAL = /* @__PURE__ */ Symbol('original');

/**
 * The record, list or nested object behind a view that a binding has handed out. Any other value is returned as it is.
 *
 * @example
 * const isSelected = original(book) === books.selection().item;
 */
export function original<T>(value: T): T {
  return (value as { [ORIGINAL]?: T } | null | undefined)?.[ORIGINAL] ?? value;
}
