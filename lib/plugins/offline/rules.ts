import { getOrCreate } from '../../core/collections.js';
import { tokensIn, type RecordId } from '../../core/ids.js';
import { equal, own, pick, pickBy, type Wire } from '../../core/json.js';
import { question } from '../../http/shared-requests.js';
import { changesIn } from '../../record/pending-writes.js';
import type { Outcome, Write } from '../hooks.js';
import { carryOver } from './carry-over.js';
import type { Refusal, StoredWrite } from './format.js';
import { remakeOn } from './made-on.js';

// Which write goes next, and what becomes of the others when one ends. These are pure functions of the queue.

/** A write that has left the queue: accepted, with its outcome, or else withdrawn. */
export interface Ending {
  resource: string;
  write: Write;
  outcome?: Outcome;
  /** The edits of a withdrawn write are to be taken back. */
  undo?: boolean;
  /** It ended in another tab. */
  isRemote?: boolean;
}

/** A change to the queue: writes to add or replace, and writes that leave. */
export interface Edit {
  put?: StoredWrite[];
  endings?: Ending[];
}

type Entries = readonly StoredWrite[];

/** Why a write that needs the id of a discarded record is not sent. */
export const ORPHANED: Refusal = {
  code: 'bad-id',
  message: 'This write refers to a new record that was discarded.',
};

// Finding these takes a walk through the write, and every look at the queue wants them.
const neededTokens = new WeakMap<Write, string[]>();
const recordNames = new WeakMap<Write, string>();

/** The tokens of the creates that must be accepted before this write can be sent. */
export function needs(write: Write): string[] {
  const { type, id, route, record } = write;
  return getOrCreate(neededTokens, write, () => tokensIn([type !== 'create' && id, route, record]));
}

/** A text that is equal for the writes of one record. */
export const recordOf = ({ resource, write }: StoredWrite): string =>
  getOrCreate(recordNames, write, () => question(resource, write.id));

/** A copy of a write, as JSON has it, with real ids in place of the tokens that have one. */
export const withIds = (write: Write, ids?: ReadonlyMap<unknown, RecordId>): Write =>
  JSON.parse(JSON.stringify(write), (_, value) => ids?.get(value) ?? value);

/** The other writes of the same record, oldest first. There are none for a write that has left the queue. */
export function neighboursOf(entries: Entries, entry: StoredWrite) {
  const record = recordOf(entry);
  const history = entries.filter((each) => recordOf(each) === record);
  const position = history.findIndex(({ write }) => write.key === entry.write.key);
  if (position < 0) return { earlier: [], later: [] };
  return { earlier: history.slice(0, position), later: history.slice(position + 1) };
}

const changesOf = (entries: Entries): Wire => changesIn(entries.map(({ write }) => write));

/** The oldest write that `canGo`, and that waits neither for an earlier write of its record nor for an id. */
export function nextToSend(
  entries: Entries,
  canGo: (entry: StoredWrite) => boolean,
): StoredWrite | undefined {
  const records = new Set<string>();
  const isUncreated = (token: string) =>
    entries.some(({ write }) => write.id === token && write.type === 'create');
  return entries.find((entry) => {
    const isFirstOfRecord = !records.has(recordOf(entry));
    records.add(recordOf(entry));
    return isFirstOfRecord && canGo(entry) && !needs(entry.write).some(isUncreated);
  });
}

/** The write with no tab sending it, which makes it a queued write like any other. */
export const unclaimed = (entry: StoredWrite): StoredWrite => ({
  ...entry,
  claim: undefined,
  isFirstAttempt: undefined,
});

/**
 * Remakes each write on top of the queued ones that its tab had not seen, or its nested values would undo theirs.
 * A write with an ETag stays as it is, since a 412 will merge it. No write is put on top of a first attempt, which may
 * yet be refused. Gives the writes that changed.
 */
export function lineUp(entries: Entries): StoredWrite[] {
  const tangled = new Set(entries.filter(({ unseen }) => unseen?.length).map(recordOf));
  const changesAhead = new Map<string, Wire>();
  return entries.flatMap((entry) => {
    const record = recordOf(entry);
    if (!tangled.has(record) || entry.isFirstAttempt) return [];
    const ahead = changesAhead.get(record) ?? {};
    const { write } = entry;
    const { changes, madeOn } = remakeOn(write, entry.unseen && !write.etag ? ahead : {});
    changesAhead.set(record, { ...ahead, ...changes });
    if (equal(madeOn, write.madeOn ?? {})) return [];
    return {
      ...entry,
      write: { ...write, changes, madeOn, record: { ...write.record, ...madeOn, ...changes } },
    };
  });
}

/** Ends writes that will not be sent. */
export const withdrawn = (entries: Entries, undo: boolean): Ending[] =>
  entries.map(({ resource, write }) => ({ resource, write, undo }));

/** Removes an accepted write. The record's later writes now start from what the server answered. */
export function accept(entries: Entries, entry: StoredWrite, sent: Write, outcome: Outcome): Edit {
  const put = carryOver(neighboursOf(entries, entry).later, entry, sent, outcome);
  return { put, endings: [{ resource: entry.resource, write: sent, outcome }] };
}

/**
 * Another tab may have stored a write behind an accepted one before either tab heard of the other's. Only the store
 * shows that. Gives such writes, remade to start from what the server answered.
 */
export function catchUp(entries: Entries, accepted: StoredWrite, { write, outcome }: Ending): StoredWrite[] {
  const missed = entries.filter(({ unseen }) => unseen?.includes(write.key));
  return outcome && missed.length ? carryOver(missed, accepted, write, outcome) : [];
}

/** A write that is made behind a refused one is its correction, and takes the place of the record's earlier writes. */
export function correct(entries: Entries, entry: StoredWrite): Edit | undefined {
  const { earlier } = neighboursOf(entries, entry);
  const [first] = earlier;
  if (!first?.refusal) return undefined;

  const wasCreate = first.write.type === 'create';
  let { write } = entry;
  if (write.type === 'delete' && wasCreate) return discard(entries, first);
  if (write.type !== 'delete') {
    const keys = [...earlier, entry].flatMap((each) => Object.keys(each.write.changes));
    // The user has corrected only what this tab had shown.
    const unseen = earlier.filter((each) => entry.unseen?.includes(each.write.key));
    const { changes } = remakeOn(write, unseen.length ? changesOf(earlier) : {});
    const record = { ...write.record, ...changesOf(unseen), ...changes };
    const type = wasCreate ? 'create' : 'update';
    write = { ...write, type, changes: pick(record, keys), madeOn: undefined, record };
  }
  // The same request again is the same operation, in case the refusal did not come from the server itself.
  const isRepeat = write.type === first.write.type && equal(write.record, first.write.record);
  const { idempotencyKey } = isRepeat ? first : entry;
  return { put: [{ ...entry, seq: first.seq, idempotencyKey, write }], endings: withdrawn(earlier, false) };
}

/** Removes a write that is not to be sent. With a create go the record's later writes, and its dependants fail. */
export function discard(entries: Entries, entry: StoredWrite): Edit {
  const { type, id, changes, base, etag } = entry.write;
  const { earlier, later } = neighboursOf(entries, entry);
  if (type === 'create') {
    const dependants = entries.filter((each) => needs(each.write).includes(id as string));
    const put = dependants.map((each) => ({ ...each, refusal: ORPHANED }));
    return { put, endings: withdrawn([...later, entry], true) };
  }

  // A later write must not carry the discarded values after all, in its PUT or inside a nested value.
  const before = { ...base, ...changesOf(earlier) };
  let valuesAhead = pick(before, Object.keys(changes));
  const cleaned = later.map((each) => {
    const { write } = each;
    const discarded = Object.keys(changes).filter((key) => equal(own(write.record, key), changes[key]));
    const newStart = pickBy(valuesAhead, (_, key) => Object.hasOwn(write.madeOn ?? {}, key));
    const remade = remakeOn(write, newStart);
    valuesAhead = { ...valuesAhead, ...remade.changes };
    const record = { ...write.record, ...pick(before, discarded), ...newStart, ...remade.changes };
    return { ...each, write: { ...write, ...remade, record } };
  });
  // What it had yet to pass on goes to the next write, as if it had been accepted and had changed nothing.
  const empty = { ...entry.write, changes: {} };
  const informed = entry.news
    ? carryOver(cleaned, { ...entry, write: empty }, empty, { id, record: {}, etag })
    : [];
  return { put: [...cleaned, ...informed], endings: withdrawn([entry], true) };
}
