import { startApp } from './app.js';
import { KINDS } from './records.js';
import { Request } from './request.js';
import { check } from './rules/check.js';

/** The author whose books the filtered list shows. */
export const FAVOURITE = 3;

/** One visit in one tab: the app, and what its controllers hold. */
export class Tab {
  /** Every shared object that the user was given or has built, and every draft, with its kind. */
  held = new Map();
  /** By draft, the shared object that it was taken from. */
  drafts = new Map();
  /** The objects that were new when they were first held. */
  born = new Set();
  /** The live lists on the screen: `{ kind, params, rows }`. */
  lists = [];
  /** Every request so far. */
  requests = [];
  /** The server's announcements that are on their way here, in order. */
  pushes = [];
  /** How many calls have yet to end. */
  pending = 0;

  constructor(world, name) {
    this.world = world;
    this.name = name;
    this.page = world.browser.openPage();
  }

  start() {
    const { host, settings } = this.world;
    this.app = startApp(host, settings, (...args) => this.#send(...args));
    this.managers = this.app.managers;
    this.world.tell('opened', this);
  }

  get openRequests() {
    return this.requests.filter((request) => request.isOpen);
  }

  get movingRequests() {
    return this.requests.filter((request) => request.isOpen && !request.isHung);
  }

  sharedOf(object) {
    return this.drafts.get(object) ?? object;
  }

  hold(kind, object) {
    if (this.held.has(object)) return;
    this.held.set(object, kind);
    if (object.$new) this.born.add(object);
  }

  /** Holds whatever the pool has, as a screen that shows it all would. */
  holdAll() {
    for (const kind of KINDS) for (const object of this.managers[kind].peekAll()) this.hold(kind, object);
  }

  /** Shows a list, as a template does. */
  list(kind, params) {
    const rows = this.managers[kind].list(params);
    if (!this.lists.some((list) => list.rows === rows)) this.lists.push({ kind, params, rows });
    return rows;
  }

  /** Counts a call until it ends. It may fail, provided that it fails plainly. */
  call(promise, onSuccess, onFailure) {
    const { world, held } = this;
    const end = (handler, value) => {
      this.pending--;
      // Nothing that was promised before a `clear()` holds after it.
      if (held === this.held) world.guard(() => handler?.(value));
    };
    this.pending++;
    promise.then(
      (value) => end(onSuccess, value),
      (error) => {
        world.note(() => `${this.name}: the call fails with ${error.code}: ${error.message}`);
        world.guard(() => check(error.name === 'EntityError', 'plain failures', () => error.stack));
        end(onFailure, error);
      },
    );
  }

  /** The pool was cleared, so the screens let go of what they had. */
  letGo() {
    this.held = new Map();
    this.drafts.clear();
    this.born.clear();
    this.lists = [];
    this.world.tell('cleared', this);
  }

  #send(details, onEnd) {
    const request = new Request(this, details, onEnd);
    this.requests.push(request);
    this.world.send(request);
    return function abort() {
      const wasOpen = request.isOpen;
      request.isOpen = false;
      return wasOpen;
    };
  }
}
