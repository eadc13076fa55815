import type { Stop } from '../../core/emitter.js';
import { soon } from '../../core/platform.js';
import type { Deferred } from '../../core/task.js';
import type { Host, Services } from '../../http/host.js';

/** Something that every host is to do, such as a check, with the means to stop it on each. */
interface Duty {
  start(host: Host): Stop;
  stops: Map<Host, Stop>;
}

/**
 * The host of a pool that lives longer than the apps which use it. New work goes to the app that attached last or,
 * where there is none, to the standalone host. Work under way ends on the host where it began.
 */
export class SwitchingHost implements Host {
  private apps: readonly Host[] = [];
  private readonly duties = new Set<Duty>();

  constructor(private readonly standalone: Host) {}

  /** Returns the function that detaches the app. */
  attach(app: Host): Stop {
    this.apps = [...this.apps, app];
    for (const { start, stops } of this.duties) stops.set(app, start(app));
    return () => {
      this.apps = this.apps.filter((each) => each !== app);
      for (const { stops } of this.duties) stops.delete(app);
      this.renderSoon();
    };
  }

  /** The pool's own services come before those of the app. */
  readonly services: Services = {
    has: (name) => this.standalone.services.has(name) || this.current.services.has(name),
    get: (name) => (this.standalone.services.has(name) ? this.standalone : this.current).services.get(name),
  };

  // These are handed on as plain functions, so they are bound.
  readonly send: Host['send'] = (request, options) => this.current.send(request, options);
  readonly after: Host['after'] = (milliseconds, action) => this.current.after(milliseconds, action);
  readonly afterRender: Host['afterRender'] = (action) => this.current.afterRender(action);
  readonly report: Host['report'] = (error) => this.current.report(error);
  readonly onDestroy: Host['onDestroy'] = (action) => this.standalone.onDestroy(action);
  readonly watch: Host['watch'] = (check) => this.assign((host) => host.watch(check));
  readonly onRendered: Host['onRendered'] = (action) => this.assign((host) => host.onRendered(action));
  readonly renderSoon = (): void => this.rendering.forEach((host) => host.renderSoon());

  get ambientHeaders(): unknown {
    return this.current.ambientHeaders;
  }

  get hasWatched(): boolean {
    return this.current.hasWatched;
  }

  get looksForAssignments(): boolean {
    return this.current.looksForAssignments;
  }

  defer<T>(): Deferred<T> {
    const host = this.current;
    const deferred = host.defer<T>();
    const reject = (reason: unknown) => {
      deferred.reject(reason);
      this.renderBesides(host);
    };
    const resolve = (value: T | PromiseLike<T>) => {
      // Following another promise here lets the host know when this one really settles.
      if (isThenable(value)) return void value.then(resolve, reject);
      deferred.resolve(value);
      this.renderBesides(host);
    };
    return { promise: deferred.promise, resolve, reject };
  }

  private get current(): Host {
    return this.apps[this.apps.length - 1] ?? this.standalone;
  }

  private get rendering(): readonly Host[] {
    return this.apps.length ? this.apps : [this.standalone];
  }

  /** A promise tells only the host that made it. The others are asked once its callbacks have run. */
  private renderBesides(host: Host): void {
    if (this.rendering.some((each) => each !== host)) soon(this.renderSoon);
  }

  private assign(start: Duty['start']): Stop {
    const duty = {
      start,
      stops: new Map([this.standalone, ...this.apps].map((host) => [host, start(host)])),
    };
    this.duties.add(duty);
    return () => {
      this.duties.delete(duty);
      for (const stop of duty.stops.values()) stop();
    };
  }
}

const isThenable = <T>(value: T | PromiseLike<T>): value is PromiseLike<T> =>
  typeof (value as PromiseLike<T> | undefined)?.then === 'function';
