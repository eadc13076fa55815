import { Emitter, type Scope, type Stop } from '../core/emitter.js';
import { describe, fail } from '../core/errors.js';
import { own } from '../core/json.js';
import { makeObservable, type Subscribable } from '../core/observable.js';
import { freeze, isWriteToFrozen } from './freeze.js';

/** Pure functions from a state and some arguments to the next state. */
export type Messages<State> = Record<string, (state: State, ...args: never[]) => State>;

/** The arguments of a message, after the state. */
type Args<Message> = Message extends (state: never, ...args: infer Rest) => unknown ? Rest : never;

/** The options of `createStore`. */
export interface StoreOptions<State, M> {
  /** The ways in which the state can change, by the names that `update` takes. */
  messages?: M;
  /** With `false`, the store keeps and hands out the very objects that it is given. */
  immutable?: boolean;
  /** Replaces freezing: the store keeps a clone, and `get` and messages get clones. */
  clone?(state: State): State;
}

/** A value that can be read and followed: a store, or something selected from one. */
export interface Observed<Value> {
  /** Keeps its identity until it changes, so a template can bind it. */
  readonly state: Value;
  /** The value. A store with `clone` gives a clone. */
  get(): Value;
  /** Calls `listener` at once, and after each change. With a scope, it digests and ends with the scope. */
  subscribe(listener: (value: Value) => void, scope?: Scope): Stop;
  /** A part of the state, or something derived from it. Its subscribers hear only when that differs. */
  select<Part>(pick: (value: Value) => Part): Observed<Part>;
  /** Lets RxJS's `from()` give each value. */
  [Symbol.observable](): Subscribable<Value>;
}

/** State that changes only by `update` and `set`. `createStore` makes one. */
export interface Store<State, M = Messages<State>> extends Observed<State> {
  /** Replaces the state, and tells the subscribers. */
  set(next: State): this;
  /** Replaces the state with what this message makes of it, and tells the subscribers. */
  update<Name extends keyof M & string>(message: Name, ...args: Args<M[Name]>): this;
}

function observe<Value>(read: () => Value, changes: Emitter<void>, distinct: boolean): Observed<Value> {
  const observed = {
    get state() {
      return read();
    },
    get: read,
    subscribe(listener: (value: Value) => void, scope?: Scope) {
      let last = read();
      const stop = changes.on(() => {
        if (distinct && Object.is(last, read())) return;
        scope?.$evalAsync();
        listener((last = read()));
      }, scope);
      listener(last);
      return stop;
    },
    select<Part>(pick: (value: Value) => Part) {
      let cache: { from: Value; part: Part; revision: number } | undefined;
      const readPart = () => {
        const from = read();
        if (!cache || cache.from !== from || cache.revision !== changes.emitted) {
          cache = { from, part: pick(from), revision: changes.emitted };
        }
        return cache.part;
      };
      return observe(readPart, changes, true);
    },
  } as Observed<Value>;
  makeObservable<Value>(observed, observed.subscribe);
  return observed;
}

/**
 * State that is not an entity, changed in one direction only.
 *
 * @example
 * const counter = createStore(0, { messages: { Add: (count, step: number) => count + step } });
 * counter.update('Add', 2).state; // 2
 */
export function createStore<State, M extends Messages<State> = Record<never, never>>(
  initial: State,
  { messages, immutable = true, clone }: StoreOptions<State, M & Messages<State>> = {},
): Store<State, M> {
  const keep = clone ?? (immutable ? freeze : (state: State) => state);
  const changes = new Emitter<void>((error) => console.error(error));
  let state = keep(initial);

  const store = observe(() => state, changes, immutable) as Store<State, M>;
  store.get = () => (clone ? clone(state) : state);
  store.set = (next) => {
    state = keep(next);
    changes.emit();
    return store;
  };
  store.update = (name, ...args) => {
    const message = own(messages, name) as Messages<State>[string] | undefined;
    if (typeof message !== 'function') {
      const known = Object.keys(messages ?? {}).join(', ') || 'none';
      fail('config', `The store has no message ${describe(name)}. It knows: ${known}.`);
    }
    let next: State;
    try {
      next = message(store.get(), ...(args as never[]));
    } catch (error) {
      if (keep !== freeze || !isWriteToFrozen(error)) throw error;
      fail(
        'config',
        `The message "${name}" changed frozen state in place. Return a copy. (${error.message})`,
      );
    }
    return next === undefined
      ? fail('config', `The message "${name}" must return the next state.`)
      : store.set(next);
  };
  return store;
}
