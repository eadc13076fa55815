import { Emitter } from '../core/emitter.js';
import { fail } from '../core/errors.js';
import { soon } from '../core/platform.js';
import { run, type Task } from '../core/task.js';
import type { Entity } from '../entity/entity.js';
import type { Services } from '../http/host.js';
import { APP_SERVICE, type App } from './app.js';
import { assemble, type Overridable, type Parts } from './assemble.js';
import type { EntityEvent } from './events.js';

const mounts = new WeakMap<object, Mount>();

/**
 * A manager's place in its app, and the way to its parts. Those are made on first use, because a manager's settings
 * are class fields, which are set after its constructor has run.
 */
export class Mount {
  started: Parts | undefined;
  readonly listeners: Emitter<EntityEvent<Entity>>;
  private readonly app: App;

  constructor(
    private readonly manager: Overridable,
    services: Services,
  ) {
    checkInjector(manager, services);
    this.app = services.get(APP_SERVICE);
    this.listeners = new Emitter(this.app.host.report);
    this.app.enrol(manager, this);
    mounts.set(manager, this);
    // Plugins work unasked, so they cannot wait for the first call.
    soon(() => {
      if ((manager.plugins ?? this.app.defaults.plugins)?.length) this.start();
    });
  }

  start(): Parts {
    if (this.started) return this.started;
    const parts = assemble(this.manager, this.app, this.listeners);
    this.started = parts;
    for (const plugin of parts.settings.plugins) plugin.start(parts);
    return parts;
  }

  /** Runs a call that returns a promise. Whatever goes wrong in it, even in starting, it rejects and does not throw. */
  run<Result>(call: (parts: Parts) => Task<unknown>): Promise<Result> {
    return run(this.app.host, this.startAndCall(call)) as Promise<Result>;
  }

  private *startAndCall(call: (parts: Parts) => Task<unknown>): Task<unknown> {
    return yield* call(this.start());
  }
}

export function checkInjector(manager: object, services: Services): void {
  if (services?.has?.(APP_SERVICE)) return;
  fail(
    'config',
    `${manager.constructor.name} needs super($injector), in a module that depends on "entityPool".`,
  );
}

export function mountOf(manager: object): Mount {
  const cure = 'Its constructor must call its base, as in EntityManager.call(this, $injector).';
  return mounts.get(manager) ?? fail('config', `${manager.constructor.name} was not set up. ${cure}`);
}

export const partsOf = (manager: object): Parts => mountOf(manager).start();
