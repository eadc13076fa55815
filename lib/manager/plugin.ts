import type { Announcer } from '../core/announcer.js';
import type { Emitter } from '../core/emitter.js';
import type { Host } from '../http/host.js';
import type { ChangeFeed } from '../pool/changes.js';
import type { ListCache } from '../pool/lists/list-cache.js';
import type { Endpoint } from './endpoint.js';
import type { Pushes } from './pushes.js';
import type { Fallback } from './reads/fallback.js';
import type { Freshness } from './reads/freshness.js';
import type { RecordReads } from './reads/record-reads.js';
import type { QueuedWritesNeeds } from './writes/queued-writes.js';
import type { WriteSender } from './writes/write-sender.js';
import type { OutboxEntry } from './writes/write.js';

/** @internal The parts of a manager on which `PluginHooks` are built. */
export type PluginNeeds = QueuedWritesNeeds & {
  manager: object;
  app: {
    readonly outbox: OutboxEntry[];
    readonly pluginData: Map<unknown, unknown>;
    readonly logout: Emitter<void>;
    clear(): void;
  };
  host: Host;
  announcer: Announcer;
  changes: ChangeFeed;
  endpoint: Endpoint;
  lists: ListCache;
  freshness: Freshness;
  fallback: Fallback;
  reading: Emitter<void>;
  recordReads: RecordReads;
  sender: WriteSender;
  pushes: Pushes;
};

/** An entry for a manager's `plugins`, made by `createPlugin`. */
export class Plugin {
  /** Keeps a plain function or object from passing for a plugin. */
  declare private readonly brand: never;
  /** @internal */
  readonly start: (needs: PluginNeeds) => void;

  /** @internal */
  constructor(start: (needs: PluginNeeds) => void) {
    this.start = start;
  }
}
