import { alignWithNative } from '../core/compiled-classes.js';
import { subclass } from '../core/subclassing.js';
import type { ModelType } from '../schema/field.js';
import { fieldsOf } from '../schema/schema.js';

/** Any class. */
type Class = abstract new () => object;
/** The instances of all these classes in one: what a function must be given if it may be any of several. */
type Instances<M extends Class[]> = Taking<M[number]> extends (all: infer All) => void ? All : never;
/** A function that takes an instance of this class. */
type Taking<Type> = Type extends abstract new () => infer Instance ? (instance: Instance) => void : never;

/** Copies the methods and accessors of a prototype chain, down to the part that `target` inherits already. */
export function copyMembers(prototype: object | null, target: object): void {
  if (!prototype || Object.prototype.isPrototypeOf.call(prototype, target)) return;
  copyMembers(Object.getPrototypeOf(prototype), target);
  const members: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(prototype);
  Reflect.deleteProperty(members, 'constructor');
  Object.defineProperties(target, members);
}

/**
 * A base class with the methods, defaults and `fields` of each mixin class. A later mixin wins.
 *
 * @example
 * class Priced {
 *   price = 0;
 *
 *   gross(rate: number) {
 *     return this.price * (1 + rate);
 *   }
 * }
 * class Ebook extends mix(Entity, Priced) {}
 */
export function mix<Base extends Class, Mixins extends Class[]>(
  base: Base,
  ...mixins: Mixins
): Omit<Base, 'prototype'> & (new () => InstanceType<Base> & Instances<Mixins>) {
  const types = mixins as unknown as ModelType[];
  for (const type of [base, ...types]) alignWithNative(type);
  const Mixed = subclass(base, (instance) => {
    for (const Mixin of types) Object.assign(instance, new Mixin());
  });
  Object.defineProperty(Mixed, 'fields', {
    value: Object.assign({}, ...types.map(fieldsOf)),
    enumerable: true,
  });
  for (const mixin of types) copyMembers(mixin.prototype, Mixed.prototype);
  return Mixed as never;
}
