import { isDeepStrictEqual } from 'node:util';
import { FOLLOWED, read } from '../records.js';
import { check, nameOf } from './check.js';

const isSave = ({ isWrite, action, id }) => isWrite && !action && id !== undefined;

/** Writes go out in order and under the right ETag, and a read is shared only while its answer cannot have changed. */
export class Requests {
  /** By tab and URL, how many requests had been sent when the answer last changed, as far as the tab knows. */
  #changedAt = new Map();
  /** The reads that were called for in this step: `{ tab, url, since }`. */
  #asked = [];
  /** By idempotency key, the request that it first went with. */
  #firstUses = new Map();

  constructor(world) {
    this.world = world;
  }

  opened(tab) {
    this.#changedAt.set(tab, new Map());
  }

  sent(request) {
    const { tab, url, body, headers } = request;
    this.#checkKey(request);
    if (!isSave(request)) return;
    const isOvertaking = tab.openRequests.some(
      (other) => other !== request && isSave(other) && other.url === url,
    );
    // A tab also delivers what other tabs have stored, which has no order with its own writes.
    const { offline, tabs, replies } = this.world.settings;
    check(
      !isOvertaking || (offline && tabs > 1),
      'writes go in order',
      () => `${tab.name} has two writes to ${url} in flight.`,
    );

    const tag = replies !== 'empty' && body?.rev && headers['if-match'];
    const describe = () => `rev ${body.rev} went out under the ETag ${tag}.`;
    // A stored write that overlaps another's change keeps its old tag, so that the server refuses it.
    const rev = tag && Number(JSON.parse(tag));
    check(!tag || rev === body.rev || (offline && rev < body.rev), 'an ETag belongs to its record', describe);
  }

  heard({ tab, kind, id, isWrite }, status) {
    // A stored write counts as accepted only once the store has been told.
    if (isWrite && status < 300 && !this.world.settings.offline) this.#outdate(tab, kind, id);
  }

  pushed(tab, { kind, id, data }, sentBefore) {
    if (tab.managers[kind].peek(id ?? data.id) && ![...tab.born].some((object) => object.$new)) {
      this.#outdate(tab, kind, id ?? data.id, sentBefore);
    }
  }

  invalidated(tab, kind) {
    for (const id of this.world.server.idsOf(kind)) this.#outdate(tab, kind, id);
  }

  asked(tab, url) {
    this.#asked.push({ tab, url, since: this.#changedAt.get(tab).get(url) ?? 0 });
  }

  cleared(tab) {
    tab.beforeClear = tab.openRequests;
  }

  got(tab, object) {
    // A field that is being saved is the user's, who may have emptied it since.
    if (this.world.settings.offline || object.$deleted || object.$saving) return;
    const missing = FOLLOWED[tab.held.get(object)].find((field) => read(object, field) === undefined);
    check(!missing, 'get gives the whole record', () => `${nameOf(tab, object)} came without ${missing}.`);
  }

  shown(tab) {
    const survivor = tab.beforeClear?.find((request) => request.isOpen);
    check(!survivor, 'clear ends everything', () => `${survivor} outlived clear().`);
    if (this.world.loop.isIdle) this.#checkAsked();
  }

  /** A tab stores its writes again as it knew them, and has yet to hear how another tab has sent them. */
  storeDeleted() {
    if (this.world.hasMailOnItsWay) this.#firstUses.clear();
  }

  #checkAsked() {
    for (const { tab, url, since } of this.#asked.splice(0)) {
      if (!tab.page.isOpen || tab.beforeClear) continue;
      const wasSent = tab.requests.slice(since).some((request) => !request.isWrite && request.url === url);
      check(wasSent, 'outdated reads are not shared', () => `${tab.name} shared an old request for ${url}.`);
    }
  }

  #checkKey(request) {
    const key = request.headers['idempotency-key'];
    if (!key) return;
    const first = this.#firstUses.get(key) ?? request;
    this.#firstUses.set(key, first);
    const isSame = first.url === request.url && isDeepStrictEqual(first.body, request.body);
    check(isSame, 'a key has one request', () => `${request} reuses a key for something else.`);
  }

  #outdate(tab, kind, id, sent = tab.requests.length) {
    for (const url of [`/${kind}`, `/${kind}/${id}`]) this.#changedAt.get(tab).set(url, sent);
  }
}
