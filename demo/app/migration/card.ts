import type { Book } from '../books/book';
import type { BookManager } from '../books/book-manager';

/** Starts a framework in `element` on the book with this id, and gives the function that stops it. */
export type Mount = (element: HTMLElement, books: BookManager, id: number) => Promise<() => void>;

/** What a number input holds, as `ng-model` would give it. */
export const numberIn = (input: HTMLInputElement): number | null =>
  input.value ? input.valueAsNumber : null;

export function statusOf(book: Book): string {
  if (!book.$loaded) return book.$error ? 'Not loaded' : 'Loading…';
  if (book.$saving) return 'Saving…';
  if (book.$dirty) return 'Edited';
  return book.$queued ? 'In the outbox' : 'Saved';
}
