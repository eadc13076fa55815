import { fail } from '../core/errors.js';
import { at, clone, equal, isFile, put, type Wire } from '../core/json.js';
import { follow } from '../merge/pairing.js';
import type { Contested } from '../record/conflicts.js';
import { apply, hydrate } from '../schema/hydrate.js';
import { errorPath, propertyPath } from '../schema/paths.js';
import { schemaOf } from '../schema/schema.js';
import { snapshot } from '../schema/serialise.js';
import { stateOf } from './drafts.js';
import { requireField } from './edits.js';
import { stable } from './stable.js';

/** A value that the user and the server have both changed. */
export interface Conflict {
  /** What it was before either did. */
  base: unknown;
  /** The user's value, which the record still shows. */
  mine: unknown;
  /** The server's value. */
  theirs: unknown;
}

/** A conflict with the paths that it has now, since rows may have moved. */
interface OpenConflict extends Contested {
  inMine: string[];
  inTheirs: string[];
}

/** A conflict ends by itself when the two sides agree, when the server goes back, or when its row has gone. */
function openConflicts(entity: object): OpenConflict[] {
  const { conflicts, server } = stateOf(entity);
  if (!conflicts?.all.length) return [];
  const schema = schemaOf(entity);
  const { baseline } = server;
  const mine = snapshot(entity);

  const open = conflicts.all.flatMap(({ path, was }) => {
    const inMine = follow(path, was, mine);
    const inTheirs = follow(path, was, baseline);
    if (!inMine || !inTheirs) return [];
    const theirs = at(baseline, inTheirs);
    // The old value in another spelling is the old value.
    const respelt = snapshot({ ...hydrate(schema, was) }, schema, { previous: baseline, withDefaults: true });
    const old = at(was, path);
    const isBack = equal(old, theirs) || (old !== undefined && equal(at(respelt, path), theirs));
    const isAgreed = equal(at(mine, inMine), theirs);
    return isBack || isAgreed ? [] : { path, was, inMine, inTheirs };
  });
  conflicts.keepOnly(open);
  return open;
}

/** The open conflicts by property path, as `$conflicts` shows them. */
export function conflictsOf(entity: object): Record<string, Conflict> {
  const schema = schemaOf(entity);
  const result: Record<string, Conflict> = {};
  const sources: unknown[] = [];
  const valueIn = (record: Wire, path: readonly string[]) => {
    const model = hydrate(schema, record);
    sources.push(at(record, path));
    return at(model, propertyPath(model, schema, path));
  };
  for (const { path, was, inMine, inTheirs } of openConflicts(entity)) {
    if (isUploading(entity, path)) continue;
    put(result, propertyPath(entity, schema, inMine).join('.'), {
      base: valueIn(was, path),
      mine: valueIn(snapshot(entity), inMine),
      theirs: valueIn(stateOf(entity).server.baseline, inTheirs),
    });
  }
  return stable(entity, 'conflicts', result, sources);
}

/**
 * The server turns a file into an address, so a push cannot be recognised as the echo of an upload that is still out.
 * If the upload is accepted, that ends the conflict. If not, it shows then.
 */
function isUploading(entity: object, path: readonly string[]): boolean {
  return !!stateOf(entity).writes?.unconfirmed.some(({ changes }) => isFile(at(changes, path)));
}

/** Settles the conflicts at a property path and below it. */
export function resolveConflict(entity: object, field: string, side: 'mine' | 'theirs'): void {
  if (side !== 'mine' && side !== 'theirs')
    fail('config', `$resolve takes "mine" or "theirs", not "${side}".`);
  const schema = schemaOf(entity);
  const { server, conflicts } = stateOf(entity);
  const names = String(field).split('.');
  // A key may have a dot in it.
  if (!(field in entity)) requireField(entity, names[0]!);

  const prefix = `${errorPath(schema, names)}.`;
  const isMeant = ({ inMine }: OpenConflict) =>
    `${errorPath(schema, propertyPath(entity, schema, inMine))}.`.startsWith(prefix);
  const open = openConflicts(entity);
  const mine = snapshot(entity);
  const wanted = clone(mine);
  if (side === 'theirs') {
    for (const { inMine, inTheirs } of open.filter(isMeant))
      setAt(wanted, inMine, at(server.baseline, inTheirs));
  }
  conflicts?.keepOnly(open.filter((conflict) => !isMeant(conflict)));
  apply(entity, schema, mine, wanted);
}

function setAt(record: Wire, path: string[], value: unknown): void {
  const parent = at(record, path.slice(0, -1));
  const key = path[path.length - 1]!;
  if (!parent || typeof parent !== 'object') return;
  if (value === undefined) delete (parent as Wire)[key];
  else put(parent as Wire, key, value);
}
