/**
 * Shows records and live lists in Vue.
 *
 * @module angularjs-entity-pool/vue
 */
import { computed, shallowRef, watch, type ComputedRef } from 'vue';
import type { Entity, LiveList } from '../index.js';
import { checkSource, subjectOf, Tracker } from './tracker.js';

/**
 * A ref to a view of the record or live list that `source` gives. It changes when something that was read through
 * it has changed. An assignment to the view is an edit, so `v-model` works. `null` and `undefined` are passed through.
 *
 * @example
 * ```ts
 * const book = useLive(() => books.one(props.id)); // <input v-model="book.name">
 * ```
 */
export function useLive<T extends Entity | LiveList<unknown> | null | undefined>(
  source: () => T,
): ComputedRef<T> {
  checkSource('useLive', source);
  const timesStale = shallowRef(0);
  const view = shallowRef<unknown>();
  const subject = computed(() => (timesStale.value, subjectOf('useLive', source())));

  watch(
    subject,
    (current, _, onCleanup) => {
      if (!current) return void (view.value = current);
      const tracker = new Tracker(current);
      view.value = tracker.getView();
      const show = (isStale: boolean) => {
        view.value = tracker.getView();
        if (isStale) timesStale.value++;
      };
      onCleanup(tracker.subscribe(show));
    },
    { immediate: true, flush: 'sync' },
  );
  return computed(() => view.value as T);
}
