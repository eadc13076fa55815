import type { Key } from '../core/ids.js';

/**
 * Where a record is in its life.
 *
 *   new ── created ──▶ saved ── deleted ──▶ deleted
 *    │                   └──── forgotten ─▶ dropped
 *    ├── deleted ────▶ deleted-new
 *    └── forgotten ──▶ dropped-new
 *
 * A record is deleted when the server has said so, and dropped when the pool has forgotten it.
 */
export type Phase = 'new' | 'saved' | 'deleted' | 'dropped' | 'deleted-new' | 'dropped-new';

/** A record's phase, and the names that it has had. The members are for reading. Only the methods here change them. */
export class Lifecycle {
  phase: Phase = 'saved';
  /** What the identity map has it under. A draft, a copy and a new record have no key. */
  key: Key | undefined = undefined;
  /** What stands in for the id of a new record, once something refers to it. */
  declare token?: string;
  /** The keys that it had before a save or a push changed its id. */
  declare formerKeys?: readonly Key[];

  /** The server has not created it. */
  get isNew(): boolean {
    return this.phase === 'new' || this.phase === 'deleted-new' || this.phase === 'dropped-new';
  }

  /** It is known by its address alone, and is pooled under a token until its id is known. */
  get isStandIn(): boolean {
    return this.key !== undefined && this.key === this.token;
  }

  get isDeleted(): boolean {
    return this.phase === 'deleted' || this.phase === 'deleted-new';
  }

  get isDropped(): boolean {
    return this.phase === 'dropped' || this.phase === 'dropped-new';
  }

  /** Makes it a record that the server has yet to create, whatever it was. */
  beginAsNew(): void {
    this.phase = 'new';
    this.key = undefined;
  }

  name(token: string): void {
    this.token = token;
  }

  /** The server has it. */
  markSaved(): void {
    if (this.phase === 'new') this.phase = 'saved';
  }

  /** It has entered the identity map, or has moved within it. */
  enter(key: Key): void {
    if (this.key !== undefined) this.formerKeys = [...(this.formerKeys ?? []), this.key];
    this.key = key;
  }

  markDeleted(): void {
    this.phase = this.isNew ? 'deleted-new' : 'deleted';
  }

  markDropped(): void {
    if (!this.isDeleted) this.phase = this.isNew ? 'dropped-new' : 'dropped';
  }
}
