import { fail } from '../../core/errors.js';
import { isObject } from '../../core/json.js';
import { all, run, type Promises, type Task } from '../../core/task.js';
import { relationOf } from '../../entity/relations/relation.js';
import { schemaOf } from '../../schema/schema.js';
import type { ReadOptions } from './options.js';

/** Loads the relations that `include` names, for all these records side by side. */
export function* loadIncluded(promises: Promises, models: readonly object[], options: ReadOptions): Task {
  const { include = [], http, signal, scope } = options;
  const paths = [include].flat().map((path) => path.split('.'));
  if (!paths.length) return;

  function* follow(model: unknown, [name, ...rest]: string[]): Task {
    if (!isObject(model) || name === undefined) return;
    const schema = schemaOf(model);
    const relation = relationOf(schema, name);
    if (!relation && !schema.slot(name)?.nested) {
      fail('config', `include names "${name}", which is no relation of ${schema.type.name}.`);
    }
    if (relation) yield* relation.load(model, { http, signal, scope });
    const items = [model[name]].flat();
    yield* all(items.map((item) => run(promises, follow(item, rest))));
  }
  yield* all(models.flatMap((model) => paths.map((path) => run(promises, follow(model, path)))));
}
