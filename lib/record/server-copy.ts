import { LONG_AGO, type Moment } from '../core/clock.js';
import { getOrCreate } from '../core/collections.js';
import { equal, keysOf, own, pickBy, put, type Wire } from '../core/json.js';
import { complete } from '../merge/pairing.js';
import { acknowledge } from './acknowledge.js';
import { Fragments } from './fragments.js';
import { mayLag, orderOf, willLag } from './lag.js';
import { Provenance } from './provenance.js';
import type { AcceptedSave, Received, Standing } from './received.js';
import { compareVersions } from './versions.js';

/**
 * What the server is known to hold of one record: the baseline, how new each of its fields is, and whether it has
 * them all. The members are for reading. Only the methods here change them.
 */
export class ServerCopy {
  /** The server's last word. It is replaced and never mutated, so drafts and writes can share it. */
  baseline: Wire;
  /** When the record was last known whole. */
  wholeAt: Moment | undefined = undefined;
  /** By wire name, the stamps of the fields that are newer than `wholeAt`. */
  declare stamps?: Map<string, number>;
  /** By wire name, when a part last changed a field's value. */
  declare private changedAt?: Map<string, number>;
  /** A part has brought a later version, of which the other fields may not be. */
  declare lagging?: boolean;
  /** It first came in a push, which may have been a mere part of it. */
  declare pushed?: boolean;
  /** The ETag of exactly this baseline. */
  declare etag?: string;
  /** By property, the wire form of what stands in for fields that the server has not given. */
  declare defaults?: Wire;
  /** Where the fields came from. A record that only lists and pushes have told of has no need to know. */
  declare private provenance?: Provenance;
  /** By wire name, what parts have told of a nested value. */
  declare private fragments?: Map<string, Fragments>;

  constructor(baseline: Wire) {
    this.baseline = baseline;
  }

  /** Whether any data has come from the server. An unloaded record knows only its id. */
  get hasData(): boolean {
    return this.wholeAt !== undefined || this.stamps !== undefined;
  }

  /** The stamp of `wholeAt`, or 0. */
  get wholeStamp(): number {
    return this.wholeAt?.stamp ?? 0;
  }

  stampOf(key: string): number {
    return this.stamps?.get(key) ?? this.wholeStamp;
  }

  /** The server had this field, or was sent it, and has been found not to have it. */
  hasRemoved(key: string): boolean {
    return !!this.provenance?.removed.has(key) && !Object.hasOwn(this.baseline, key);
  }

  /** We have written this field, and the server has never shown it. It may be a secret. */
  hasNeverShown(key: string): boolean {
    return !!this.provenance?.unshown.has(key);
  }

  /** Whether data that has come after `stamp` disagrees with `record`. */
  contradictsSince(stamp: number, record: Wire): boolean {
    return Object.keys(record).some((key) => this.stampOf(key) > stamp && this.differsIn(key, record));
  }

  /**
   * Whether a push has a value that loses to ours, and yet may be the newer. That is so where it has waited since
   * `stamp`, or where our later version came in a part that lacked the field.
   */
  mayOutrankWrongly({ record, version }: Received, stamp: number): boolean {
    const order = compareVersions(record, this.baseline, version);
    if (order >= 0) return this.contradictsSince(this.rankOf(stamp, order, version), record);
    const mayBeNews = (key: string) => mayLag(this, key, version!) && this.differsIn(key, record);
    return !!this.lagging && Object.keys(record).some(mayBeNews);
  }

  /** The same for a read that left at `stamp`, where such a part has come since. */
  mayOutrankRead(received: Received, stamp: number): boolean {
    const isOvertaken = this.hasOvertaken(received) && this.stampOf(received.version!) > stamp;
    return isOvertaken && this.mayOutrankWrongly(received, stamp);
  }

  /** Whether a part has brought a later version than this data's, so that the values at that version are unknown. */
  hasOvertaken({ record, version }: Received): boolean {
    return !!this.lagging && compareVersions(record, this.baseline, version) < 0;
  }

  /** Declares the baseline that this copy was made with to be the record's first data. */
  begin(received: Received, { moment, completeness }: Standing): void {
    const { etag } = received;
    this.noteSource(received, moment, {});
    if (completeness === 'partial') {
      this.stamps = new Map();
      for (const key in this.baseline) this.stamps.set(key, moment.stamp);
      return;
    }
    this.wholeAt = moment;
    if (completeness === 'lagging') this.lagging = true;
    if (etag !== undefined) this.etag = etag;
  }

  /**
   * Takes in data from the server. Each field keeps the newer of its two values, so a late reply can add to what is
   * known but never undo it. The baseline stays the same object where the data brings no news.
   */
  receive(received: Received, standing: Standing): void {
    const { record, version, etag } = received;
    const { moment, completeness } = standing;
    const order = orderOf(this, received, standing);
    const isWhole = completeness !== 'partial';
    const isLatestWhole = isWhole && moment.stamp >= this.wholeStamp;

    if (willLag(this, record, order, completeness, isLatestWhole)) this.lagging = true;
    else this.lagging &&= false;
    this.noteSource(received, moment, this.baseline);
    // Most rows of a reload are as they were.
    const isUnchanged = isLatestWhole && !this.stamps && equal(record, this.baseline);
    if (!isUnchanged) this.takeNewerFields(record, standing, order, version);
    if (!isUnchanged && order >= 0) this.removeAbsentFields(received, standing);
    if (isLatestWhole) this.becomeWhole(moment);

    // A tag is that of the baseline only if nothing newer has been mixed into it.
    if (etag !== undefined && isLatestWhole && order >= 0 && !this.stamps) this.etag = etag;
  }

  /**
   * Takes in the reply to a save. `duplicate` is what a read has brought of a new record before its create was
   * answered. Returns whether the result is uncertain, so that the server must be asked.
   */
  accept(save: AcceptedSave, reply: Received, moment: Moment, duplicate?: Readonly<ServerCopy>): boolean {
    const { record, version } = reply;
    const before = this.baseline;
    const known = { ...before, ...duplicate?.baseline };
    const { next, uncertain } = acknowledge(known, save, record, {
      order: compareVersions(record, known, version),
      isOvertaken: (key) => (duplicate ?? this).stampOf(key) > save.sentAt,
      wasChanged: (key) => (this.changedAt?.get(key) ?? 0) > save.sentAt,
      isPartial: !(duplicate ?? this).wholeAt,
      mayLag: (key) => !!duplicate || mayLag(this, key, version!),
    });
    const isOutdated = compareVersions(record, next, version) < 0;
    const hasLaterVersion = compareVersions(next, before, version) > 0;

    const isUncertain = uncertain || !!save.leavesUnknown;

    this.provenance ??= (duplicate as ServerCopy | undefined)?.provenance ?? new Provenance();
    this.provenance.noteWritten({ ...save.record, ...save.changes }, known, record);
    this.baseline = next;
    this.etag = uncertain || isOutdated ? undefined : reply.etag;
    if (save.type === 'create') this.wholeAt = save.isAnsweredInFull ? moment : duplicate?.wholeAt;
    if (save.isAnsweredInFull && !isOutdated && !uncertain) this.lagging &&= false;
    else if (save.type === 'patch' && hasLaterVersion) this.lagging = true;
    if (save.leavesUnknown || (uncertain && isOutdated)) this.lagging = true;

    this.stamps ??= new Map();
    // A read that has the later version knows of this save, however early it left.
    if (isOutdated) return isUncertain;
    for (const key of keysOf(save.changes, record)) {
      this.stamps.set(key, moment.stamp);
      this.fragments?.delete(key);
    }
    // A PUT also replaces the fields that it did not mean to change.
    for (const key of keysOf(save.record ?? {})) this.fragments?.delete(key);
    return isUncertain;
  }

  /** Dates a value that follows from where the record was found, such as the `:bookId` of its URL. */
  noteImplied(key: string, stamp: number): void {
    if (!Object.hasOwn(this.baseline, key) && stamp > this.stampOf(key)) this.stamps?.set(key, stamp);
  }

  notePushed(): void {
    this.pushed = true;
  }

  /** Replaces a baseline that follows another one, as that of a draft or of a nested model does, or respells it. */
  replace(baseline: Wire): void {
    this.baseline = baseline;
  }

  /** Makes a draft's copy whole if that of its source is. */
  inheritWholeness(source: Readonly<ServerCopy>): void {
    this.wholeAt ??= source.wholeAt;
  }

  setDefaults(defaults: Wire | undefined): void {
    this.defaults = defaults;
  }

  /** Forgets the server's word, for an object that starts again as another record. */
  reset(): void {
    this.baseline = {};
    this.provenance &&= undefined;
    this.wholeAt = undefined;
  }

  /** A later version outranks the stamps, but not those of a save whose reply told no version. */
  private rankOf(stamp: number, order: number, version: string | undefined): number {
    return order > 0 ? Math.max(stamp, this.stampOf(version!)) : stamp;
  }

  private differsIn(key: string, record: Wire): boolean {
    const known = own(this.baseline, key);
    return !equal(complete(known, record[key]), known);
  }

  private takeNewerFields(
    record: Wire,
    standing: Standing,
    order: number,
    version: string | undefined,
  ): void {
    const { baseline } = this;
    const { stamp } = standing.moment;
    const isPartial = standing.completeness === 'partial';
    const rank = this.rankOf(stamp, order, version);

    let next = baseline;
    for (const key in record) {
      const known = own(baseline, key);
      const knownAt = this.stampOf(key);
      const isSettled = known !== undefined || this.hasRemoved(key);
      const isOlder = isSettled && (order < 0 || knownAt > rank);
      if (!isOlder) this.noteFragment(key, record[key], rank, standing);
      if (!isOlder && isPartial && order >= 0 && (stamp > knownAt || !this.hasData)) {
        (this.stamps ??= new Map()).set(key, stamp);
      }

      const newer = () => (standing.exact ? record[key] : complete(known, record[key]));
      const value = isOlder ? this.filledIn(key, record[key], stamp, order) : newer();
      if (value === undefined || equal(value, known)) continue;
      if (next === baseline) next = { ...baseline };
      put(next, key, value);
      if (isPartial && !isOlder && known !== undefined) (this.changedAt ??= new Map()).set(key, stamp);
    }
    if (next === baseline) return;
    this.baseline = next;
    this.etag &&= undefined;
  }

  private noteFragment(key: string, value: unknown, stamp: number, { completeness, exact }: Standing): void {
    const isNested = typeof own(this.baseline, key) === 'object';
    if (isNested && completeness === 'partial' && !exact) {
      this.fragments ??= new Map();
      const fragments = getOrCreate(this.fragments, key, () => new Fragments(this.stampOf(key)));
      fragments.add(value, stamp);
    } else {
      this.fragments?.delete(key);
    }
  }

  /** What a field holds once an older value has filled the gaps that newer parts have left in it. */
  private filledIn(key: string, older: unknown, stamp: number, order: number): unknown {
    const known = own(this.baseline, key);
    const fragments = this.fragments?.get(key);
    if (fragments && order >= 0 && stamp >= Math.max(fragments.since, this.wholeStamp)) {
      fragments.add(older, stamp);
      return fragments.layOver(complete(known, older), stamp);
    }
    return this.wholeAt ? known : known && complete(older, known);
  }

  private noteSource({ record, request, unshown }: Received, moment: Moment, before: Wire): void {
    if (moment === LONG_AGO) {
      const keys = Object.keys(record).filter((key) => !Object.hasOwn(before, key));
      (this.provenance ??= new Provenance()).noteStored(keys);
    } else if (unshown) {
      (this.provenance ??= new Provenance()).noteWritten(unshown, before, {});
    } else if (request !== undefined || this.provenance) {
      (this.provenance ??= new Provenance()).noteReply(record, request);
    }
  }

  /** A field is gone where data lacks it that is new enough, and that would have it if the server did. */
  private removeAbsentFields(
    { record, request, omitsNulls }: Received,
    { moment, completeness }: Standing,
  ): void {
    const isWhole = completeness === 'whole';
    const hasAll = omitsNulls && isWhole && moment !== LONG_AGO;
    if (!hasAll && request === undefined) return;
    const isExpected = (key: string) => hasAll || this.provenance!.isExpected(key, request!, isWhole);
    const isAbsent = (key: string) => own(record, key) === undefined && this.stampOf(key) <= moment.stamp;
    const absent = Object.keys(this.baseline).filter((key) => isAbsent(key) && isExpected(key));
    if (!absent.length) return;

    (this.provenance ??= new Provenance()).noteRemoved(absent);
    this.baseline = pickBy(this.baseline, (_, key) => !absent.includes(key));
    this.etag &&= undefined;
    if (!isWhole) for (const key of absent) (this.stamps ??= new Map()).set(key, moment.stamp);
  }

  private becomeWhole(moment: Moment): void {
    const { stamps } = this;
    this.wholeAt = moment;
    if (!stamps) return;
    for (const [key, stamp] of stamps) if (stamp <= moment.stamp) stamps.delete(key);
    if (stamps.size) return;
    this.stamps = undefined;
    this.fragments &&= undefined;
  }
}
