import type { EntityError } from '../core/errors.js';
import type { Wire } from '../core/json.js';

/** A write that the server has not accepted yet. */
export interface PendingWrite {
  readonly key: string;
  readonly changes: Wire;
  /** When it was first tried. */
  readonly stamp: number;
  /** The object that was saved, which may be a draft. */
  readonly subject?: object;
  /** Why the server refused a queued write. */
  readonly refused?: EntityError;
}

/** The changes of some writes, the later over the earlier. */
export const changesIn = (writes: readonly { changes: Wire }[] = []): Wire =>
  writes.reduce((all, { changes }) => ({ ...all, ...changes }), {});

/** The saves and deletes of one record that have not ended. The members are for reading. */
export class PendingWrites {
  /** How many calls are under way, and how many of them are deletes. */
  calls = 0;
  deletes = 0;
  /** The write whose request is out. */
  sending: PendingWrite | undefined = undefined;
  /** The writes that a plugin has stored, oldest first. */
  queued: readonly PendingWrite[] = [];
  /** The record shows as deleted, though the server has yet to say so. */
  hidden = false;
  /** Its delete leaves it in the lists. */
  keptInLists = false;
  /** How much of the latest upload has been sent, from 0 to 1. */
  progress = 0;

  /** The queued writes, and then the one that is out. */
  get unconfirmed(): readonly PendingWrite[] {
    return this.sending ? [...this.queued, this.sending] : this.queued;
  }

  /** Why the queue cannot go on. */
  get refusal(): EntityError | undefined {
    return this.queued[0]?.refused;
  }

  findQueued(key: string): PendingWrite | undefined {
    return this.queued.find((write) => write.key === key);
  }

  /** The index of a queued write, or else the end of the queue. */
  placeOf(key: string | undefined): number {
    const index = this.queued.findIndex((write) => write.key === key);
    return index < 0 ? this.queued.length : index;
  }

  /** Whether the server may still accept this write. */
  isOpen(key: string): boolean {
    return this.unconfirmed.some((write) => write.key === key && !write.refused);
  }

  beginCall(): void {
    this.calls++;
  }

  endCall(): void {
    this.calls--;
  }

  beginDelete(): void {
    this.deletes++;
  }

  endDelete(): void {
    this.deletes--;
  }

  keepInLists(keep: boolean): void {
    this.keptInLists = keep;
  }

  hide(hidden: boolean): void {
    this.hidden = hidden;
  }

  noteProgress(fraction: number): void {
    this.progress = fraction;
  }

  beginSending(write: PendingWrite): void {
    this.sending = write;
  }

  endSending(): void {
    this.sending = undefined;
  }

  enqueue(write: PendingWrite, place = this.queued.length): void {
    this.queued = [...this.queued.slice(0, place), write, ...this.queued.slice(place)];
  }

  amend(key: string, news: Pick<Partial<PendingWrite>, 'changes' | 'refused'>): void {
    this.queued = this.queued.map((write) => (write.key === key ? { ...write, ...news } : write));
  }

  dequeue(key: string): void {
    this.queued = this.queued.filter((write) => write.key !== key);
    if (this.sending?.key === key) this.endSending();
  }

  clearQueue(): void {
    this.queued = [];
  }
}
