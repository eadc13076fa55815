/**
 * Lets every kind of class extend the library's own.
 *
 * A class that was compiled to ES5, or written by hand, reaches its parent with `Parent.call(this)`, which a native
 * class refuses. So the bases that apps see are plain functions, which set up the object that they are called on.
 */

import { EntityError } from './errors.js';

/** Any class, whatever its constructor takes. */
export type AnyClass = abstract new (...args: never[]) => object;

/** What a constructor does to a new instance. Like a constructor, it may return another object to take its place. */
type SetUp = (instance: object, args: unknown[]) => object | void;

/** The object that a constructor is being run on, until the innermost constructor has taken it. */
let waiting: object | undefined;

/** The object that a constructor should set up: the waiting one if this call is for it, or else its own `this`. */
function takeInstance<T extends object>(own: T): T {
  if (!waiting || waiting.constructor !== own.constructor) return own;
  const instance = waiting as T;
  waiting = undefined;
  return instance;
}

/**
 * The root of every base class. What a constructor returns becomes `this` for its subclasses, so this one can hand
 * them an object that exists already. Even their `#private` fields are then put on that object.
 */
export class Subclassable {
  /** @internal AngularJS's typings give every function this member. With it here, they change nothing. */
  declare static $inject?: readonly string[];

  constructor() {
    return takeInstance(this);
  }

  /** @internal Keeps Vue from wrapping it in a proxy, through which private state cannot be reached. */
  get __v_skip(): boolean {
    return true;
  }
}

const madeHere = new WeakSet<object>();

/** A proxy hides the source of its class, and counts as native. */
const isNative = (type: AnyClass): boolean =>
  /^class\b|\[native code]\s*}$/.test(Function.prototype.toString.call(type));

/** Whether a class of the app is a function: compiled to ES5, or written by hand. */
export const isCompiled = (type: AnyClass): boolean =>
  type !== Subclassable && !madeHere.has(type) && !isNative(type);

/** Each engine has its own words for a native class that was called without `new`, and none names the cure. */
function explain(error: unknown, { name }: AnyClass): unknown {
  if (!(error instanceof TypeError) || !/class constructor/i.test(error.message)) return error;
  const cure = "Use the parent's extend, or compile both classes the same way.";
  return new EntityError('config', `${name} calls a native class as a function. ${cure}`);
}

/** Runs the constructor of any kind of class on an existing object. */
function constructorOf(type: AnyClass): SetUp {
  const needsNew = isNative(type);
  return (instance, args) => {
    const outer = waiting;
    waiting = instance;
    try {
      const made: unknown = needsNew
        ? Reflect.construct(type, args, instance.constructor)
        : Reflect.apply(type, instance, args);
      // A function of CoffeeScript's may return whatever its last line gave.
      return made instanceof type ? made : instance;
    } catch (error) {
      throw explain(error, type);
    } finally {
      waiting = outer;
    }
  };
}

/** A function with the name and the statics of `type`, which works with `new`, `super()` and `call`. */
function functionLike(type: AnyClass, setUp: SetUp) {
  function Class(this: object, ...args: unknown[]): object {
    const instance = takeInstance(this);
    return setUp(instance, args) ?? instance;
  }
  Object.defineProperty(Class, 'name', { value: type.name });
  // CoffeeScript 1 and `angular.extend` pass on only the statics that are own and enumerable.
  for (const ancestor of lineageOf(type)) copyStatics(ancestor, Class);
  madeHere.add(Class);
  return Class;
}

function copyStatics(from: object, to: object): void {
  for (const name of Object.getOwnPropertyNames(from)) {
    if (['name', 'length', 'prototype', 'arguments', 'caller'].includes(name)) continue;
    Object.defineProperty(to, name, { ...Object.getOwnPropertyDescriptor(from, name), enumerable: true });
  }
}

/** A class and those from which it inherits statics, the root first. */
const lineageOf = (type: AnyClass): AnyClass[] =>
  type.prototype ? [...lineageOf(Object.getPrototypeOf(type)), type] : [];

function setPrototype(type: { prototype: unknown }, prototype: object): void {
  type.prototype = Object.defineProperty(prototype, 'constructor', {
    value: type,
    writable: true,
    configurable: true,
  });
}

/**
 * A stand-in for a base class, with the same prototype, that can also be called as `Base.call(this)`.
 * A class without fields may give `setUp`, which then runs in place of its constructor, and is quicker.
 */
export function callable<Base extends AnyClass>(base: Base, setUp = constructorOf(base)): Base {
  const standIn = functionLike(base, setUp);
  setPrototype(standIn, base.prototype);
  return Object.setPrototypeOf(standIn, Object.getPrototypeOf(base));
}

/** A callable subclass of any kind of class. `setUp` runs after the parent's constructor. */
export function subclass<Parent extends AnyClass>(parent: Parent, setUp: SetUp): Parent {
  const runParent = constructorOf(parent);
  const child = functionLike(parent, (instance, args) => {
    const made = runParent(instance, args) ?? instance;
    setUp(made, args);
    return made;
  });
  setPrototype(child, Object.create(parent.prototype));
  return Object.setPrototypeOf(child, parent);
}

/**
 * Makes instances of `type` that have the prototype of `hidden`, a subclass whose `constructor` claims to be `type`.
 * Babel 7 believes that claim and would drop the prototype, so a compiled class gets its object ready-made.
 */
export function factoryOf(type: AnyClass, hidden: new () => object): () => object {
  if (isNative(hidden) && !lineageOf(type).some(isCompiled)) return () => new hidden();
  const setUp = constructorOf(type);
  return () => {
    const instance: object = Object.create(hidden.prototype);
    return setUp(instance, []) ?? instance;
  };
}
