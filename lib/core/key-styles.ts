/** How field names are spelt on the wire. Properties are always in camel case. */
export type KeyStyle = 'camel' | 'snake' | 'pascal';

export function wireName(name: string, style: KeyStyle): string {
  if (style === 'pascal') return name.replace(/^[a-z]/, (letter) => letter.toUpperCase());
  if (style === 'camel') return name;
  return name.replace(/([a-z\d])([A-Z]+)/g, (_, before, word) => `${before}_${word.toLowerCase()}`);
}

export function propertyName(wire: string, style: KeyStyle): string {
  if (style === 'pascal') return wire.replace(/^([A-Z]+(?![a-z])|[A-Z])/, (word) => word.toLowerCase());
  if (style === 'camel') return wire;
  return wire.replace(/(?<=[a-z\d])_([a-z\d])/g, (_, letter) => letter.toUpperCase());
}

/** `categories` gives `category`, `boxes` gives `box`, and `staff` stays. */
export const singular = (name: string): string =>
  name
    .replace(/ies$/, 'y')
    .replace(/(ss|x|ch|sh)es$/, '$1')
    .replace(/([^s])s$/, '$1');
