import { Emitter, type Stop } from '../../core/emitter.js';

/** Checks that still change each other after this many rounds never will stop. */
const MOST_ROUNDS = 10;

/**
 * Stands in for a framework's change detection. Soon after it is asked, it runs the checks until their results are
 * steady, and then the actions that were waiting for that.
 */
export class RenderLoop {
  /** The checks under way have all run once. */
  hasWatched = false;
  /** Emits when a run is over and no other is due. A chain of promises asks for many, and this follows the last. */
  readonly rendered: Emitter<void>;
  private readonly results = new Map<() => unknown, unknown>();
  private waiting: (() => void)[] = [];
  private isDue = false;

  constructor(private readonly report: (error: unknown) => void) {
    this.rendered = new Emitter(report);
  }

  watch(check: () => unknown): Stop {
    this.results.set(check, undefined);
    return () => void this.results.delete(check);
  }

  runSoon(): void {
    const hasWork = this.results.size || this.waiting.length || this.rendered.active;
    if (this.isDue || !hasWork) return;
    this.isDue = true;
    void Promise.resolve().then(() => this.run());
  }

  after(action: () => void): void {
    this.waiting.push(action);
    this.runSoon();
  }

  private run(): void {
    this.isDue = false;
    for (let round = 0; round < MOST_ROUNDS && this.runChecks(); round++) this.hasWatched = true;
    this.hasWatched = false;
    for (const action of this.waiting.splice(0)) this.attempt(action);
    if (this.rendered.active) void Promise.resolve().then(() => this.isDue || this.rendered.emit());
  }

  /** Says whether any result has changed. */
  private runChecks(): boolean {
    let hasChanged = false;
    for (const [check, last] of this.results) {
      const result = this.attempt(check);
      if (Object.is(result, last) || !this.results.has(check)) continue;
      this.results.set(check, result);
      hasChanged = true;
    }
    return hasChanged;
  }

  private attempt(action: () => unknown): unknown {
    try {
      return action();
    } catch (error) {
      this.report(error);
      return undefined;
    }
  }
}
