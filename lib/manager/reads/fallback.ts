import { isUnreachable } from '../../core/errors.js';
import type { RecordId } from '../../core/ids.js';
import { wait, type Task } from '../../core/task.js';
import { cancelled } from '../../http/shared-requests.js';

/** The records of a list. */
export interface ListIds {
  /** In the server's order. */
  ids: RecordId[];
  /** The server has more than these. */
  more: boolean;
  /** How many pages they came in. */
  pages?: number;
}

/** A read that the server has not answered: of one record, or of the list with this key. */
type Read = { id: RecordId } | { list: string };

/** Answers a read that could not reach the server: with the ids of records it has pooled, or with nothing. */
export type ReadFallback = (read: Read) => PromiseLike<ListIds | undefined>;

/** Where reads turn when the server cannot be reached. A plugin provides that. */
export class Fallback {
  private answer: ReadFallback | undefined;

  use(answer: ReadFallback): void {
    this.answer = answer;
  }

  /** What the plugin has for a read that has failed with `error`. */
  *recall(read: Read, error: unknown, signal: AbortSignal): Task<ListIds | undefined> {
    const found = this.answer && isUnreachable(error) ? yield* wait(this.answer(read)) : undefined;
    if (signal.aborted) throw cancelled();
    return found;
  }
}
