import { isMark } from '../core/json.js';
import { Entity } from '../entity/entity.js';
import { propertyName, type KeyStyle } from '../core/key-styles.js';
import { camel, claim, wordsOf } from './names.js';

const IDENTIFIER = /^[\p{L}_][\p{L}\p{M}\d_]*$/u;

/** Promises and AngularJS give these a meaning of their own. */
const RISKY = ['then', 'forEach', 'prototype'];

const isFree = (name: string) =>
  IDENTIFIER.test(name) &&
  /^\p{ID_Continue}+$/u.test(name) &&
  name === name.normalize('NFKC') &&
  !(name in Entity.prototype) &&
  !RISKY.includes(name);

/** Whether a key can have a property. The others still survive a save, as unknown fields do. */
export const isUsable = (wire: string): boolean => wire !== '' && wire !== '__proto__' && !isMark(wire);

/** The spelling that most keys have. One lower-case word fits both camel and snake case. */
export function styleOf(keys: string[], fallback: KeyStyle = 'camel'): KeyStyle {
  const count = (pattern: RegExp) => keys.filter((key) => pattern.test(key)).length;
  if (count(/^[A-Z][A-Za-z\d]*$/) > count(/^[a-z]/)) return 'pascal';
  const lead = count(/^[a-z][a-z\d]*(_[a-z\d]+)+$/) - count(/^[a-z][a-z\d]*[A-Z]/);
  return lead > 0 ? 'snake' : lead === 0 && fallback === 'snake' ? 'snake' : 'camel';
}

function inventName(wire: string): string {
  const name = camel(wordsOf(wire)) || 'field';
  return isFree(name) ? name : /^\d/.test(name) ? `_${name}` : `${name}Value`;
}

/** A distinct property name for each wire key. Keys whose usual property will do choose first. */
export function propertiesOf(keys: string[], style: KeyStyle): Map<string, string> {
  const taken = new Set<string>();
  const usual = new Map<string, string>();
  for (const wire of keys) {
    const name = propertyName(wire, style);
    if (isFree(name) && !taken.has(name)) usual.set(wire, claim(name, taken));
  }
  return new Map(keys.map((wire) => [wire, usual.get(wire) ?? claim(inventName(wire), taken)]));
}
