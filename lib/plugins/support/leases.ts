import { openChannel, type Channel } from './page.js';

/** For how many seconds a tab may be silent before it loses its leases. */
const PATIENCE = 5;

interface Message {
  lease: string;
  /** Set in an answer, and absent from a question. */
  isHeld?: true;
}

/**
 * The jobs that tabs have taken on, by name. A tab holds a lease for as long as it answers for it, so it loses it
 * by closing, freezing or hanging. That needs neither Web Locks, which plain HTTP lacks, nor a clock. Nor does the
 * holder need a timer, which browsers slow down in a hidden tab.
 */
export class Leases {
  /** The leases of this tab. */
  readonly held = new Set<string>();
  readonly #questions = new Set<{ lease: string; end(isHeld: boolean): void }>();
  readonly #channel: Channel<Message>;

  constructor(name: string) {
    this.#channel = openChannel(`${name} leases`, ({ lease, isHeld }) => {
      if (!isHeld && this.held.has(lease)) this.#channel.post({ lease, isHeld: true });
      for (const question of this.#questions) {
        if (isHeld && question.lease === lease) question.end(true);
      }
    });
  }

  /** Asks once a second whether another tab holds a lease, until one says so or the seconds are up. */
  isHeldElsewhere(lease: string, seconds = PATIENCE): Promise<boolean> {
    return new Promise((resolve) => {
      let timer: ReturnType<typeof setTimeout>;
      const question = {
        lease,
        end: (isHeld: boolean) => {
          clearTimeout(timer);
          this.#questions.delete(question);
          resolve(isHeld);
        },
      };
      const ask = (left: number) => {
        if (!left) return question.end(false);
        this.#channel.post({ lease });
        timer = setTimeout(() => ask(left - 1), 1000);
      };
      this.#questions.add(question);
      ask(seconds);
    });
  }

  /** Stops answering. Open questions end with yes, since a tab that is closing should take nothing over. */
  close(): void {
    this.#channel.close();
    for (const question of this.#questions) question.end(true);
  }
}
