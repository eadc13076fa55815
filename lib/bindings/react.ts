/**
 * Shows records and live lists in React.
 *
 * @module angularjs-entity-pool/react
 */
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
 * `null` and `undefined` are passed through. A function that gives the subject is called at each rendering, also
 * under React Compiler.
 *
 * @example
 * ```tsx
 * function Title({ id }) {
 *   const book = useLive(books.one(id));
 *   return <input value={book.name} onChange={(event) => edit(book, (b) => (b.name = event.target.value))} />;
 * }
 * ```
 */
export function useLive<T extends Entity | LiveList<unknown> | null | undefined>(source: T | (() => T)): T {
  const subject = subjectOf('useLive', typeof source === 'function' ? source() : source);
  const { subscribe, getView } = React.useMemo(
    () => (subject ? new Tracker(subject) : { subscribe: subscribeToNothing, getView: () => subject }),
    [subject],
  );
  const useStore = React.useSyncExternalStore ?? useStoreByEffect;
  return useStore<unknown>(subscribe, getView, getView) as T;
}
