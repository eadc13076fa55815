import { refuseLostConstructor } from '../core/compiled-classes.js';
import { fail } from '../core/errors.js';
import { extend, type Extended } from '../core/extend.js';
import { toWire, type Wire } from '../core/json.js';
import { callable, Subclassable } from '../core/subclassing.js';
import { assign } from '../schema/assign.js';
import type { Data } from './data.js';
import type { Fields } from '../schema/field.js';
import type { KeyStyle } from '../core/key-styles.js';
import { freshDefault } from './fresh-default.js';
import { mixInto } from './mix-into.js';
import { takeListEditsQuickly } from './relations/list-edits.js';
import { fillGaps } from '../merge/pairing.js';
import { hasSchema, schemaOf, standalone } from '../schema/schema.js';
import { outgoing, snapshot } from '../schema/serialise.js';
import { peekState } from '../record/state.js';

/** An object, or each object of an array, once it has the members of `T` too. */
type Mixed<O, T> = O extends (infer Item)[] ? Mixed<Item, T>[] & O : O extends object ? O & T : O;

/**
 * A value with behaviour and no identity, such as an amount of money. Its data is its own, plain properties.
 *
 * @example
 * class Store extends Model {
 *   quantity = 0;
 *
 *   isSoldOut() {
 *     return this.quantity === 0;
 *   }
 * }
 */
export class Model extends Subclassable {
  /** The fields that need more than JSON. A subclass adds to those of its parents. */
  static fields: Fields = {};
  /** How the server spells field names: with `'snake'`, `page_count` is `pageCount`. The dialect sets the default. */
  declare static keys?: KeyStyle;

  /**
   * Makes a subclass without class syntax. Values among the `members` are defaults, fresh for each instance.
   *
   * @example
   * var Book = Entity.extend(
   *   { name: '', stores: [], isAvailable: function () { return this.stores.length > 0; } },
   *   { fields: { publishedOn: field.day() } }
   * );
   */
  static extend<Parent extends new () => Model, Members extends object, Statics extends object = object>(
    this: Parent,
    members?: Members & ThisType<InstanceType<Parent> & Members>,
    statics?: Statics,
  ): Extended<Parent, Statics, InstanceType<Parent> & Members> {
    return extend(this, members, statics, freshDefault);
  }

  /**
   * Makes a model from data. `new Store(data)` cannot, since field initialisers would overwrite the data.
   *
   * @example
   * const store = Store.from({ name: 'Bath', quantity: 2 });
   */
  static from<T extends Model>(this: new () => T, data: Data<T> | Wire = {}): T {
    const schema = standalone.of(this);
    const model = schema.create();
    assign(model, schema, data);
    return model as T;
  }

  /**
   * Gives an object that another library made this class's behaviour, in place.
   *
   * @example
   * Restangular.extendModel('books', (element) => Book.mixInto(element));
   */
  static mixInto<T extends Model, O>(this: new () => T, object: O): Mixed<O, T> {
    return mixInto(standalone.of(this), object) as Mixed<O, T>;
  }

  /** Sets the fields that `data` has, and leaves the others. */
  setData(data: Data<this> | Wire): this {
    assign(this, schemaOf(this), data);
    return this;
  }

  /** The wire form: what a save would send. */
  toJSON(): Wire {
    takeListEditsQuickly(this);
    const state = peekState(this);
    const schema = schemaOf(this);
    const mine = snapshot(this, schema, { withDefaults: state?.life.isNew });
    const record = fillGaps(mine, state?.server.baseline) as Wire;
    return toWire(outgoing(schema, record)) as Wire;
  }
}

/** All that the constructors of `Model` and `Entity` do. Neither class may have instance fields. */
export function checkNewModel(model: object, data: unknown[]): void {
  if (!hasSchema(model) && !Object.hasOwn(Object.getPrototypeOf(model), 'constructor')) {
    refuseLostConstructor(`A subclass of ${model.constructor.name}`);
  }
  if (data.length) {
    const { name } = model.constructor;
    fail('config', `new ${name}(data) would lose the data to field initialisers. Use ${name}.from(data).`);
  }
}

(Model as unknown) = callable(Model, checkNewModel);
