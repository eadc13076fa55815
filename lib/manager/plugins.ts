import { noop } from '../core/emitter.js';
import { describe, fail } from '../core/errors.js';
import { wait, type Task } from '../core/task.js';
import { stateOf } from '../model/copies.js';
import { quoteBigIntegers, refuseRounding } from '../http/bodies.js';
import type { Engine } from './engine.js';
import type { PluginHooks, SendWrite } from './hooks.js';
import { renew, restore, send, settle, withdraw } from './stored-writes.js';

/** How many of the lists that were used last a refresh reloads. */
const RECENT_LISTS = 10;

function* refresh(engine: Engine): Task {
  const { app, lists, records, shared, pool } = engine;
  const stamp = app.tick();
  const settled = (promises: Promise<unknown>[]) => promises.map((promise) => promise.then(noop, noop));
  shared.outdate();
  const used = lists.recent(RECENT_LISTS).filter((list) => list.promise);
  yield* settled(used.map((list) => list.reload()));
  // The lists come first, as they may bring these records along.
  const behind = [...records.recent].filter((entity) => {
    const { key, seen } = stateOf(entity);
    return pool.get(key!) === entity && (seen?.stamp ?? 0) < stamp;
  });
  yield* settled(behind.map((entity) => records.fetch(entity)));
  engine.invalidatedAt = Math.max(engine.invalidatedAt, stamp);
}

function hooksOf(engine: Engine, injector: PluginHooks['injector']): PluginHooks {
  const { app, outbound } = engine;
  const when = <T>(promise: PromiseLike<T>) => engine.run(wait(promise));
  const sendWrite: SendWrite = (write, headers) => engine.run(send(engine, write, headers));
  /** Plugins call from timers and channels, where no digest is under way. */
  const digesting =
    <Args extends unknown[], Result>(action: (...args: Args) => Result) =>
    (...args: Args) => {
      app.host.digestSoon();
      return app.atOnce(() => action(...args));
    };

  return {
    manager: engine.manager,
    url: engine.url,
    injector,
    outbox: app.outbox,
    shared<T>(key: unknown, create: () => T) {
      if (!app.shared.has(key)) app.shared.set(key, create());
      return app.shared.get(key) as T;
    },
    onConfirmed: (listener) => engine.confirmed.on(listener),
    onList: (listener) => engine.listed.on(listener),
    onClear: (listener) => engine.cleared.on(listener),
    onRead: (listener) => engine.reading.on(listener),
    onLogout: (listener) => app.logout.on(listener),
    onDestroy: app.host.onDestroy,
    handleWrites(handler) {
      if (outbound.handler) fail('config', `Two plugins of ${engine.url} handle writes. Keep one.`);
      outbound.handler = (write, signal) => handler(write, sendWrite, signal);
    },
    handleFailedReads(fallback) {
      engine.fallback = (read) => when(fallback(read).then(undefined, () => undefined));
    },
    onDigest: (listener) => app.host.watch(() => void listener()),
    logout: () => app.clear(),
    digest: app.host.digestSoon,
    when,
    report: app.host.report,
    parse(text) {
      const exact = engine.settings.dialect.bigIntegers === 'string' ? quoteBigIntegers(text) : text;
      refuseRounding(exact, `A message for ${engine.url}`);
      try {
        return JSON.parse(exact);
      } catch {
        return fail('bad-reply', `A message for ${engine.url} is not JSON. Check what the server sends.`);
      }
    },
    receive: (change) =>
      engine.pushes.push(
        { ...change, id: change.formerId ?? change.id },
        { ...change, exact: !change.embedded },
      ),
    refresh: () => engine.run(refresh(engine)),
    send: sendWrite,
    renew: (write) => engine.run(renew(engine, write)),
    restore: digesting((write, error) => restore(engine, write, error)),
    settle: digesting((write, outcome, remote) => settle(engine, write, outcome, remote)),
    withdraw: digesting((write, undo) => withdraw(engine, write, undo)),
  };
}

/** An entry for a manager's `plugins`. Only an app that makes one pays for the hooks. */
export class Plugin {
  readonly #setUp: (hooks: PluginHooks) => void;

  /** @internal */
  constructor(setUp: (hooks: PluginHooks) => void) {
    this.#setUp = setUp;
  }

  /** @internal */
  start(engine: Engine, injector: PluginHooks['injector']): void {
    this.#setUp(hooksOf(engine, injector));
  }
}

/** `setUp` runs once for each manager that has the plugin, when that manager starts. */
export const createPlugin = (setUp: (hooks: PluginHooks) => void): Plugin =>
  typeof setUp === 'function'
    ? new Plugin(setUp)
    : fail('config', `createPlugin takes a function, not ${describe(setUp)}.`);
