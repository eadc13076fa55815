import { fail } from '../../core/errors.js';
import { own } from '../../core/json.js';
import { Entity } from '../../entity/entity.js';
import { errorPath } from '../../schema/paths.js';
import { schemaOf } from '../../schema/schema.js';
import { clearWhenEmptied } from './controls.js';
import type { AngularScope, NgModel } from './types.js';

/** Splits `$ctrl.book.stores[$index].name` into `$ctrl`, `.book`, `.stores`, `[$index]` and `.name`. */
const stepsOf = (expression: string): string[] =>
  expression.match(/\[(?:[^[\]]|\[[^[\]]*\])*\]|\.?(?:[^.[(]|\([^()]*\))+/g) ?? [];

/** `row in book.rows`, where the rows may be filtered, in brackets or assigned to a name. */
const REPEAT = /^\s*([\w$]+)\s+in\s+(?:[\w$.]+\s*=\s*)?[(\s]*([\w$.]+)\s*(?:[|)]|\s(?:as|track)\s|$)/;

/** Spells out the rows of the `ng-repeat`s around an element: `row.name` becomes `book.rows[…].name`. */
function throughRepeats(steps: string[], element: Element | null): string[] {
  if (!element) return steps;
  const repeat = element.getAttribute('ng-repeat') ?? element.getAttribute('data-ng-repeat') ?? '';
  const [, row, rows = ''] = REPEAT.exec(repeat) ?? [];
  const spelt = row === steps[0] ? [...stepsOf(rows), `[${rows}.indexOf(${row})]`, ...steps.slice(1)] : steps;
  return throughRepeats(spelt, element.parentElement);
}

/** The entity nearest to the end of an expression, and the path from there on. */
function locate(scope: AngularScope, steps: string[]): [Entity, string] | undefined {
  for (let split = steps.length - 1; split > 0; split--) {
    const owner = scope.$eval(steps.slice(0, split).join(''));
    if (!(owner instanceof Entity)) continue;
    const names = steps
      .slice(split)
      .map((step) => (step[0] === '[' ? scope.$eval(step.slice(1, -1)) : step.slice(1).trim()));
    return [owner, errorPath(schemaOf(owner), names.map(String))];
  }
  return undefined;
}

/**
 * Shows a field's `$errors` as the key `entity` of its `ng-model`, with the messages in `$entityErrors`.
 * It uses `$setValidity`, because a failing validator would wipe the typed value from the model.
 */
export const entityErrors = () => ({
  restrict: 'A',
  require: 'ngModel',
  link(
    scope: AngularScope,
    element: ArrayLike<Element>,
    attributes: Record<string, string>,
    ngModel: NgModel,
  ) {
    const steps = stepsOf((attributes.entityErrors || attributes.ngModel!).trim());
    if (steps.length < 2)
      fail('config', 'entity-errors needs the path of a field, as in entity-errors="book.name".');
    clearWhenEmptied(scope, attributes.ngModel!, ngModel);
    let spelt: string[] | undefined;
    scope.$watch(
      () => {
        const [entity, path] =
          locate(scope, steps) ?? locate(scope, (spelt ??= throughRepeats(steps, element[0]!))) ?? [];
        // Reading `$dirty` also keeps an edited record from being released.
        void entity?.$dirty;
        return own(entity?.$errors, path!) as string[] | undefined;
      },
      (messages) => {
        ngModel.$entityErrors = messages ?? [];
        ngModel.$setValidity('entity', !messages);
      },
    );
  },
});
