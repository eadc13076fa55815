import { Announcer } from '../core/announcer.js';
import { Clock } from '../core/clock.js';
import { Emitter } from '../core/emitter.js';
import { fail } from '../core/errors.js';
import { WeakValueMap } from '../core/weak-value-map.js';
import type { Entity } from '../entity/entity.js';
import type { Owner } from '../entity/owner.js';
import type { Host } from '../http/host.js';
import type { Settings } from './settings.js';
import type { OutboxEntry } from './writes/write.js';

/** The name of the service under which a host keeps the `App`, for the constructors of managers to find. */
export const APP_SERVICE = '$$entityPool';

/** What the app needs of a manager that has been used. */
interface Started {
  owner: Owner<Entity>;
  upkeep: { clear(): void };
}

/** A manager starts on first use, because its settings are class fields, which are set after its constructor. */
interface Member {
  readonly started: Started | undefined;
  start(): Started;
}

/** What the managers of one app share. */
export class App {
  readonly clock = new Clock();
  readonly announcer = new Announcer();
  /** The new records that something refers to, by token. */
  readonly unsaved = new WeakValueMap<string, Entity>();
  readonly outbox: OutboxEntry[] = [];
  /** What plugins keep for the whole app. */
  readonly pluginData = new Map<unknown, unknown>();
  readonly logout: Emitter<void>;
  private readonly members = new Map<unknown, Member>();

  constructor(
    readonly host: Host,
    readonly defaults: Partial<Settings>,
  ) {
    this.logout = new Emitter(host.report);
  }

  enrol(manager: object, member: Member): void {
    this.members.set(manager, member);
  }

  /** The manager that is registered under this name. */
  related(service: string): Owner<Entity> {
    const member = this.memberNamed(service);
    if (!member)
      fail('config', `A relation names "${service}", but no manager is registered as that service.`);
    return member.start().owner;
  }

  /** As `related`, but only a manager that has been used. */
  relatedInUse(service: string): Owner<Entity> | undefined {
    return this.memberNamed(service)?.started?.owner;
  }

  clear(): void {
    for (const { started } of this.members.values()) started?.upkeep.clear();
    this.logout.emit();
  }

  private memberNamed(service: string): Member | undefined {
    const { services } = this.host;
    return services.has(service) ? this.members.get(services.get(service)) : undefined;
  }
}
