import { Random } from '../random.js';
import { clone } from './clone.js';
import { EventLoop } from './event-loop.js';
import { Aborter, Target } from './events.js';
import { indexedDbGlobals, Storage } from './indexed-db.js';
import { Locks } from './locks.js';

const EPOCH = Date.UTC(2024, 0, 1);

/** The browser that the globals lead to. */
let active;

/** One visit in one tab. It is the target of the window's events. */
class Page extends Target {
  isOpen = true;
  /** Set by every task. */
  hasRun = false;
  /** Messages from other pages that a slow browser has yet to deliver. */
  mail = [];
  /** While the page is frozen, the tasks that it has missed. */
  heldTasks;
  /** Errors that nothing caught, or that were reported. */
  logged = [];
}

class Channel extends Target {
  constructor(name) {
    super();
    this.name = name;
    this.page = active.loop.current;
    active.channels.add(this);
  }

  postMessage(message) {
    const { channels, loop, isSlow } = active;
    if (!channels.has(this)) throw new DOMException('The channel is closed.', 'InvalidStateError');
    for (const other of channels) {
      if (other === this || other.name !== this.name || !other.page.isOpen) continue;
      const data = clone(message);
      const deliver = () => channels.has(other) && other.emit('message', { data });
      if (isSlow) other.page.mail.push(deliver);
      else loop.post(other.page, deliver);
    }
  }

  close() {
    active.channels.delete(this);
  }
}

// Nothing is collected during a history, since no seed could say when.

class StrongRef {
  constructor(value) {
    this.value = value;
  }

  deref() {
    return this.value;
  }
}

class IdleRegistry {
  register() {}
  unregister() {}
}

/** What the tabs of one history share. Time, chance and the order of tasks are all in the history's hands. */
export class Browser {
  loop = new EventLoop();
  storage = new Storage(this.loop);
  locks = new Locks(this.loop);
  channels = new Set();
  random = new Random(1);
  isOnline = true;

  constructor({ hasLocks, isSlow }) {
    this.hasLocks = hasLocks;
    this.isSlow = isSlow;
    activate(this);
  }

  openPage() {
    return new Page();
  }

  /** The page ends with no warning, as in a crash. */
  closePage(page) {
    page.isOpen = false;
    this.storage.abortAllOf(page);
    this.locks.releaseAllOf(page);
  }
}

function activate(browser) {
  active = browser;
}

const log = (error) => void active.loop.current.logged.push(error);

const standIns = () => [
  [
    globalThis,
    {
      ...indexedDbGlobals,
      AbortController: Aborter,
      WeakRef: StrongRef,
      FinalizationRegistry: IdleRegistry,
      BroadcastChannel: Channel,
      indexedDB: { open: (...args) => active.storage.open(...args) },
      navigator: {
        get locks() {
          return active.hasLocks ? active.locks : undefined;
        },
        get onLine() {
          return active.isOnline;
        },
      },
      setTimeout: (action, delay) => active.loop.setTimer(action, delay, false),
      setInterval: (action, delay) => active.loop.setTimer(action, delay, true),
      clearTimeout: (id) => active.loop.clearTimer(id),
      clearInterval: (id) => active.loop.clearTimer(id),
      addEventListener: (...args) => active.loop.current.addEventListener(...args),
      removeEventListener: (...args) => active.loop.current.removeEventListener(...args),
      reportError: log,
    },
  ],
  [console, { error: log }],
  [Date, { now: () => EPOCH + active.loop.now }],
  [performance, { now: () => active.loop.now }],
  [Math, { random: () => active.random.next() }],
  [crypto, { getRandomValues: (bytes) => (bytes.set(bytes.map(() => active.random.below(256))), bytes) }],
];

/** Runs `work` with the platform's globals leading to the latest `Browser`, and then puts the real ones back. */
export async function withStandIns(work) {
  const originals = [];
  for (const [owner, members] of standIns()) {
    for (const [name, value] of Object.entries(members)) {
      originals.push([owner, name, Object.getOwnPropertyDescriptor(owner, name)]);
      Object.defineProperty(owner, name, { value, configurable: true, writable: true });
    }
  }
  try {
    return await work();
  } finally {
    for (const [owner, name, original] of originals) {
      if (original) Object.defineProperty(owner, name, original);
      else delete owner[name];
    }
  }
}
