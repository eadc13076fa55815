import { Emitter } from '../core/emitter.js';
import { WeakValueMap } from '../core/weak-value-map.js';
import type { Entity } from '../model/entity.js';
import type { Moment } from '../model/state.js';
import type { Host } from '../http/host.js';
import type { Engine } from './engine.js';
import type { OutboxEntry } from './hooks.js';
import type { Settings } from './settings.js';

export const APP_SERVICE = '$$entityPool';

/** What the managers of one AngularJS app share. */
export class App {
  /** The way to each manager's engine. Without `start`, one that has not been used yet gives none. */
  readonly engines = new Map<unknown, (start?: boolean) => Engine | undefined>();
  readonly unsaved = new WeakValueMap<string, Entity>();
  readonly outbox: OutboxEntry[] = [];
  /** What plugins keep for the whole app. */
  readonly shared = new Map<unknown, unknown>();
  readonly logout: Emitter<void>;
  #stamp = 0;
  #announcements?: (() => void)[];

  constructor(
    readonly host: Host,
    readonly defaults: Partial<Settings>,
  ) {
    this.logout = new Emitter(host.report);
  }

  /** Orders events across all managers: a later call gives a larger number. */
  tick = (): number => ++this.#stamp;

  now(): Moment {
    return { stamp: this.tick(), time: Date.now() };
  }

  /** Runs `change` and keeps its announcements back until it is done, so no listener sees half of a reply. */
  atOnce<T>(change: () => T): T {
    if (this.#announcements) return change();
    const announcements: (() => void)[] = (this.#announcements = []);
    try {
      return change();
    } finally {
      this.#announcements = undefined;
      for (const announce of announcements) announce();
    }
  }

  announce<T>(emitter: Emitter<T>, value: T): void {
    this.atOnce(() => this.#announcements!.push(() => emitter.emit(value)));
  }

  clear(): void {
    for (const engine of this.engines.values()) engine()?.clear();
    this.logout.emit();
  }
}
