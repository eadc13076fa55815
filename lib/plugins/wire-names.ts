import { fail } from '../core/errors.js';
import { isObject, own, type Wire } from '../core/json.js';
import type { Schema, Slot } from '../schema/schema.js';
import type { Write } from './hooks.js';

// A stored write may be sent by a later release of the app, whose model spells its fields in another way.

/** What a model makes of a wire name, from the least to the most. */
const FOREIGN = 0;
const UNDECLARED = 1;
const DECLARED = 2;

/** The slot of the property that the model writes under this name. */
function slotFor(schema: Schema, wire: string): Slot | undefined {
  const slot = schema.slot(schema.nameOf(wire));
  return slot?.wire === wire ? slot : undefined;
}

function standingOf(schema: Schema, wire: string): number {
  const slot = slotFor(schema, wire);
  if (!slot) return FOREIGN;
  return slot.field || Object.hasOwn(schema.sample, slot.name) ? DECLARED : UNDECLARED;
}

/** The standing of each name in some wire data. Those in nested models go by their paths, as in `price.amount`. */
function standingsIn(schema: Schema, data: Wire, prefix = ''): [string, number][] {
  return Object.entries(data).flatMap(([wire, value]) => {
    const nested = slotFor(schema, wire)?.nested;
    const items = nested ? [value].flat().filter(isObject) : [];
    const inside = items.flatMap((item) => standingsIn(nested!, item, `${prefix}${wire}.`));
    return [[prefix + wire, standingOf(schema, wire)], ...inside];
  });
}

/** Notes in a write what the model makes of the fields that it sends. */
export function withWireNames(schema: Schema, write: Write): Write {
  const isPatch = write.type === 'update' && write.patch;
  return {
    ...write,
    wireNames: Object.fromEntries(standingsIn(schema, isPatch ? write.changes : write.record)),
  };
}

/** Throws if the model makes less of a field than it did when the write was made. */
export function checkWireNames(schema: Schema, { changes, record, wireNames }: Write): void {
  const hasFallen = ([path, standing]: [string, number]) => standing < Number(own(wireNames, path));
  // Of a write with no such note, only this can be told: a property that it changed now has another wire name.
  const isRenamed = (wire: string) => !schema.slot(schema.nameOf(wire), wire);
  const lost = wireNames
    ? standingsIn(schema, { ...record, ...changes })
        .filter(hasFallen)
        .map(([path]) => path)
    : Object.keys(changes).filter(isRenamed);
  if (!lost.length) return;
  const names = [...new Set(lost)].join(', ');
  fail('config', `This write has fields that ${schema.type.name} no longer has (${names}). Add a migration.`);
}
