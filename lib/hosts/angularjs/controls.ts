import { Entity } from '../../entity/entity.js';
import type { AngularScope, NgModel } from './types.js';

// What stands between `ng-model` and a field, where the two would misunderstand each other.

/**
 * Keeps what is typed into an input that is bound to a relation. Text that may be an id, such as "1" on the way to
 * "1984", reads back as a record, and `ng-model` would take that for a new value and draw it over the text.
 */
export const keepTypedText = () => ({
  restrict: 'E',
  require: '?ngModel',
  link(scope: AngularScope, _element: unknown, attributes: Record<string, string>, ngModel: NgModel | null) {
    ngModel?.$viewChangeListeners.push(() => {
      if (typeof ngModel.$modelValue !== 'string') return;
      const readBack = scope.$eval(attributes.ngModel!);
      if (readBack instanceof Entity) ngModel.$modelValue = readBack;
    });
  },
});

/**
 * `undefined` is what an invalid control writes, so a save keeps the server's value. Some widgets write it for "no
 * choice" too, as ui-select's clear button does. From a control that is valid and empty, it becomes `null`.
 */
export function clearWhenEmptied(scope: AngularScope, expression: string, ngModel: NgModel): void {
  ngModel.$viewChangeListeners.push(() => {
    const isEmptied = ngModel.$modelValue === undefined && ngModel.$isEmpty(ngModel.$viewValue);
    const isValid = Object.keys(ngModel.$error).every((key) => key === 'entity');
    if (!isEmptied || !isValid) return;
    const isGetterSetter = typeof scope.$eval(expression) === 'function';
    scope.$eval(isGetterSetter ? `${expression}(null)` : `${expression} = null`);
  });
}
