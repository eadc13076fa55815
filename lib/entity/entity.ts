import { fail, type EntityError, type FieldErrors } from '../core/errors.js';
import { defineOwn, type Wire } from '../core/json.js';
import { callable } from '../core/subclassing.js';
import { resolved } from '../core/task.js';
import { assign } from '../schema/assign.js';
import { schemaOf } from '../schema/schema.js';
import { snapshot } from '../schema/serialise.js';
import { noteSource, readHashKey, writeHashKey } from './angular-copy.js';
import { conflictsOf, resolveConflict, type Conflict } from './conflicts.js';
import type { Data, FieldName } from './data.js';
import { checkDirty } from './dirty.js';
import { createDraft, isUnsaved, sharedOf, stateOf } from './drafts.js';
import { changesOf, diff, revert, revertField } from './edits.js';
import { checkNewModel, Model } from './model.js';
import type { DeleteOptions, ReloadOptions, SaveOptions } from './options.js';
import { ownerOf, type Owner } from './owner.js';
import { takeListEdits, takeListEditsQuickly } from './relations/list-edits.js';
import { stable } from './stable.js';
import { errorsOf, type Problems } from './validation.js';

const sharedState = (entity: object) => stateOf(sharedOf(entity));

function requireOwner<E extends object>(entity: E): Owner<E> {
  const schema = schemaOf(entity);
  const cure = 'Get it from one, or call manager.save(it).';
  return ownerOf<E>(schema) ?? fail('config', `This ${schema.type.name} has no manager. ${cure}`);
}

function noteEdit<E extends object>(entity: E): E {
  ownerOf(schemaOf(entity))?.noteEdit(entity);
  return entity;
}

/**
 * A model with an identity on the server. Its fields are plain properties, so a form can bind them directly.
 *
 * @example
 * class Book extends Entity {
 *   name = '';
 *   stores: Store[] = [];
 *
 *   isAvailable() {
 *     return this.stores.some((store) => store.quantity > 0);
 *   }
 * }
 */
export class Entity extends Model {
  /**
   * An entity with no manager, as for a unit test. The data is its baseline.
   *
   * @example
   * Book.from({ id: 1, name: 'Emma' }).$dirty; // false
   */
  static override from<T extends Model>(this: new () => T, data: Data<T> | Wire = {}): T {
    const entity = super.from(data) as T;
    const { server, life } = stateOf(entity);
    server.replace(snapshot(entity));
    if ((entity as Wire).id == null) life.beginAsNew();
    return entity;
  }

  /** Edits the fields that `data` has. For data that came from the server, use the manager's `set`. */
  override setData(data: Data<this> | Wire): this {
    stateOf(this);
    assign(this, schemaOf(this), data, { typed: true, pooled: true });
    return noteEdit(this);
  }

  /**
   * Override this with the class's own rules, which must have no side effects. A save is refused while one fails.
   *
   * @example
   * class Book extends Entity {
   *   name = '';
   *
   *   override validate() {
   *     return { name: !this.name && 'A book needs a name.' };
   *   }
   * }
   */
  validate(): Problems {}

  /**
   * Creates or updates the record on the server. What is typed while the request is out stays as an edit.
   * Resolves with the shared object, also when this is a draft or a copy.
   *
   * @example
   * book.name = 'Emma';
   * book.$save().then(() => $state.go('books'));
   */
  $save(options?: SaveOptions): Promise<this> {
    return requireOwner(this).save(this, options);
  }

  /**
   * Deletes the record on the server, and then takes it out of every list.
   *
   * @example
   * book.$delete().then(() => $state.go('books'));
   */
  $delete(options?: DeleteOptions): Promise<void> {
    return requireOwner(this).delete(this, options);
  }

  /**
   * Asks the server for the record again. Edits stay, unless `discard` is set.
   *
   * @example
   * book.$reload({ discard: true }); // The server's version, without the user's edits
   */
  $reload(options?: ReloadOptions): Promise<this> {
    takeListEdits(this);
    return requireOwner(this).reload(this, options);
  }

  /**
   * The edited fields, with their values.
   *
   * @example
   * book.name = 'Persuasion';
   * book.$changes(); // { name: 'Persuasion' }
   */
  $changes(): Partial<Pick<this, FieldName<this>>> {
    takeListEdits(this);
    return changesOf(this) as Partial<Pick<this, FieldName<this>>>;
  }

  /** The fields that differ from those of `other` or, without it, from the server's. */
  $diff(other?: Entity): Record<string, { mine: unknown; theirs: unknown }> {
    takeListEdits(this);
    return diff(this, other);
  }

  /**
   * Takes one field, or all of them, back to the server's value.
   *
   * @example
   * book.$revert('price'); // Other edits stay.
   */
  $revert<T extends Entity>(this: T, field?: FieldName<T>): T {
    takeListEdits(this);
    if (field === undefined) revert(this);
    else revertField(this, field);
    return noteEdit(this);
  }

  /**
   * An isolated copy for a form. Its edits reach this object only when the server has accepted them.
   *
   * @example
   * const draft = book.$draft();
   * draft.name = 'Emma'; // Every other view still shows the old name.
   * draft.$save();
   */
  $draft(): this {
    takeListEdits(this);
    return createDraft(this);
  }

  /**
   * Settles the conflicts at a property path and below it, by keeping the user's value or taking the server's.
   *
   * @example
   * book.$conflicts; // { price: { base: 5, mine: 6, theirs: 7 } }
   * book.$resolve('price', 'mine').$save();
   */
  $resolve(path: string, side: 'mine' | 'theirs'): this {
    resolveConflict(this, path, side);
    return noteEdit(this);
  }

  /** By property path, what the user and the server have both changed. A save is refused while there is any. */
  get $conflicts(): Record<string, Conflict> {
    return conflictsOf(this);
  }

  /**
   * By property path, the messages of `validate`, and those of the server until their field is edited.
   *
   * @example
   * ```html
   * <p ng-repeat="message in book.$errors.name">{{message}}</p>
   * ```
   */
  get $errors(): FieldErrors {
    return stable(this, 'errors', errorsOf(this));
  }

  /** `$errors` is empty. */
  get $valid(): boolean {
    return !Object.keys(errorsOf(this)).length;
  }

  /**
   * Some field differs from the server's value.
   *
   * @example
   * ```html
   * <button ng-click="book.$save()" ng-disabled="!book.$dirty || book.$saving">Save</button>
   * ```
   */
  get $dirty(): boolean {
    takeListEditsQuickly(this);
    return checkDirty(this);
  }

  /** The server has yet to create it. */
  get $new(): boolean {
    return isUnsaved(this);
  }

  /** It has data. A record that `one` or a relation gave knows only its id at first. */
  get $loaded(): boolean {
    const { server, life } = sharedState(this);
    return server.hasData || life.key === undefined;
  }

  /** A load is under way. */
  get $loading(): boolean {
    return !!sharedState(this).status?.loading;
  }

  /** A save or a delete is under way. */
  get $saving(): boolean {
    return stateOf(this).isSaving;
  }

  /** How much of the latest save with a file has been sent, from 0 to 1. */
  get $progress(): number {
    return stateOf(this).writes?.progress ?? 0;
  }

  /** An app that keeps a `$progress` of its own on a record replaces the library's. */
  set $progress(value: number) {
    defineOwn(this, '$progress', value);
  }

  /** The server has deleted it, or an optimistic or queued delete is under way. */
  get $deleted(): boolean {
    return sharedState(this).isGone;
  }

  /** A write is stored, and waits to be sent. */
  get $queued(): boolean {
    return sharedState(this).isQueued;
  }

  /** Why the last load, save or delete failed. */
  get $error(): EntityError | undefined {
    return stateOf(this).status?.error ?? sharedState(this).writes?.refusal;
  }

  /** The latest load, or a resolved promise when there has been none. */
  get $promise(): Promise<this> {
    const shared = sharedOf(this);
    const status = stateOf(shared).ensureStatus();
    return status.latest(() => resolved(requireOwner(this).host, shared)) as Promise<this>;
  }

  // These three follow the steps of `angular.copy`: see angular-copy.ts.

  /** @internal */
  get $$hashKey(): unknown {
    return readHashKey(this);
  }

  /** @internal */
  override hasOwnProperty(key: PropertyKey): boolean {
    noteSource(this);
    return Object.hasOwn(this, key);
  }

  /** @internal */
  set $$hashKey(key: unknown) {
    writeHashKey(this, key);
  }
}

(Entity as unknown) = callable(Entity, checkNewModel);
