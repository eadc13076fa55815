import { noop } from '../../core/emitter.js';
import { afterAwake, Backoff } from '../support/timing.js';

/** How long a stream may be silent before it counts as dead, with a heartbeat and without. */
const SHORT_SILENCE = 60_000;
const LONG_SILENCE = 300_000;

/** Where an event stream is, and how it behaves. */
export interface StreamSource {
  url: string;
  withCredentials?: boolean;
  heartbeat?: string;
}

/** What a connection tells. */
export interface ConnectionListener {
  onData(event: string, text: string): void;
  /** Events of these names may have been missed. From now on they arrive. */
  onGap(events: string[]): void;
}

/** An `EventSource` that is kept open, and that says when it may have missed something. */
export class Connection {
  readonly #stream: StreamSource;
  readonly #listener: ConnectionListener;
  readonly #events = new Set<string>();
  readonly #backoff = new Backoff(() => this.#open());
  #source?: EventSource;
  #stopTimer = noop;
  /** How often in a row the stream has failed since it was last open. */
  #failures = 0;
  #isOpen = false;
  /** When the page began to read, until the first open has shown whether anything changed since. */
  #readingSince?: number;

  /** With `isFirst`, no earlier connection has served this page. */
  constructor(stream: StreamSource, listener: ConnectionListener, isFirst: boolean) {
    this.#stream = stream;
    this.#listener = listener;
    if (isFirst) this.#readingSince = performance.now();
    this.#open();
  }

  /** Listens to events of these names too. Returns the names whose events have been passing unheard. */
  listen(events: string[]): string[] {
    const added = events.filter((event) => !this.#events.has(event));
    for (const event of added) {
      this.#events.add(event);
      this.#attach(event);
    }
    return this.#isOpen ? added : [];
  }

  /** Cuts a pause short, since there is reason to think that the next try will work. */
  wake(): void {
    if (this.#source) return;
    this.#backoff.reset();
    this.#open();
  }

  close(): void {
    this.#backoff.reset();
    this.#drop();
  }

  #open(): void {
    const { url, withCredentials, heartbeat } = this.#stream;
    const source = (this.#source = new EventSource(url, { withCredentials }));
    source.onopen = () => this.#opened();
    source.onerror = () => this.#failed(source.readyState === EventSource.CLOSED);
    if (heartbeat) source.addEventListener(heartbeat, ({ data }) => this.#beat(parseFloat(data)));
    for (const event of this.#events) this.#attach(event);
    this.#expectMore(SHORT_SILENCE);
  }

  #attach(event: string): void {
    this.#source?.addEventListener(event, ({ data }) => {
      // The browser's own `error` and `open` events have no data, and a manager may be named like them.
      if (data === undefined) return;
      this.#expectMore();
      this.#listener.onData(event, data);
    });
  }

  #opened(): void {
    this.#isOpen = true;
    this.#failures = 0;
    this.#backoff.reset();
    this.#expectMore();
    if (this.#readingSince === undefined) this.#reportGap();
    // The page's first reads left before the stream was open. Without a heartbeat, nothing rules out a change since.
    else if (!this.#stream.heartbeat) setTimeout(() => this.#checkFirstGap(0));
  }

  #beat(sinceLastChange: number): void {
    this.#expectMore();
    this.#checkFirstGap(sinceLastChange);
  }

  #checkFirstGap(sinceLastChange: number): void {
    if (this.#readingSince === undefined) return;
    const isUnchanged = sinceLastChange > performance.now() - this.#readingSince;
    this.#readingSince = undefined;
    if (!isUnchanged) this.#reportGap();
  }

  #reportGap(): void {
    this.#listener.onGap([...this.#events]);
  }

  /**
   * After a broken connection the browser gets one try of its own, in which it sends `Last-Event-ID`. It would go
   * on at a fixed pace, and it never tries again after a refusal such as 401 or 204.
   */
  #failed(isFinal: boolean): void {
    this.#isOpen = false;
    this.#readingSince = undefined;
    this.#failures++;
    if (!isFinal && this.#failures === 1) return this.#expectMore(SHORT_SILENCE);
    this.#drop();
    this.#backoff.schedule();
  }

  /** A connection that a proxy has dropped can look open for ever, so a long silence counts as a failure. */
  #expectMore(limit = this.#stream.heartbeat ? SHORT_SILENCE : LONG_SILENCE): void {
    this.#stopTimer();
    this.#stopTimer = afterAwake(limit, () => this.#failed(true));
  }

  #drop(): void {
    this.#stopTimer();
    this.#source?.close();
    this.#source = this.#readingSince = undefined;
  }
}
