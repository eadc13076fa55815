import { sameItems } from '../../core/collections.js';
import { equal, isDate, isPlain, type Wire } from '../../core/json.js';
import type { RecordState } from '../../record/state.js';
import { schemaOf } from '../../schema/schema.js';
import { sharedOf, stateOf } from '../drafts.js';
import { Entity } from '../entity.js';
import { sourceOf, type LiveList } from '../live-list.js';
import { Model } from '../model.js';
import { ownerOf, type Owner } from '../owner.js';
import type { RelatedList } from '../relations/related-list.js';
import { relationsOf } from '../relations/relation.js';
import type { ToMany } from '../relations/to-many.js';
import { isUnchanged, trace, type Trace } from '../trace.js';

/** What can be observed: a record or a live list. */
export type Subject = Entity | LiveList<unknown>;

export const isSubject = (value: unknown): value is Subject => value instanceof Entity || !!sourceOf(value);

/** What a subject's own data may be made of, as against an instance of a foreign class. */
export const isData = (value: object): boolean =>
  !isSubject(value) && (Array.isArray(value) || isPlain(value) || value instanceof Model);

export const ownerBehind = (subject: object): Owner | undefined =>
  ownerOf(sourceOf(subject)?.schema ?? schemaOf(subject));

/** Changes whenever `one` or `list` would ask the server again, or would give another object. */
export function stalenessOf(subject: Subject, owner = ownerBehind(subject)): number {
  const state = subject instanceof Entity ? stateOf(subject) : undefined;
  if (!owner || (state && state.life.key === undefined)) return 0;
  if (state?.life.isDropped) return Infinity;
  return Math.max(owner.invalidatedAt, (state ?? sourceOf(subject)!).status?.staleAt ?? 0);
}

/** All that the `$` members of a record depend on, apart from its values and its baseline. */
function statusOfRecord(record: Entity, owner: Owner | undefined): unknown[] {
  const own = stateOf(record);
  const shared = own.lineage ? stateOf(sharedOf(record)) : own;
  return [
    shared.life.phase,
    shared.server.hasData,
    shared.isGone,
    shared.isQueued,
    shared.writes?.refusal,
    !!shared.status?.loading,
    own.isSaving,
    own.writes?.progress ?? 0,
    own.status?.error,
    own.conflicts?.all.length ?? 0,
    stalenessOf(record, owner),
  ];
}

function statusOfList(list: LiveList<unknown>, owner: Owner | undefined): unknown[] {
  const { status, total, hasMore, envelope } = sourceOf(list)!;
  return [status.loading, status.error, total, hasMore, envelope, stalenessOf(list, owner)];
}

/** A fact that no property holds, with what it was. */
interface Probe {
  read(): unknown;
  value: unknown;
}

const holds = ({ read, value }: Probe): boolean => Object.is(read(), value);

/** Loads and writes begin and fail without a word from the pool, and a draft shows those of another object. */
const isAtRest = (state: RecordState): boolean => !state.status?.loading && !state.isSaving && !state.lineage;

/**
 * How one record or list stood at some time. Nothing tells of a plain assignment, so a change is found by comparing.
 * Other records and lists are no part of the picture. It only names them.
 */
export class Picture {
  /** The rows of a list, or what a record holds or names in its relations to one. */
  readonly related: Subject[] = [];
  /** The lists of a record's relations, where the app has read them. */
  readonly lists: Subject[] = [];
  /** The managers whose changes may outdate it. */
  readonly owners: Owner[] = [];
  private readonly owner: Owner | undefined;
  /** Of a record that was at rest, with the error that it showed. */
  private readonly restingState: RecordState | undefined;
  private readonly error: unknown;
  /** For what the app may change unseen. Most records have none. */
  private probes: Probe[] | undefined;
  /** For the relations to one. With the same key, one gives another record only after a change in a pool. */
  private readonly links: Probe[] = [];
  private readonly values: Trace;
  private readonly status: unknown[];
  private baseline: Wire | undefined;

  constructor(private readonly subject: Subject) {
    this.owner = ownerBehind(subject);
    if (this.owner) this.owners.push(this.owner);
    if (subject instanceof Entity) {
      const state = stateOf(subject);
      this.restingState = isAtRest(state) ? state : undefined;
      this.error = state.status?.error;
      this.noteRelations(subject);
    }
    this.values = trace(subject, (value) => this.enters(value));
    this.status = this.readStatus();
    this.baseline = this.readBaseline();
  }

  /** Without `mayPoolsHaveChanged`, as in an idle digest, most records need no more than their values compared. */
  isCurrent(mayPoolsHaveChanged: boolean): boolean {
    if (!isUnchanged(this.values) || (this.probes && !this.probes.every(holds))) return false;
    if (!mayPoolsHaveChanged && this.isStillAtRest) return true;
    if (!sameItems(this.status, this.readStatus()) || !this.links.every(holds)) return false;

    // A reload may bring a baseline that is new, but no different.
    const baseline = this.readBaseline();
    if (!equal(baseline, this.baseline)) return false;
    this.baseline = baseline;
    return true;
  }

  private get isStillAtRest(): boolean {
    const state = this.restingState;
    return !!state && isAtRest(state) && state.status?.error === this.error;
  }

  private readStatus(): unknown[] {
    const { subject, owner } = this;
    return subject instanceof Entity ? statusOfRecord(subject, owner) : statusOfList(subject, owner);
  }

  private readBaseline(): Wire | undefined {
    return this.subject instanceof Entity ? stateOf(this.subject).server.baseline : undefined;
  }

  /** Notes an object inside the subject, and says whether the trace is to go into it. */
  private enters(value: object): boolean {
    if (isSubject(value)) this.related.push(value);
    else if (value instanceof Model) this.noteRelations(value);
    // Such as a Moment, which changes in place.
    else if (!isDate(value) && !isData(value) && 'toJSON' in value) this.probe(() => textOf(value));
    return isDate(value) || isData(value);
  }

  private noteRelations(model: Model): void {
    const values = model as unknown as Wire;
    for (const relation of relationsOf(schemaOf(model))) {
      if (!relation.isManaged) continue;
      if (relation.many) {
        const list = (relation as ToMany<RelatedList>).listOf(values);
        if (this.probe(() => list.isOpen)) this.lists.push(list.read());
      } else {
        const related = relation.get(values);
        this.owners.push(relation.target!);
        this.links.push({ read: () => relation.get(values), value: related });
        if (isSubject(related)) this.related.push(related);
      }
    }
  }

  private probe(read: () => unknown): unknown {
    const value = read();
    (this.probes ??= []).push({ read, value });
    return value;
  }
}

function textOf(value: object): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}
