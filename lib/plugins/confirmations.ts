import { Emitter } from '../core/emitter.js';
import { isId } from '../core/ids.js';
import { equal, own, pickBy } from '../core/json.js';
import { stateOf } from '../entity/drafts.js';
import type { Entity } from '../entity/entity.js';
import { eventTypeOf } from '../manager/events.js';
import type { PluginNeeds } from '../manager/plugin.js';
import type { ListIds } from '../manager/reads/fallback.js';
import { complete } from '../merge/pairing.js';
import type { Change, Follower } from '../pool/changes.js';
import type { QueryList } from '../pool/lists/query-list.js';
import { schemaOf } from '../schema/schema.js';
import type { Confirmed } from './hooks.js';

type ConfirmationsNeeds = Pick<PluginNeeds, 'host' | 'announcer' | 'pool' | 'endpoint'>;

/** Tells a plugin of a pool's changes, as plain data that it can store or pass to another tab. */
export class Confirmations implements Follower {
  readonly confirmed: Emitter<Confirmed>;
  readonly listed: Emitter<ListIds & { key: string }>;
  readonly cleared: Emitter<void>;

  constructor(private readonly needs: ConfirmationsNeeds) {
    this.confirmed = new Emitter(needs.host.report);
    this.listed = new Emitter(needs.host.report);
    this.cleared = new Emitter(needs.host.report);
  }

  get followsQueryRows(): boolean {
    return this.confirmed.active;
  }

  follow(change: Change): void {
    if (change.type === 'cleared') this.cleared.emit();
    else if (change.type === 'listed') this.tellList(change.list);
    else if (change.entity && this.confirmed.active) this.tellRecord(change, change.entity);
  }

  private tellRecord(change: Change, entity: Entity): void {
    const { pool, announcer } = this.needs;
    const { life } = stateOf(entity);
    const write = writeDetailsOf(change);
    const event = eventTypeOf(change);
    if ((!event && !write?.written) || life.isNew || life.isDropped) return;
    const content = event === 'remove' ? { type: 'delete' as const } : this.contentOf(entity, write?.written);
    announcer.announce(this.confirmed, { id: pool.refOf(entity), ...content, ...write });
  }

  private contentOf(entity: Entity, written: string[] = []): Omit<Confirmed, 'id'> {
    const { server } = stateOf(entity);
    const { baseline, wholeAt, defaults = {} } = server;
    // What the server has never shown may be a password. It may also be a field, which a PUT must not leave out.
    const hasUnshown = Object.keys(baseline).some((key) => server.hasNeverShown(key));
    const unshown = pickBy(baseline, (_, key) => server.hasNeverShown(key) && written.includes(key));
    const lagging = server.lagging || hasUnshown;
    const isKey = (name: string) =>
      this.needs.endpoint.routes.params.includes(name) || !!schemaOf(entity).relation(name);
    const implied = pickBy(defaults, (value, name) => isId(value) && isKey(name));
    return {
      type: 'set',
      data: hasUnshown ? pickBy(baseline, (_, key) => !server.hasNeverShown(key)) : baseline,
      ...(Object.keys(unshown).length > 0 && { unshown }),
      whole: !!wholeAt,
      ...(lagging && { lagging }),
      ...(Object.keys(implied).length > 0 && { implied }),
    };
  }

  private tellList({ query, rows, hasMore, pages }: QueryList): void {
    const { pool, announcer } = this.needs;
    // Headers are part of the key, and may hold credentials.
    if (!this.listed.active || query.headers) return;
    const ids = rows.map((row) => pool.idOf(row)).filter((id) => id !== undefined);
    announcer.announce(this.listed, { key: query.key, ids, more: hasMore, pages });
  }
}

type WriteDetails = Pick<Confirmed, 'written' | 'fragments' | 'formerId' | 'embedded'>;

/** What a change says about the write that caused it, if one did. `written` is only for this page's own. */
function writeDetailsOf(change: Change): WriteDetails | undefined {
  if (!('arrival' in change) || change.arrival.source !== 'write') return undefined;
  const { remote, embedded } = change.arrival;
  if (change.type === 'saved')
    return { formerId: change.formerId, written: remote ? undefined : change.written };
  if (remote) return undefined;
  if (change.type === 'deleted') return change.isNews ? { written: [] } : undefined;

  const { server } = stateOf(change.entity);
  const { record, version } = change.row;
  const known = (key: string) => own(server.baseline, key);
  // Where the reply's value has lost to ours, the baseline is no word of this write.
  const wasTaken = (key: string) => key === version || equal(complete(known(key), record[key]), known(key));
  const written = server.hasOvertaken(change.row) ? [] : Object.keys(record).filter(wasTaken);
  if (!embedded) return { written };
  if (server.baseline === change.before) return undefined;

  const isFragment = (value: unknown, key: string) =>
    key !== version && written.includes(key) && !equal(value, known(key));
  const fragments = pickBy(record, isFragment);
  return { written, embedded, ...(Object.keys(fragments).length > 0 && { fragments }) };
}
