import type { Emitter } from './emitter.js';

/** Holds back calls to the app's listeners until the step under way is complete. An app has one. */
export class Announcer {
  private waiting: (() => void)[] | undefined;

  /** Runs `step` and only then what it has announced, so that no listener sees half of a reply. */
  atOnce<T>(step: () => T): T {
    if (this.waiting) return step();
    const waiting: (() => void)[] = [];
    this.waiting = waiting;
    try {
      return step();
    } finally {
      this.waiting = undefined;
      for (const announce of waiting) announce();
    }
  }

  announce<T>(emitter: Emitter<T>, value: T): void {
    if (this.waiting) this.waiting.push(() => emitter.emit(value));
    else emitter.emit(value);
  }
}
