import { run, type Deferred, type Promises, type Task } from '../../core/task.js';
import type { Outcome, Write } from './write.js';

/** Sends some writes in one request, and gives the outcome of each, or the reason why it has none. */
type SendAll = (writes: Write[]) => Task<(Outcome | Error)[]>;

/**
 * Where the saves of one batch wait for each other. Each goes its usual way until it would send its request. Once all
 * are here or have ended, one request goes out. Saves that then try again, as after a 412, gather anew.
 */
export class Gathering {
  private waiting: { place: number; write: Write; answer: Deferred<Outcome> }[] = [];

  constructor(
    private readonly promises: Promises,
    /** How many saves have not ended. */
    private unended: number,
    private readonly sendAll: SendAll,
  ) {}

  /** `place` is the save's position in the batch. */
  send(place: number, write: Write): Promise<Outcome> {
    const answer = this.promises.defer<Outcome>();
    this.waiting.push({ place, write, answer });
    this.sendIfComplete();
    return answer.promise;
  }

  leave(): void {
    this.unended--;
    this.sendIfComplete();
  }

  private sendIfComplete(): void {
    if (!this.waiting.length || this.waiting.length < this.unended) return;
    const batch = this.waiting.sort((a, b) => a.place - b.place);
    this.waiting = [];
    const answerEach = (results: (Outcome | Error)[]) =>
      results.forEach((result, index) => {
        const { answer } = batch[index]!;
        if (result instanceof Error) answer.reject(result);
        else answer.resolve(result);
      });
    const failAll = (error: unknown) => batch.forEach(({ answer }) => answer.reject(error));
    run(this.promises, this.sendAll(batch.map(({ write }) => write))).then(answerEach, failAll);
  }
}
