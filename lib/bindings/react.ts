// A default import, since a bundler refuses a named one that React 16 and 17 lack.
import React from 'react';
import type { Entity, LiveList } from '../index.js';
import { subjectOf, Tracker } from './tracker.js';

type Subscribe = (listener: () => void) => () => void;

/** `useSyncExternalStore` for React 16 and 17, whose rendering is never interrupted. */
function useStoreByEffect<T>(subscribe: Subscribe, read: () => T): T {
  const [, render] = React.useReducer((count: number) => count + 1, 0);
  React.useLayoutEffect(() => subscribe(() => render()), [subscribe]);
  return read();
}

const subscribeToNothing: Subscribe = () => () => {};

/**
 * A view of a record or a live list. The component renders again when something that it has read has changed.
 * `null` and `undefined` are passed through.
 *
 * @example
 * function Title({ id }) {
 *   const book = useLive(books.one(id));
 *   return <input value={book.name} onChange={(event) => edit(book, (b) => (b.name = event.target.value))} />;
 * }
 */
export function useLive<T extends Entity | LiveList<unknown> | null | undefined>(value: T): T {
  const subject = subjectOf('useLive', value);
  const { subscribe, getView } = React.useMemo(
    () => (subject ? new Tracker(subject) : { subscribe: subscribeToNothing, getView: () => subject }),
    [subject],
  );
  const useStore = React.useSyncExternalStore ?? useStoreByEffect;
  return useStore<unknown>(subscribe, getView, getView) as T;
}
