import { pickBy, type Wire } from '../core/json.js';

/** Where a draft or a copy comes from. The members are for reading. Only the methods here change them. */
export class Lineage {
  /** The shared object that it stands for. */
  origin: object | undefined = undefined;
  /** The edits that the shared object had when the draft was made, and which the draft took over. */
  inherited: Wire = {};
  /** Of one that was made from another draft: that draft, and the edits that it had then. */
  parent: object | undefined = undefined;
  parentEdits: Wire = {};

  /** Begins as a draft of a shared object that has these edits. */
  descendFromShared(shared: object, edits: Wire): void {
    this.origin = shared;
    this.inherited = edits;
  }

  /** Begins as a draft of another draft, which has this lineage and these edits. */
  descendFromDraft(shared: object, draft: object, lineage: Readonly<Lineage>, edits: Wire): void {
    this.origin = shared;
    this.inherited = lineage.inherited;
    this.parent = draft;
    this.parentEdits = edits;
  }

  /** From now on it stands for this object or, without one, for itself. */
  standFor(origin: object | undefined): void {
    this.origin = origin;
  }

  /** The draft has been saved, and with it what it took over from the shared object. */
  settleInherited(): void {
    this.inherited = {};
  }

  /** Removes and returns the edits of its parent that a save of these `changes` has settled. */
  settleParentEdits(changes: Wire): Wire {
    const settled = pickBy(this.parentEdits, (_, key) => Object.hasOwn(changes, key));
    this.parentEdits = pickBy(this.parentEdits, (_, key) => !Object.hasOwn(changes, key));
    return settled;
  }
}
