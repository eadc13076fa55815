import type { Wire } from '../core/json.js';
import type { KeyStyle } from '../core/key-styles.js';

/** What every kind of field can be told. */
export interface FieldOptions {
  /** The field's name on the wire. */
  wire?: string;
  /** Read from the server and never sent. */
  readOnly?: boolean;
  /** Sent whenever it is set, emptied once the server has accepted it, and never kept: a password, a one-off flag. */
  writeOnly?: boolean;
  /** Known to the client alone: never read, sent or counted as a change. */
  local?: boolean;
}

/** How one field is read and written. The functions of `field` make these. */
export interface Field extends FieldOptions {
  /** @internal Throws where the value cannot be read. Never given `null` or `undefined`. */
  read?(wire: unknown): unknown;
  /** @internal Spares a check by `read`, for the values that it is quick to vouch for. */
  accepts?(wire: unknown): boolean;
  /** @internal `previous` is the server's last value, whose style the result keeps. */
  write?(value: unknown, previous: unknown): unknown;
  /** @internal `read` cannot be applied to its own result. */
  custom?: boolean;
  /** @internal The field may hold files, which make a save multipart. */
  file?: boolean;
  /** @internal The class of a nested model. */
  model?: ModelType;
  /** @internal The field holds an array of `model`. */
  list?: boolean;
  /** @internal Makes the relation that this field declares, for one `Schema`. */
  relate?(schema: object, name: string): RelationField;
}

/** The type of a model's `static fields`. */
export type Fields = Record<string, Field>;

export interface ModelType {
  new (): object;
  fields?: Fields;
  keys?: KeyStyle;
}

/** What the wire form needs of a relation: an accessor on the prototype, over an own property that holds ids. */
export interface RelationField {
  /** The accessor's name, such as `author`. */
  readonly name: string;
  /** The own property's name, such as `authorId`. */
  readonly key: string;
  /** The wire names of those two. A server may send the ids under either. */
  readonly bareWire: string;
  readonly keyWire: string;
  /** How the key is read and written. */
  readonly keyField: Field;
  readonly accessor: PropertyDescriptor;
  /** Whether there is a manager in which to look up ids. */
  readonly isManaged: boolean;

  get(model: Wire): unknown;
  set(model: Wire, value: unknown): void;
  /** Writes to the key what has been done to arrays without their own methods. See `takeListEdits`. */
  takeEdits(model: Wire, isThorough: boolean): void;
  /** Removes the own property with which a field initialiser (`author = null`) hides the accessor. */
  uncover(model: Wire): void;
  /** The present ids of records, copies, wire data or ids, which may be former ones. It changes nothing. */
  idsIn(value: unknown): unknown;
  /** Renames the ids in a baseline that dates from before the server showed the key's own name. */
  respell(record: Wire): Wire;
}
