/** Any function. */
type Method = (...args: never[]) => unknown;

/** Looking at the type of `setData`, which speaks of the fields, would be circular for TypeScript 4. */
type LibraryName = `$${string}` | 'setData';

/** The names of a model's data: its members other than methods and the library's own. */
export type FieldName<T> = {
  [K in keyof T]-?: K extends LibraryName ? never : NonNullable<T[K]> extends Method ? never : K;
}[keyof T] &
  string;

/** What may be given for a field: a date also as text or a number, and a nested model as its data. */
type Input<V> = V extends Date
  ? Date | string | number
  : V extends readonly (infer Item)[]
    ? readonly Input<Item>[]
    : V extends { setData: Method }
      ? V | Data<V>
      : V;

/** Values for some of a model's fields. A nested model may be given as data too. */
export type Data<T> = { [K in FieldName<T>]?: Input<T[K]> };
