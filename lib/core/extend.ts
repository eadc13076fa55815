import { describe, fail } from './errors.js';
import { isPlain, put, type Wire } from './json.js';
import { subclass, Subclassable, type AnyClass } from './subclassing.js';

/** What `extend` returns: a class with the statics of its parent and its own, whose instances are `Instance`. */
export type Extended<Parent, Statics, Instance, Args extends unknown[] = []> = Omit<Parent, 'prototype'> &
  Statics & { new (...args: Args): Instance; prototype: Instance };

/** A class, as in `model: Book`, is a value like any other. */
const isMethod = (value: unknown): boolean =>
  typeof value === 'function' && !(value.prototype instanceof Subclassable);

/**
 * A subclass, made without class syntax. Of `members`, functions and accessors go on the prototype. The others are
 * defaults, of which each instance gets what `copy` makes.
 */
export function extend(
  parent: AnyClass,
  members: object = {},
  statics: object = {},
  copy: (value: unknown) => unknown,
): never {
  check(parent, members, statics);
  const defaults: { name: string; value: unknown }[] = [];
  const child = subclass(parent, (instance) => {
    defaults.forEach(({ name, value }) => put(instance as Wire, name, copy(value)));
  });
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(members))) {
    if ('value' in member && !isMethod(member.value)) defaults.push({ name, value: member.value });
    else Object.defineProperty(child.prototype, name, { ...member, enumerable: false });
  }
  return Object.defineProperties(child, Object.getOwnPropertyDescriptors(statics)) as never;
}

function check(parent: AnyClass, members: object, statics: object): void {
  for (const given of [members, statics]) {
    if (isPlain(given)) continue;
    const what = typeof given === 'function' ? 'a function' : describe(given);
    fail('config', `${parent.name}.extend takes an object of members and one of statics, not ${what}.`);
  }
  if (Object.hasOwn(members, 'constructor')) {
    fail(
      'config',
      `${parent.name}.extend takes no constructor. Write the class as a function that calls its base.`,
    );
  }
}
