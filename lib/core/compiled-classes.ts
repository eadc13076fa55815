import { fail } from './errors.js';
import { own } from './json.js';
import { isCompiled, Subclassable, type AnyClass } from './subclassing.js';

/**
 * Gives a model class that is a function, and its parents, what a native class has by itself: inherited statics, and
 * methods and getters that `for…in` does not see. `angular.equals` and text filters would follow such a getter.
 */
export function alignWithNative(type: AnyClass): void {
  if (!type.prototype) return;
  if (isCompiled(type)) {
    // A mixin need not be a model, and is then taken as it is written.
    if (type.prototype instanceof Subclassable) check(type);
    const parent: unknown = own(Object.getPrototypeOf(type.prototype), 'constructor');
    if (typeof parent === 'function' && parent !== Object) Object.setPrototypeOf(type, parent);
    hideMembers(type);
  }
  alignWithNative(Object.getPrototypeOf(type));
}

/** Without `constructor`, nothing leads from an instance to the `fields` of its class. */
export function refuseLostConstructor(name: string): never {
  return fail(
    'config',
    `${name} has a prototype without its constructor. Set it, as in Book.prototype.constructor = Book.`,
  );
}

function check(type: AnyClass): void {
  const { name, prototype } = type;
  if (prototype.constructor !== type) refuseLostConstructor(name);
  if (!own(Object.getPrototypeOf(prototype), 'constructor')) refuseLostConstructor(`The parent of ${name}`);

  // CoffeeScript's `stores: []` makes one array for all books, under a name that could not hold the server's data.
  for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (!member.enumerable || member.value === undefined || typeof member.value === 'function') continue;
    const isStatic = key === 'fields' || key === 'keys';
    const cure = isStatic ? `Set ${name}.${key} instead` : `Set this.${key} in the constructor`;
    fail('config', `${name}.prototype.${key} is a value that all instances would share. ${cure}.`);
  }
}

function hideMembers({ prototype }: AnyClass): void {
  for (const key of Object.keys(prototype)) Reflect.defineProperty(prototype, key, { enumerable: false });
}
