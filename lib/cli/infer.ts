import { isObject, own, type Wire } from '../core/json.js';
import { readDate } from '../schema/dates.js';
import { propertyName, wireName, type KeyStyle } from '../core/key-styles.js';
import { claim, pascal, singular, TAKEN_TYPES, withLast, wordsOf } from './names.js';
import { isUsable, propertiesOf, styleOf } from './properties.js';
import { quote } from './source.js';

export interface Property {
  name: string;
  wire: string;
  /** The wire name does not follow from the property's. */
  renamed: boolean;
  /** The member of `field` that reads it. */
  kind: 'plain' | 'date' | 'day' | 'number' | 'model' | 'list';
  /** The class of a nested model. */
  nested?: string;
  /** As TypeScript writes it. */
  type: string;
  /** Some record lacks it. */
  optional: boolean;
  /** Every record has an array here. */
  isArray: boolean;
}

export interface Shape {
  name: string;
  properties: Property[];
}

export interface Inference {
  style: KeyStyle;
  /** Each class comes after those that it holds, and so the entity is last. */
  shapes: Shape[];
  /** What the user should check. */
  notes: string[];
}

const DAY = /^\s*\d{4}-\d\d-\d\d\s*$/;
const OTHER_DATE =
  /^\d{1,4}([-/.])\d\d?\1(\d{4}|(?<=^\d{4}.*)\d\d?)\b|\b[A-Z][a-z]{2,8}\.? (\d\d?,? )?\d{4}\b.{0,15}$/;
const DECIMAL = /^-?(0|[1-9]\d{0,10})\.\d{2,4}$/;
const LABEL = /(^|-)(id|version|code|number|no|name|title)$/;
/** Keys that are data: numbers, dates, UUIDs, locales, addresses and paths. */
const DATA_KEY = /^[\d.:T-]+$|^[\da-f-]{24,}$|^[a-z]{2}[-_][A-Z]{2}$|.[@/]./;

/** What a protocol adds to a record. It needs no property, and goes back as it came. */
const ANNOTATION = /^(__metadata|_links|@(id|type|context|odata\..*))$/;

function isDate(text: string): boolean {
  try {
    return readDate(text, false) !== null;
  } catch {
    return false;
  }
}

const keysIn = (objects: Wire[]) => [...new Set(objects.flatMap(Object.keys))];

const isMap = (objects: Wire[]) => {
  const keys = keysIn(objects);
  return keys.length > 200 || keys.filter((key) => DATA_KEY.test(key)).length >= keys.length / 2;
};

function jsonType(values: unknown[]): string {
  const types = ['string', 'number', 'boolean'].filter((type) =>
    values.some((value) => typeof value === type),
  );
  const [arrays, objects] = [values.filter(Array.isArray), values.filter(isObject)];
  if (arrays.length) {
    const item = jsonType(arrays.flat());
    types.push(item.includes('|') ? `(${item})[]` : `${item}[]`);
  }
  if (objects.length) types.push(`{ [key: string]: ${jsonType(objects.flatMap(Object.values))} }`);
  if (!types.length) return 'unknown';
  return [...types, ...(values.includes(null) ? ['null'] : [])].join(' | ');
}

function textKind(texts: string[], wire: string): Property['kind'] {
  const filled = texts.filter((text) => text.trim());
  if (!filled.length) return 'plain';
  if (filled.every(isDate)) return filled.every((text) => DAY.test(text)) ? 'day' : 'date';
  const isAmount = texts.every((text) => DECIMAL.test(text)) && !LABEL.test(wordsOf(wire).join('-'));
  return isAmount ? 'number' : 'plain';
}

function allKeys(value: unknown): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap(allKeys))];
  return isObject(value) ? [...Object.keys(value), ...allKeys(Object.values(value))] : [];
}

/** Works out the classes that fit every one of `records`. The fields in `key` stay as they came. */
export function infer(records: Wire[], type: string, key: string[], usualStyle?: KeyStyle): Inference {
  const style = styleOf(allKeys(records), usualStyle);
  const taken = new Set([...TAKEN_TYPES, type, `${type}Manager`]);
  const shapes: Shape[] = [];
  const notes: string[] = [];

  function describe(values: unknown[], owner: string, name: string, wire: string) {
    const given = values.filter((value) => value !== null);
    const orNull = (text: string) => (given.length < values.length ? `${text} | null` : text);
    const plain = { kind: 'plain' as const, type: jsonType(values) };
    if (/unknown(\[\])?$/.test(plain.type))
      notes.push(`${owner}.${name} is always empty, so its type is unknown.`);
    if (!given.length || (owner === type && key.includes(wire))) return plain;

    if (given.every((value) => typeof value === 'string')) {
      const kind = textKind(given, wire);
      if (kind === 'number') return { kind, type: orNull('number') };
      if (kind !== 'plain') return { kind, type: 'Date | null' };
      if (given.some((text) => isDate(text) || (text.length < 40 && OTHER_DATE.test(text)))) {
        notes.push(`${owner}.${name} stays text, as not all its values are ISO dates. See field.custom.`);
      }
      return plain;
    }

    const isList = given.every(Array.isArray);
    const items: unknown[] = isList ? given.flat() : given;
    if (!items.every(isObject) || isMap(items)) return plain;
    const words = isList ? withLast(wordsOf(name), singular) : wordsOf(name);
    const nested = claim(owner + pascal(words), taken);
    addShape(items, nested);
    if (items.every((item) => Object.keys(item).some((each) => /^_?id$/i.test(each)))) {
      notes.push(`${owner}.${name} has ids. If it has a manager too, use field.${isList ? 'many' : 'one'}.`);
    }
    return {
      kind: isList ? ('list' as const) : ('model' as const),
      nested,
      type: orNull(nested + (isList ? '[]' : '')),
    };
  }

  function addShape(objects: Wire[], owner: string): void {
    const keys = keysIn(objects).filter((key) => !ANNOTATION.test(key));
    for (const wire of keys) if (!isUsable(wire)) notes.push(`${owner} has no property for ${quote(wire)}.`);
    const properties = [...propertiesOf(keys.filter(isUsable), style)].map(([wire, name]): Property => {
      const values = objects.map((object) => own(object, wire)).filter((value) => value !== undefined);
      const optional = values.length < objects.length;
      const isArray = !optional && values.every(Array.isArray);
      const renamed = wireName(name, style) !== wire || propertyName(wire, style) !== name;
      return { name, wire, renamed, optional, isArray, ...describe(values, owner, name, wire) };
    });
    shapes.push({ name: owner, properties });
  }

  addShape(records, type);
  return { style, shapes, notes };
}
