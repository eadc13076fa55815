import { uniqueBy } from '../../core/collections.js';
import { isObject, type Wire } from '../../core/json.js';
import { peekState } from '../../record/state.js';
import { schemaOf } from '../../schema/schema.js';

/**
 * Writes to a model's keys what has been done to relations' arrays without their own methods: by lodash, or by an
 * assignment to an index. The host's watch finds that too, but `_.remove(book.tags, tag); book.$save()` cannot wait.
 */
export function takeListEdits(model: object): void {
  take(model as Wire, true);
}

/** As `takeListEdits` for each, but with one look at the inverse lists for all the models of a class. */
export function takeListEditsOfAll(models: readonly object[]): void {
  for (const model of uniqueBy(models, schemaOf)) takeListEdits(model);
  for (const model of models) takeListEditsQuickly(model);
}

/** For a getter that each row of a view reads. It can miss that the model was put into an inverse list. */
export function takeListEditsQuickly(model: object): void {
  take(model as Wire, false);
}

function take(model: Wire, isThorough: boolean): void {
  const { relations, nestedNames } = schemaOf(model);
  for (const relation of relations) relation.takeEdits(model, isThorough);
  for (const name of nestedNames) {
    const value = model[name];
    for (const nested of Array.isArray(value) ? value : [value])
      if (isModel(nested)) take(nested, isThorough);
  }
}

/** Plain data in a nested model's place has no relations. */
const isModel = (value: unknown): value is Wire => isObject(value) && !!peekState(value);
