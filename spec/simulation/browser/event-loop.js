/** Resolves once no microtask is left. Node runs its ticks at just that moment, which costs far less than a task. */
const microtasksDone = () => new Promise((resolve) => Promise.resolve(resolve).then(process.nextTick));

/**
 * The tasks and timers of every page, on a clock that moves only when it is told to. A task and its microtasks end
 * before the next begins, so whatever calls a global meanwhile is known to be code of the `current` page.
 */
export class EventLoop {
  now = 0;
  current;
  #tasks = [];
  #timers = new Map();
  #lastTimer = 0;

  post(page, action) {
    this.#tasks.push({ page, action });
  }

  run(page, action) {
    this.current = page;
    page.hasRun = true;
    action();
    return microtasksDone();
  }

  freeze(page) {
    page.heldTasks ??= [];
  }

  thaw(page) {
    const held = page.heldTasks ?? [];
    page.heldTasks = undefined;
    this.#tasks.unshift(...held.map((action) => ({ page, action })));
  }

  get isIdle() {
    return !this.#tasks.length;
  }

  /** Runs tasks until there are none, or until `limit` have run. */
  async runTasks(limit = Infinity) {
    for (let count = 0; count < limit && this.#tasks.length; count++) {
      if (count > 50_000) throw new Error('The tasks never end.');
      const { page, action } = this.#tasks.shift();
      if (page.heldTasks) page.heldTasks.push(action);
      else if (page.isOpen) await this.run(page, action);
    }
  }

  setTimer(action, delay, repeats) {
    const id = ++this.#lastTimer;
    const timer = { id, page: this.current, action, delay: Math.max(delay || 0, +repeats), repeats };
    this.#timers.set(id, timer);
    if (timer.delay) timer.due = this.now + timer.delay;
    else this.#fire(timer);
    return id;
  }

  clearTimer(id) {
    this.#timers.delete(id);
  }

  /** Moves the clock to the next timer and posts it, or to `time` if none is due by then. Says which it was. */
  advance(time) {
    let next;
    for (const timer of this.#timers.values()) {
      if (timer.page.isOpen && timer.due <= time && !(next?.due <= timer.due)) next = timer;
    }
    this.now = Math.max(this.now, next?.due ?? time);
    if (next) this.#fire(next);
    return !!next;
  }

  #fire(timer) {
    timer.due = timer.repeats ? this.now + timer.delay : undefined;
    this.post(timer.page, () => {
      if (!this.#timers.has(timer.id)) return;
      if (!timer.repeats) this.#timers.delete(timer.id);
      timer.action();
    });
  }
}
