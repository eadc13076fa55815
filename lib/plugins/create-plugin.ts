import { getOrCreate } from '../core/collections.js';
import { noop } from '../core/emitter.js';
import { describe, fail } from '../core/errors.js';
import { run, wait, type Task } from '../core/task.js';
import { stateOf } from '../entity/drafts.js';
import { quoteBigIntegers, refuseRounding } from '../http/bodies.js';
import { Plugin, type PluginNeeds } from '../manager/plugin.js';
import { QueuedWrites } from '../manager/writes/queued-writes.js';
import { Confirmations } from './confirmations.js';
import type { Confirmed, PluginHooks, SendWrite, Write } from './hooks.js';
import { checkWireNames, withWireNames } from './wire-names.js';

export type { Plugin };

/**
 * Makes a plugin. `setUp` runs once for each manager that has it, when that manager starts. Only an app that makes
 * one pays for the hooks.
 *
 * @example
 * const audit = createPlugin((hooks) => hooks.onConfirmed((change) => console.log(hooks.url, change)));
 */
export function createPlugin(setUp: (hooks: PluginHooks) => void): Plugin {
  if (typeof setUp !== 'function') fail('config', `createPlugin takes a function, not ${describe(setUp)}.`);
  return new Plugin((needs) => setUp(hooksOf(needs)));
}

function hooksOf(needs: PluginNeeds): PluginHooks {
  const { app, host, endpoint, changes } = needs;
  const queue = new QueuedWrites(needs);
  const confirmations = new Confirmations(needs);
  changes.addFollower(confirmations);

  const schemaFor = (write: Write) => needs.rows.schemaFor(write.record);
  const when = <T>(promise: PromiseLike<T>) => run(host, wait(promise));
  const send: SendWrite = (write, headers, signal) => run(host, queue.send(write, headers, signal));
  /** Plugins call from timers and channels, of which the host knows nothing. */
  const rendering = <T>(step: () => T): T => {
    host.renderSoon();
    return changes.atOnce(step);
  };

  return {
    manager: needs.manager as PluginHooks['manager'],
    url: endpoint.name,
    conditional: needs.settings.conditional,
    injector: host.services,
    outbox: app.outbox,
    shared: <T>(key: unknown, create: () => T) => getOrCreate(app.pluginData, key, create) as T,

    onConfirmed: (listener) => confirmations.confirmed.on(listener),
    onList: (listener) => confirmations.listed.on(listener),
    onClear: (listener) => confirmations.cleared.on(listener),
    onLogout: (listener) => app.logout.on(listener),
    onRead: (listener) => needs.reading.on(listener),
    onDigest: (listener) => host.watch(() => void listener()),
    onDestroy: host.onDestroy,
    handleWrites: (handler) =>
      needs.sender.handleWith((write, signal) =>
        handler(withWireNames(schemaFor(write), write), send, signal),
      ),
    handleFailedReads: (fallback) =>
      needs.fallback.use((read) => when(fallback(read).then(undefined, () => undefined))),

    logout: () => app.clear(),
    digest: host.renderSoon,
    when,
    report: host.report,
    parse: (text) => parse(needs, text),

    receive: (change) => receive(needs, change),
    refresh: () => run(host, refresh(needs)),
    send,
    renew: (write, signal) => run(host, queue.renew(write, signal)),
    restore(write, error, successor) {
      checkWireNames(schemaFor(write), write);
      return rendering(() => queue.restore(write, error, successor));
    },
    settle: (write, outcome, remote) => rendering(() => queue.settle(write, outcome, remote)),
    withdraw: (write, undo) => rendering(() => queue.withdraw(write, undo)),
  };
}

function parse({ endpoint }: PluginNeeds, text: string): unknown {
  const exact = endpoint.dialect.bigIntegers === 'string' ? quoteBigIntegers(text) : text;
  refuseRounding(exact, `A message for ${endpoint.name}`);
  try {
    return JSON.parse(exact);
  } catch {
    return fail('bad-reply', `A message for ${endpoint.name} is not JSON. Check what the server sends.`);
  }
}

function receive({ pushes }: PluginNeeds, change: Confirmed & { stored?: boolean }): void {
  const { type, id, formerId, data, whole, lagging, embedded, stored, implied, unshown } = change;
  const completeness = !whole ? 'partial' : lagging ? 'lagging' : 'whole';
  pushes.push(
    { type, id: formerId ?? id, data: unshown ? { ...data, ...unshown } : data },
    { completeness, exact: !embedded, embedded, stored, implied, unshown },
  );
}

/** How many of the lists that were used last a refresh reloads. */
const RECENT_LISTS = 10;

function* refresh({ clock, changes, lists, recordReads, pool, freshness }: PluginNeeds): Task {
  const stamp = clock.tick();
  const settled = (loads: Promise<unknown>[]) => loads.map((load) => load.then(noop, noop));
  changes.publish({ type: 'disturbed' });

  // The lists come first, as they may bring the records along.
  const used = lists.recent(RECENT_LISTS).filter((list) => list.status.promise);
  yield* settled(used.map((list) => list.reload()));
  const behind = recordReads.recent.filter((entity) => {
    const { life, server } = stateOf(entity);
    return pool.get(life.key!) === entity && server.wholeStamp < stamp;
  });
  yield* settled(behind.map((entity) => recordReads.fetch(entity)));
  freshness.invalidateUpTo(stamp);
}
