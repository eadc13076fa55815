// A promise and timers that wait until a spec lets them run, as ngMock's do. In the specs that run without AngularJS,
// scripts/specs.js gives them to lib/hosts/standalone in place of the platform's.

let jobs = [];
let timers = [];
let now = 0;
let isFlushing = false;
const unhandled = new Set();

export function reset() {
  [jobs, timers] = [[], []];
  unhandled.clear();
}

/** Runs all that is due. `report` gets each rejection that nobody has handled by then. */
export function flush(report) {
  if (isFlushing) return;
  isFlushing = true;
  while (jobs.length) for (const job of jobs.splice(0)) job();
  isFlushing = false;
  for (const { value } of unhandled) report(value);
  unhandled.clear();
}

export function setTimeout(action, milliseconds) {
  const timer = { action, at: now + milliseconds };
  timers = [...timers, timer].sort((a, b) => a.at - b.at);
  return timer;
}

export function clearTimeout(timer) {
  timers = timers.filter((each) => each !== timer);
}

export const hasTimers = () => timers.length > 0;

/** Lets time pass, and calls `digest` after each timer. */
export function pass(milliseconds, digest) {
  const end = now + milliseconds;
  while (timers[0]?.at <= end) {
    const { action, at } = timers.shift();
    now = at;
    action();
    digest();
  }
  now = end;
}

class HeldPromise {
  state = 'pending';
  value = undefined;
  reactions = [];

  static resolve(value) {
    return new HeldPromise((resolve) => resolve(value));
  }

  constructor(start) {
    let isDecided = false;
    const once = (decide) => (value) => {
      if (isDecided) return;
      isDecided = true;
      decide(value);
    };
    const reject = once((reason) => this.settle('rejected', reason));
    const resolve = once((value) => this.follow(value));
    try {
      start(resolve, reject);
    } catch (error) {
      reject(error);
    }
  }

  then(onValue, onError) {
    unhandled.delete(this);
    return new HeldPromise((resolve, reject) => {
      const react = () => {
        const [handler, passOn] = this.state === 'fulfilled' ? [onValue, resolve] : [onError, reject];
        try {
          if (handler) resolve(handler(this.value));
          else passOn(this.value);
        } catch (error) {
          reject(error);
        }
      };
      if (this.state === 'pending') this.reactions.push(react);
      else jobs.push(react);
    });
  }

  catch(onError) {
    return this.then(undefined, onError);
  }

  finally(action) {
    const actThenPassOn = () => HeldPromise.resolve(action()).then(() => this);
    return this.then(actThenPassOn, actThenPassOn);
  }

  follow(value) {
    if (typeof value?.then !== 'function') return this.settle('fulfilled', value);
    const settleAs = (state) => (result) => this.settle(state, result);
    jobs.push(() => value.then(settleAs('fulfilled'), settleAs('rejected')));
  }

  settle(state, value) {
    Object.assign(this, { state, value });
    if (state === 'rejected' && !this.reactions.length) unhandled.add(this);
    jobs.push(...this.reactions.splice(0));
  }
}

export { HeldPromise as Promise };
