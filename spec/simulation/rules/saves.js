import { FOLLOWED, read, TEXTS, topOf } from '../records.js';
import { check, codeOf } from './check.js';

/** A save destroys nothing and creates nothing twice, as the server sees it. */
export class Saves {
  /** By tab, each `field = value` that its user has typed or chosen. Tabs that share a store share these too. */
  #typed = new Map();
  /** The codes of new records whose save has failed. The user who saves one again may well create it twice. */
  #uncertain = new Set();
  /** By code, how many of the user's saves have yet to change the record. */
  #unspent = new Map();
  #hasFailed = false;
  #mayRepeat = false;

  constructor(world) {
    this.world = world;
  }

  opened(tab) {
    const [shared] = this.world.settings.offline ? this.#typed.values() : [];
    this.#typed.set(tab, shared ?? new Set());
  }

  typed(tab, { field, value }) {
    this.#typed.get(tab).add(`${field} = ${value}`);
  }

  typedBack(tab, edit) {
    this.typed(tab, edit);
  }

  /** To choose a side, or to go back to the old values during a save, is as good as typing them. */
  chose(tab, object) {
    for (const field of TEXTS[tab.held.get(object)]) this.typed(tab, { field, value: read(object, field) });
  }

  sent(request) {
    const { tab, kind, id, body, action } = request;
    if (!id || !body || action || tab.drafts.size || this.world.settings.offline) return;
    const [path] = Object.keys(tab.managers[kind].peek(id)?.$conflicts ?? {});
    check(!path, 'a conflict stops a save', () => `${request} went out over a conflict in ${path}.`);
  }

  notSaved(_tab, { object }) {
    this.#hasFailed = true;
    this.#uncertain.add(object.code);
  }

  saving(tab, { object }) {
    // A tab that has waited in vain for word of another's write knows as little as after a failure.
    this.#hasFailed ||= tab.page.mail.length > 0 && this.world.loop.now > 0;
    const code = codeOf(tab, object);
    this.#unspent.set(code, (this.#unspent.get(code) ?? 0) + 1);
  }

  failed({ isWrite, isBatch, rows }) {
    // The next save may be in line already. Only a stored write has a key by which the server knows it again.
    const { settings, browser } = this.world;
    const hasKey = settings.offline && !isBatch && !browser.storage.isFull;
    if (!isWrite || hasKey) return;
    this.#hasFailed = true;
    for (const { id, code } of rows) if (!id) this.#uncertain.add(code);
  }

  /** A tab stores its writes again, and has yet to hear which of them another tab has delivered. */
  storeDeleted() {
    this.#mayRepeat ||= this.world.hasMailOnItsWay;
  }

  changed({ kind, old, record, request }) {
    if (!request || !record || request.action) return;
    check(typeof record.authorId !== 'string', 'saves send real ids', () => `${request} sent a token.`);
    this.#spendSave(record, request);
    if (!old) return this.#checkCreate(kind, record, request);

    for (const field of ['code', 'added', ...FOLLOWED[kind]]) {
      check(
        read(record, field) !== undefined,
        'a save destroys nothing',
        () => `${request} removed ${field}.`,
      );
    }
    for (const row of record.rows ?? []) {
      check(row.label && row.text, 'a save destroys nothing', () => `${request} sent a part of a row.`);
    }
    for (const field of TEXTS[kind]) this.#checkValue(field, old, record, request);
    this.#checkRows(old, record, request);
  }

  #spendSave({ code }, request) {
    const unspent = this.#unspent.get(code);
    check(unspent > 0 || this.#mayRepeat, 'a write lands once', () => `${request} repeats a write.`);
    this.#unspent.set(code, unspent - 1);
  }

  #checkCreate(kind, { id, code }, request) {
    const { server } = this.world;
    const isTwin = (other) => other !== id && server.pasts.get(other).revisions[0].code === code;
    const isAllowed = this.#uncertain.has(code) || !server.idsOf(kind).some(isTwin);
    check(isAllowed, 'nothing is created twice', () => `${request} created ${code} again.`);
  }

  /** A row that misses the id which the server gave it is created anew, and the first one is destroyed. */
  #checkRows(old, record, request) {
    const { tab } = request;
    const { replies } = this.world.settings;
    if (replies === 'empty' || this.#hasFailed || tab.drafts.size) return;
    for (const { id, label } of record.rows ?? []) {
      const isAnew = old.rows.some((row) => row.label === label && row.id !== id);
      check(!isAnew, 'nothing is created twice', () => `${request} created the row ${label} again.`);
    }
  }

  /** A value that the user did not type goes back as it came, which must not undo what the client knew of. */
  #checkValue(field, old, record, request) {
    const { method, headers, body, tab } = request;
    const value = read(record, field);
    if (value === read(old, field) || this.#typed.get(tab).has(`${field} = ${value}`)) return;
    const describe = () => `${request} put ${field} back from ${read(old, field)} to ${value}.`;
    // A PATCH sends a nested object whole and a PUT sends everything, so only If-Match protects those.
    const isProtected = headers['if-match'] || (method === 'PATCH' && topOf(field) === field);
    check(!isProtected, 'a save overwrites only its edits', describe);

    const { version, replies, crossTab } = this.world.settings;
    // After an empty reply, another tab tells its news with no version.
    if (!version || method !== 'PUT' || (replies === 'empty' && crossTab)) return;
    const since = this.world.server.pasts.get(old.id).revisions.slice(body.rev - 1, -1);
    const isAsNewAsItsVersion = since.some((revision) => read(revision, field) === value);
    check(isAsNewAsItsVersion, 'a PUT is as new as its version', describe);
  }
}
