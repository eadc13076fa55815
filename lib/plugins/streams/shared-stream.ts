import { fail } from '../../core/errors.js';
import { randomKey } from '../../core/ids.js';
import { soon } from '../../core/platform.js';
import type { PluginHooks } from '../hooks.js';
import { Leases } from '../support/leases.js';
import { onWindow, openChannel, type Channel } from '../support/page.js';
import type { ReadUser } from '../support/user.js';
import { Connection, type StreamSource } from './connection.js';

/** How often a tab makes sure that its leader is still there. */
const CHECK_EVERY = 2000;
/** After logout, the app gets this long to end the session before the stream is opened again. */
const LOGOUT_PAUSE = 5000;

/** One manager's interest in a stream. */
export interface Subscriber {
  event: string;
  onData(text: string): void;
  /** Events may have been missed. */
  onGap(): void;
}

/** A tab that holds the connection. Of two, the one with the later term stays, or else the one that began first. */
interface Leader {
  /** Grows with each takeover, so that a leader that was frozen gives way when it thaws. */
  term: number;
  /** The name of its lease, which sorts by when it began. */
  lease: string;
}

interface Message {
  user?: string;
  /** The sender, if it leads. */
  leader?: Leader;
  /** From a leader: an event; the names of events that may have been missed; that it is leaving. */
  data?: [event: string, text: string];
  gap?: string[];
  resigns?: true;
  /** To the leader: the names of the events that the sender needs. */
  wants?: string[];
  /** The user has logged out in the sender's tab. */
  logout?: true;
}

const outranks = (a: Leader, b: Leader) => (a.term === b.term ? a.lease < b.lease : a.term > b.term);

/**
 * One event stream for all tabs, since HTTP/1.1 gives an origin only six connections. Each tab begins as a leader,
 * with a connection of its own, and closes that when it hears of a leader that outranks it.
 */
export class SharedStream {
  readonly #source: StreamSource;
  readonly #readUser: ReadUser;
  readonly #subscribers: Subscriber[] = [];
  readonly #leases: Leases;
  readonly #channel: Channel<Message>;
  #user?: string;
  /** A plugin that starts after this one may yet name the user, so the tab keeps quiet for a moment. */
  #isStarting = true;
  /** This tab itself for as long as it has a connection. Nobody in the pause after a logout. */
  #leader?: Leader;
  #connection?: Connection;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(source: StreamSource, app: PluginHooks, readUser: ReadUser) {
    if (typeof EventSource !== 'function')
      fail('config', 'serverEvents needs a global EventSource. Add one.');
    const name = `entity-pool events ${source.url}`;
    this.#source = source;
    this.#readUser = readUser;
    this.#leases = new Leases(name);
    this.#channel = openChannel(name, (message) => this.#receive(message));

    onWindow(app, 'online', () => this.#connection?.wake());
    // The timer of the pause runs only if the back button revives the page.
    onWindow(app, 'pagehide', () => this.#pause());
    app.onDigest(() => this.checkUser());
    app.onLogout(() => {
      this.#post({ logout: true });
      this.#pause();
    });
    app.onDestroy(() => {
      this.#resign();
      this.#leases.close();
      this.#channel.close();
    });
    this.#lead(0);
    soon(() => {
      this.#isStarting = false;
      this.#user = readUser();
      this.#post({});
    });
  }

  subscribe(subscriber: Subscriber): void {
    this.#subscribers.push(subscriber);
    if (this.#connection) this.#connection.listen([subscriber.event]);
    else this.#post({ wants: this.#events });
  }

  /** A stream that was opened for one user must not serve the next. */
  checkUser(): void {
    if (this.#isStarting) return;
    const user = this.#readUser();
    if (user === this.#user) return;
    const isPaused = !this.#leader;
    if (!isPaused) this.#resign();
    this.#user = user;
    if (!isPaused) this.#lead(0);
  }

  get #events(): string[] {
    return this.#subscribers.map(({ event }) => event);
  }

  #post(message: Message): void {
    if (this.#isStarting) return;
    this.#channel.post({ ...message, user: this.#user, leader: this.#connection && this.#leader });
  }

  #receive(message: Message): void {
    this.checkUser();
    const { leader, wants, logout, resigns } = message;
    if (message.user !== this.#user || !this.#leader) return;
    if (logout) return this.#pause();
    if (leader && outranks(leader, this.#leader)) this.#follow(leader);

    if (this.#connection) this.#answer(wants);
    else if (leader?.lease !== this.#leader.lease) return;
    else if (resigns) this.#lead(leader.term + 1);
    else this.#deliver(message);
  }

  /** Tells a tab that has spoken who leads, and listens to the events that it wants. */
  #answer(wants: string[] = []): void {
    const connection = this.#connection!;
    // A new tab may mean a new session, which the server no longer refuses.
    connection.wake();
    this.#share({ gap: connection.listen(wants) });
  }

  #share(message: Message): void {
    this.#post(message);
    this.#deliver(message);
  }

  #deliver({ data, gap }: Message): void {
    for (const { event, onData, onGap } of this.#subscribers) {
      if (data?.[0] === event) onData(data[1]);
      if (gap?.includes(event)) onGap();
    }
  }

  #lead(term: number): void {
    this.#stop();
    this.#leader = { term, lease: `${Date.now()} ${randomKey()}` };
    this.#leases.held.add(this.#leader.lease);
    const listener = {
      onData: (event: string, text: string) => this.#share({ data: [event, text] }),
      onGap: (gap: string[]) => this.#share({ gap }),
    };
    this.#connection = new Connection(this.#source, listener, this.#isStarting);
    this.#connection.listen(this.#events);
    this.#post({});
  }

  #follow(leader: Leader): void {
    this.#stop();
    this.#leader = leader;
    this.#post({ wants: this.#events });
    this.#watch(leader);
  }

  #watch(leader: Leader): void {
    this.#timer = setTimeout(async () => {
      const isThere = await this.#leases.isHeldElsewhere(leader.lease);
      if (this.#leader !== leader) return;
      if (isThere) this.#watch(leader);
      else this.#lead(leader.term + 1);
    }, CHECK_EVERY);
  }

  #pause(): void {
    this.#resign();
    this.#timer = setTimeout(() => this.#lead(0), LOGOUT_PAUSE);
  }

  #resign(): void {
    if (this.#connection) this.#post({ resigns: true });
    this.#stop();
  }

  #stop(): void {
    clearTimeout(this.#timer);
    this.#leases.held.clear();
    this.#connection?.close();
    this.#connection = this.#leader = undefined;
  }
}
