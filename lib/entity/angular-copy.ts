import { fail } from '../core/errors.js';
import { equal, isFile, type Wire } from '../core/json.js';
import { changesIn } from '../record/pending-writes.js';
import { peekState } from '../record/state.js';
import { schemaOf } from '../schema/schema.js';
import { isUnsaved, rootOf, startCopy, startNewCopy, startUnknownCopy, stateOf } from './drafts.js';
import { applyEdits, revert } from './edits.js';
import { ownerOf } from './owner.js';
import { rebase, savedSince } from './rebase.js';
import { takeListEditsQuickly } from './relations/list-edits.js';

// A copy needs the record and the baseline of its very source, or old values would pass for edits.
// `angular.copy` has no hook, but it always takes three steps: it reads the `$$hashKey` of an empty target,
// calls `hasOwnProperty` on the source, and sets the target's `$$hashKey` when that is full.

/** The empty target whose source is about to show itself. */
let emptyTarget: object | undefined;
/** The targets that are being filled, each with its source where that is an entity. */
const sources = new WeakMap<object, object | undefined>();

const hashKeys = new WeakMap<object, unknown>();
let lastHashKey = 0;

/** The first step. `ng-repeat` reads the key too, and gets one that no spread can carry off. */
export function readHashKey(entity: object): unknown {
  emptyTarget = Object.keys(entity).length ? undefined : entity;
  if (emptyTarget) sources.set(entity, undefined);
  else sources.delete(entity);
  if (!hashKeys.has(entity)) hashKeys.set(entity, `entity:${++lastHashKey}`);
  return hashKeys.get(entity);
}

/** The second step. */
export function noteSource(source: object): void {
  const target = emptyTarget;
  emptyTarget = undefined;
  if (!target || schemaOf(target).family !== schemaOf(source).family) return;
  sources.set(target, source);
  takeListEditsQuickly(source);
}

/** The third step. */
export function writeHashKey(target: object, key: unknown): void {
  const source = sources.get(target);
  const wasFilled = sources.delete(target);
  const wasManaged = !!peekState(target) && !!ownerOf(schemaOf(target));
  hashKeys.set(target, key);
  emptyTarget = undefined;
  if (wasFilled && (source || wasManaged)) finishCopy(target, source);
  else stateOf(target);
}

/** Decides which record a target stands for, now that it holds the values of an entity or of plain data. */
function finishCopy(target: object, source: object | undefined): void {
  if (source) keepFiles(target as Wire, source);
  const state = peekState(target);
  // Others rely on the record that a pooled object stands for, and so does a write under way.
  const isFixed = !!state && (state.life.key !== undefined || state.isSaving || state.isQueued);
  const isSame = !!state && isSameRecord(target, source, isFixed);

  if (isFixed && !isSame) refuse(target);
  else if (isFixed) keepNews(target, source);
  else if (source && !isUnsaved(source)) startCopy(target, source);
  else if (isSame) return;
  else if (source) startNewCopy(target);
  else startUnknownCopy(target);
}

/** `angular.copy` makes an empty shell of a file, which could not be uploaded. */
function keepFiles(target: Wire, source: object): void {
  for (const [name, value] of Object.entries(source)) {
    if (isFile(value)) target[name] = value;
  }
}

function isSameRecord(target: object, source: object | undefined, isFixed: boolean): boolean {
  const root = rootOf(target);
  const { isNew } = stateOf(root).life;
  if (source) return isUnsaved(source) ? isNew : rootOf(source) === root;
  if (isNew) return !isFixed;
  const owner = ownerOf(schemaOf(target))!;
  const id = owner.idIn(target);
  return id !== undefined && (equal(id, owner.refOf(root)) || owner.find(id) === root);
}

/** What has arrived since the source was made stays, as it would in a save of the source. */
function keepNews(target: object, source: object | undefined): void {
  if (!source || isUnsaved(source)) return;
  const { baseline } = stateOf(target).server;
  const from = stateOf(source);
  if (from.server.baseline === baseline) return;
  rebase(target, from.server.baseline, {
    accepted: savedSince(from, baseline),
    wasPartial: !from.server.wholeAt,
  });
}

/** Puts back what is known of the record, whose values the copy has overwritten already. */
function refuse(target: object): never {
  const { writes, server } = stateOf(target);
  revert(target);
  applyEdits(target, changesIn(writes?.unconfirmed), server.baseline);
  const cure = 'Assign a draft or a new record to your variable, or use setData.';
  return fail(
    'config',
    `angular.copy cannot turn this ${target.constructor.name} into another record. ${cure}`,
  );
}
