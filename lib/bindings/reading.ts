import { $$bindings, edit, Model, original, type Entity, type LiveList } from '../index.js';
import { createView, type ViewHandler } from './view.js';

export type Subject = Entity | LiveList<unknown>;

type Method = (...args: unknown[]) => unknown;
type Members = Record<PropertyKey, unknown>;

const MUTATORS = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'];
const SEARCHES = ['includes', 'indexOf', 'lastIndexOf'];

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A date changes in place, so it counts by its time. */
const comparable = (value: unknown): unknown => (value instanceof Date ? value.getTime() : value);

const keysOf = (target: object): string =>
  Object.keys(target)
    .filter((key) => !key.startsWith('$$'))
    .join();

/** What a component has read of one object: a record, a list, or something nested in a record. */
export class Reading implements ViewHandler {
  /** The readings whose views this one has handed out. */
  readonly inner = new Set<Reading>();
  /** It has run code that may read anything, such as a method, so every change to the holder counts. */
  isOpaque = false;
  private readonly values = new Map<PropertyKey, unknown>();
  private keys: string | undefined;
  /** `inner` is still that of the last view. */
  private isRenewed = false;
  private currentView: object | undefined;

  constructor(
    readonly target: object,
    /** The record or list that the target is, or is a part of. */
    public holder: Subject,
    /** Finds the reading of another object, which this one has led to. */
    private readonly readingOf: (target: object, from: Reading) => Reading,
  ) {}

  /** The same object until `renew` is called. */
  get view(): object {
    return (this.currentView ??= createView(this.target, this));
  }

  get isBlank(): boolean {
    return !this.values.size && this.keys === undefined && !this.isOpaque;
  }

  /** Whether something that was read would now read otherwise. */
  get isOutdated(): boolean {
    if (this.isOpaque || (this.keys !== undefined && this.keys !== keysOf(this.target))) return true;
    try {
      for (const [key, value] of this.values) if (!Object.is(value, comparable(this.peek(key)))) return true;
      return false;
    } catch {
      // The component will meet this error itself, if it still asks.
      return true;
    }
  }

  /** Whoever gets the next view takes it for another object, and so reads it again. */
  renew(): void {
    this.currentView = this.keys = undefined;
    this.isOpaque = false;
    this.values.clear();
    this.isRenewed = true;
  }

  readKeys(): void {
    if (Array.isArray(this.target)) this.read('length');
    else this.keys ??= keysOf(this.target);
  }

  read(key: PropertyKey): unknown {
    const value = this.peek(key);
    if (typeof value === 'function') return key === 'constructor' ? value : this.method(key, value as Method);
    // Vue asks every object for its own flags.
    if (typeof key === 'symbol' || `${key}`.startsWith('__v_')) return value;

    this.beginAgain();
    // An earlier value stays, since a memoised child may still show it.
    if (!this.values.has(key)) this.values.set(key, comparable(value));
    if (!isObject(value) || value instanceof Date) return value;
    const isOwnData = Object.hasOwn(this.target, key) && $$bindings.isData(value);
    if (isOwnData || $$bindings.isSubject(value)) return this.viewOf(value);
    // The library's own getters give another object whenever the content is another.
    return `${key}`.startsWith('$') ? value : this.opaque(value);
  }

  write<T>(change: () => T): T {
    return edit(this.holder, change);
  }

  /** Until the new view is read, the inner ones stay in use. A second change may come before the rendering. */
  private beginAgain(): void {
    if (this.isRenewed) this.inner.clear();
    this.isRenewed = false;
  }

  private peek(key: PropertyKey): unknown {
    return $$bindings.withoutLooking(() => (this.target as Members)[key]);
  }

  private viewOf(target: object): object {
    this.beginAgain();
    const reading = this.readingOf(target, this);
    this.inner.add(reading);
    return reading.view;
  }

  /** A result whose sources are unknown. The records in it are handed out as views, for the sake of memoised rows. */
  private opaque(result: unknown): unknown {
    const { isSubject } = $$bindings;
    this.isOpaque = true;
    if (isSubject(result)) return this.viewOf(result);
    if (!Array.isArray(result) || !result.some(isSubject)) return result;
    return result.map((item: unknown) => (isSubject(item) ? this.viewOf(item) : item));
  }

  private method(key: PropertyKey, method: Method): Method {
    const { target } = this;
    const name = String(key);
    const call = (args: unknown[]) => method.apply(target, args.map(original));

    if (Array.isArray(target)) {
      if (MUTATORS.includes(name)) return (...args) => this.write(() => call(args));
      if (SEARCHES.includes(name)) return (...args) => (this.readItems(target), call(args));
    }
    // `map` and its like run on the view, which sees what they read.
    if (!(target instanceof Model) && !name.startsWith('$')) return method;
    return (...args) => {
      const result = this.callAndWatch(() => call(args));
      // A promise is the sign of an action, and a draft belongs to whoever asked for it.
      return name === '$draft' || isThenable(result) ? result : this.opaque(result);
    };
  }

  private readItems(items: unknown[]): void {
    this.read('length');
    items.forEach(
      (item, index) => this.values.has(`${index}`) || this.values.set(`${index}`, comparable(item)),
    );
  }

  /**
   * A model's method runs on the model itself, which may have private fields. If it has assigned to the record, that
   * is made known as an edit.
   */
  private callAndWatch(call: () => unknown): unknown {
    if (Array.isArray(this.holder)) return call();
    const hasChanged = $$bindings.rememberValues(this.holder);
    try {
      return $$bindings.withoutLooking(call);
    } finally {
      if (hasChanged()) this.write(() => {});
    }
  }
}

const isThenable = (value: unknown): boolean => isObject(value) && 'then' in value;
