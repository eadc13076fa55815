import { $$bindings, original } from '../index.js';

/** Where a view sends all that is done to it. */
export interface ViewHandler {
  read(key: PropertyKey): unknown;
  /** The reader has asked which keys there are. */
  readKeys(): void;
  write(change: () => boolean): boolean;
}

/**
 * A proxy that looks like `target`. Its own target is an empty stand-in: a proxy may not hide the fixed members
 * of its target, and a live list's methods are fixed.
 */
export function createView(target: object, handler: ViewHandler): object {
  const isArray = Array.isArray(target);
  const standIn: object = isArray ? [] : Object.create(Object.getPrototypeOf(target));
  const isLength = (key: PropertyKey) => isArray && key === 'length';

  return new Proxy(standIn, {
    get: (_, key) => (key === $$bindings.ORIGINAL ? target : handler.read(key)),
    set: (_, key, value) => handler.write(() => Reflect.set(target, key, original(value))),
    deleteProperty: (_, key) => handler.write(() => Reflect.deleteProperty(target, key)),
    defineProperty: (_, key, member) => handler.write(() => Reflect.defineProperty(target, key, member)),
    getPrototypeOf: () => Object.getPrototypeOf(target),
    preventExtensions: () => false,
    has(_, key) {
      handler.readKeys();
      return key in target;
    },
    ownKeys() {
      handler.readKeys();
      return Reflect.ownKeys(target);
    },
    getOwnPropertyDescriptor(_, key) {
      handler.readKeys();
      const member = Object.getOwnPropertyDescriptor(target, key);
      return member && { ...member, ...(isLength(key) ? { writable: true } : { configurable: true }) };
    },
  });
}
