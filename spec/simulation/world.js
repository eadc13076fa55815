import { ACTIONS } from './actions/index.js';
import { Browser } from './browser/browser.js';
import { KINDS, textOf } from './records.js';
import { check } from './rules/check.js';
import { RULES } from './rules/index.js';
import { Server } from './server.js';
import { Tab } from './tab.js';

const TAB_NAMES = 'ABC';
/** Longer than the longest pause between two attempts to deliver a stored write. */
const LONG_PAUSE = 120_000;
/** How long a browser waits for a reply. */
const BROWSER_TIMEOUT = 300_000;

/** By event, `[index, method]` of each rule that hears of it. */
const LISTENERS = new Map();
RULES.forEach(({ prototype }, index) => {
  for (const name of Object.getOwnPropertyNames(prototype)) {
    LISTENERS.set(name, [...(LISTENERS.get(name) ?? []), [index, prototype[name]]]);
  }
});

/**
 * A server, a browser with its tabs, and a network that does as it is told. The world tells the rules of all that
 * happens, by calling their methods of that name, and each rule keeps what it needs to know.
 */
export class World {
  tabs = [];
  /** The first error that a callback has met. It cannot be thrown there, as the library would catch it. */
  #failure;
  #texts = 0;

  /** With a `trace`, an array, the history is written into it. */
  constructor(host, settings, trace) {
    this.host = host;
    this.settings = settings;
    this.trace = trace;
    this.browser = new Browser({ hasLocks: !settings.noLocks, isSlow: settings.slowTabs });
    this.loop = this.browser.loop;
    this.server = new Server(settings, this.text, (change) => this.#announce(change));
    this.rules = RULES.map((Rule) => new Rule(this));
  }

  /** A text that was never used before. */
  text = () => `v${++this.#texts}`;

  /** Whether any tab has yet to get a message from another. */
  get hasMailOnItsWay() {
    return this.tabs.some(({ page }) => page.mail.length);
  }

  note(describe) {
    this.trace?.push(`     ${describe()}`);
  }

  tell(event, first, second, third) {
    for (const [index, method] of LISTENERS.get(event) ?? [])
      method.call(this.rules[index], first, second, third);
  }

  guard(action) {
    try {
      action();
    } catch (error) {
      this.#failure ??= error;
    }
  }

  /** Runs what a user or a library of the app's does in a tab, followed by a digest. */
  inTab(tab, action) {
    return this.loop.run(tab.page, () => this.guard(() => (action(), tab.app.apply())));
  }

  async start() {
    for (let index = 0; index < this.settings.tabs; index++) await this.openTab(index);
    await this.#catchUp();
  }

  async openTab(index) {
    const tab = (this.tabs[index] = new Tab(this, TAB_NAMES[index]));
    await this.inTab(tab, () => tab.start());
    return tab;
  }

  closeTab(tab) {
    for (const request of tab.requests) request.isOpen = false;
    this.browser.closePage(tab.page);
    this.tell('closed', tab);
  }

  /**
   * One step of a history. Its `pace` says what follows the action: every request that it caused is `answered`, or
   * the tabs do all that they can (`settled`), or only a number of their tasks run before the next step.
   */
  async step(step) {
    const tab = this.tabs[step.who % this.tabs.length];
    // A tab wakes when the user comes back to it.
    if (tab.page.heldTasks && !ACTIONS[step.action].isOutside) await this.#thaw(tab);
    const earlier = new Set(step.pace === 'answered' ? tab.openRequests : []);
    await ACTIONS[step.action].run(this, tab, step);
    await this.#catchUp(typeof step.pace === 'number' ? step.pace : Infinity);
    for (let round = 0; step.pace === 'answered' && round < 20; round++) {
      const request = tab.movingRequests.find((each) => !earlier.has(each));
      if (!request) break;
      this.answer(request);
      await this.#catchUp();
    }
  }

  /** Lets everything end, then has every tab refresh, and lets that end too. */
  async finish() {
    this.trace?.push('The network and the store recover, and everything in flight ends.');
    this.browser.storage.isFull = false;
    this.setOnline(true);
    for (const tab of this.tabs) await this.#thaw(tab);
    await this.#comeToRest();
    for (const tab of this.tabs)
      await this.inTab(tab, () => tab.lists.forEach((list) => tab.list(list.kind, list.params)));
    await this.#comeToRest();
    this.tell('rested');

    this.trace?.push('Every tab loads everything again.');
    for (const tab of this.tabs) await this.inTab(tab, () => refresh(tab));
    await this.#comeToRest();
    this.tell('refreshed');
  }

  setOnline(isOnline) {
    if (this.browser.isOnline === isOnline) return;
    this.browser.isOnline = isOnline;
    for (const tab of this.tabs) {
      if (!isOnline) for (const request of tab.openRequests) this.fail(request);
      if (!isOnline && tab.pushes.splice(0).length) this.tell('missedNews', tab);
      this.loop.post(tab.page, () => tab.page.emit(isOnline ? 'online' : 'offline'));
    }
  }

  send(request) {
    const { tab, headers, body } = request;
    this.note(() => `${tab.name} sends ${request} ${headers['if-match'] ?? ''} ${textOf(body)}`);
    this.guard(() => {
      this.tell('sent', request);
      if (!this.browser.isOnline) this.fail(request);
      else if (this.settings.inOrder) this.serve(request);
    });
  }

  /** The server handles a request. Its reply stays on the way. */
  serve(request) {
    if (request.answer) return;
    request.answer = this.server.handle(request);
    this.note(() => `the server handles ${request.tab.name}'s ${request}`);
  }

  answer(request) {
    this.serve(request);
    this.#end(request, request.answer, 'heard');
  }

  /** The request ends with an error, or with no reply at all. The server may have handled it even so. */
  fail(request, status = 0, body) {
    this.#end(request, [status, body], 'failed');
  }

  /** Nothing more becomes of the request, until the library or the browser gives it up. */
  hang(request) {
    request.isHung = true;
    this.loop.current = request.tab.page;
    this.loop.setTimer(() => request.isOpen && this.fail(request), BROWSER_TIMEOUT, false);
  }

  push(tab, message) {
    this.note(() => `${tab.name} is pushed ${textOf(message)}`);
    const { kind, ...change } = message;
    return this.inTab(tab, () => {
      const sentBefore = tab.requests.length;
      tab.managers[kind].push(change);
      this.tell('pushed', tab, message, sentBefore);
    });
  }

  /** Moves the clock on, until a timer makes a tab send something. */
  async wait(milliseconds) {
    const countSent = () => this.tabs.reduce((sum, tab) => sum + tab.requests.length, 0);
    const [end, sent] = [this.loop.now + milliseconds, countSent()];
    while (countSent() === sent && this.loop.advance(end)) await this.loop.runTasks();
  }

  async #thaw({ page }) {
    if (!page.heldTasks) return;
    this.loop.thaw(page);
    await this.loop.runTasks();
  }

  #end(request, reply, event) {
    const { tab } = request;
    request.isOpen = false;
    this.loop.post(tab.page, () => {
      const [status, body] = reply;
      this.note(() => `${tab.name} hears ${status || 'nothing'} for ${request} ${textOf(body)}`);
      this.guard(() => this.tell(event, request, status));
      request.end(...reply);
    });
  }

  #announce(change) {
    const { kind, old, record } = change;
    const { pushes } = this.settings;
    this.tell('changed', change);
    if (!pushes) return;
    for (const tab of this.tabs) {
      if (!this.browser.isOnline) this.tell('missedNews', tab);
      else if (!record) tab.pushes.push({ kind, type: 'delete', id: old.id });
      else tab.pushes.push({ kind, type: 'set', data: pushes === 'part' ? newsIn(record, old) : record });
    }
  }

  /** Runs the tabs' tasks, and then checks what those show that have done anything. */
  async #catchUp(limit) {
    if (!this.loop.isIdle) await this.loop.runTasks(limit);
    for (const tab of this.tabs) {
      if (tab.page.heldTasks || !tab.page.hasRun) continue;
      await this.inTab(tab, () => {
        const [error] = tab.page.logged;
        check(!error, 'plain failures', () => `${tab.name} logged ${error.stack ?? error}`);
        tab.holdAll();
        this.tell('shown', tab);
      });
      tab.page.hasRun = false;
    }
    if (this.#failure) throw this.#failure;
  }

  async #comeToRest() {
    for (let round = 0, hasWaited = false; ; round++) {
      check(round < 1000, 'coming to rest', () => 'The requests never end.');
      const busy = this.tabs.find(
        (tab) => tab.page.mail.length || tab.pushes.length || tab.movingRequests.length,
      );
      const isHung = this.tabs.some((tab) => tab.openRequests.length);
      if (busy?.page.mail.length) this.loop.post(busy.page, busy.page.mail.shift());
      else if (busy?.pushes.length) await this.push(busy, busy.pushes.shift());
      else if (busy) this.answer(busy.movingRequests[0]);
      else if (this.loop.isIdle) {
        if (!this.settings.offline || (hasWaited && !isHung)) return;
        await this.wait(LONG_PAUSE);
      }
      hasWaited = !busy && this.loop.isIdle;
      await this.#catchUp();
    }
  }
}

/** The fields that a change touched, with those that name the record. */
function newsIn(record, old = {}) {
  const isNews = (key) => key === 'id' || JSON.stringify(record[key]) !== JSON.stringify(old[key]);
  return Object.fromEntries(Object.entries(record).filter(([key]) => isNews(key)));
}

function refresh(tab) {
  const { settings, server } = tab.world;
  for (const kind of KINDS) {
    const manager = tab.managers[kind];
    const isUsed = tab.lists.some((list) => list.kind === kind && !list.params);
    if (isUsed) tab.call(manager.loadAll());
    if (isUsed && !settings.summaries) continue;
    for (const { id } of manager.peekAll()) if (server.find(id)) tab.call(manager.get(id, { reload: true }));
  }
  for (const { kind, params } of tab.lists) if (params) tab.call(tab.managers[kind].loadAll(params));
}
