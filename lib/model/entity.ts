import { fail, type EntityError, type FieldErrors } from '../core/errors.js';
import type { Wire } from '../core/json.js';
import { callable } from '../core/subclassing.js';
import { assign } from './assign.js';
import { changesOf, diff, revert, revertField, stable, watchDirty } from './changes.js';
import { conflictsOf, resolveConflict, type Conflict } from './conflicts.js';
import { createDraft, sharedOf, stateOf } from './copies.js';
import type { Data, FieldName } from './data.js';
import { checkNewModel, Model } from './model.js';
import type { Owner } from './owner.js';
import { finishCopy, noteSource, noteTarget } from './refill.js';
import { schemaOf } from './schema.js';
import { snapshot } from './serialise.js';
import { hasData } from './state.js';
import { errorsOf, type Problems } from './validation.js';

export interface SaveOptions {
  /** Send the changed fields as a PATCH, or the whole record as a PUT. */
  patch?: boolean;
}

export interface DeleteOptions {
  /** Leave the lists at once, and come back if the server refuses. */
  optimistic?: boolean;
  /** Stay in the lists, with `$deleted` set, until they are next loaded. */
  keepInLists?: boolean;
}

export interface ReloadOptions {
  /** Drop the edits once the server has answered. */
  discard?: boolean;
}

const hashKeys = new WeakMap<object, unknown>();
let lastHashKey = 0;

const sharedState = (entity: Entity) => stateOf(sharedOf(entity));

function ownerOf(entity: Entity): Owner {
  const { owner, type } = schemaOf(entity);
  return (
    owner ?? fail('config', `This ${type.name} has no manager. Get it from one, or call manager.save(it).`)
  );
}

/** A model with an identity on the server. */
export class Entity extends Model {
  /** An entity with no manager, as for a unit test. The data is its baseline. */
  static override from<T extends Model>(this: new () => T, data: Data<T> | Wire = {}): T {
    const entity = super.from(data) as T;
    const state = stateOf(entity);
    state.base = snapshot(entity);
    state.isNew = (entity as Wire).id == null;
    return entity;
  }

  /** Edits the fields that `data` has. For data that came from the server, use the manager's `set`. */
  override setData(data: Data<this> | Wire): this {
    stateOf(this);
    assign(this, schemaOf(this), data, { typed: true, pooled: true });
    schemaOf(this).owner?.keep(this);
    return this;
  }

  /** Override this with the class's own rules, which must have no side effects. */
  validate(): Problems {}

  /** Resolves with the shared object, also when this is a draft or a copy. */
  $save(options?: SaveOptions): Promise<this> {
    return ownerOf(this).save(this, options) as Promise<this>;
  }

  $delete(options?: DeleteOptions): Promise<void> {
    return ownerOf(this).delete(this, options);
  }

  $reload(options?: ReloadOptions): Promise<this> {
    return ownerOf(this).reload(this, options) as Promise<this>;
  }

  $changes(): Partial<Pick<this, FieldName<this>>> {
    return changesOf(this) as Partial<Pick<this, FieldName<this>>>;
  }

  /** The fields that differ from those of `other` or, without it, from the server's. */
  $diff(other?: Entity): Record<string, { mine: unknown; theirs: unknown }> {
    return diff(this, other);
  }

  $revert<T extends Entity>(this: T, field?: FieldName<T>): T {
    if (field === undefined) revert(this);
    else revertField(this, field);
    return this;
  }

  /** An isolated copy. Its edits reach this object only when the server has accepted them. */
  $draft(): this {
    return createDraft(this);
  }

  $resolve(path: string, side: 'mine' | 'theirs'): this {
    resolveConflict(this, path, side);
    return this;
  }

  get $conflicts(): Record<string, Conflict> {
    return conflictsOf(this);
  }

  get $errors(): FieldErrors {
    return stable(this, 'errors', errorsOf(this));
  }

  get $valid(): boolean {
    return !Object.keys(errorsOf(this)).length;
  }

  get $dirty(): boolean {
    return watchDirty(this);
  }

  get $new(): boolean {
    const { isNew, origin } = sharedState(this);
    return !!(isNew || origin);
  }

  get $loaded(): boolean {
    const state = sharedState(this);
    return hasData(state) || state.key === undefined;
  }

  get $loading(): boolean {
    return !!sharedState(this).loading;
  }

  get $saving(): boolean {
    return !!stateOf(this).saving;
  }

  get $deleted(): boolean {
    return !!sharedState(this).deleted;
  }

  /** A write is stored, and waits to be sent. */
  get $queued(): boolean {
    return !!sharedState(this).queued?.length;
  }

  /** Why the last load, save or delete failed. */
  get $error(): EntityError | undefined {
    return stateOf(this).error ?? sharedState(this).queued?.[0]?.refused;
  }

  /** The latest load, or a resolved promise when there has been none. */
  get $promise(): Promise<this> {
    const state = sharedState(this);
    if (!state.promise) {
      const { promise, resolve } = ownerOf(this).promises.defer();
      state.promise = promise;
      resolve(sharedOf(this));
    }
    return state.promise as Promise<this>;
  }

  // These three follow the steps of `angular.copy`: see refill.ts.

  /** @internal An accessor, so that `ng-repeat` leaves no enumerable mark for a spread to carry off. */
  get $$hashKey(): unknown {
    noteTarget(this);
    if (!hashKeys.has(this)) hashKeys.set(this, `entity:${++lastHashKey}`);
    return hashKeys.get(this);
  }

  /** @internal */
  override hasOwnProperty(key: PropertyKey): boolean {
    noteSource(this);
    return Object.hasOwn(this, key);
  }

  /** @internal */
  set $$hashKey(value: unknown) {
    hashKeys.set(this, value);
    finishCopy(this);
  }
}

(Entity as unknown) = callable(Entity, checkNewModel);
