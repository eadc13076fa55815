import { isId, sameId, type RecordId } from '../../core/ids.js';
import { own, type Wire } from '../../core/json.js';
import { schemaOf } from '../../schema/schema.js';
import { stateOf } from '../drafts.js';
import type { Entity } from '../entity.js';
import type { Owner } from '../owner.js';
import { InverseIndex } from './inverse-index.js';
import type { Relation } from './relation.js';

type Child = Entity & Wire;

/** The key by which children point to a parent, such as `book.authorId` or `book.tagIds`, as the parent uses it. */
export class ForeignKey {
  private usedIndex: InverseIndex | undefined;

  constructor(
    /** The children's relation, and their manager. */
    readonly relation: Relation,
    private readonly owner: Owner<Entity>,
  ) {}

  /** Made on first need, since from then on it follows every change of the children's pool. */
  get index(): InverseIndex {
    return (this.usedIndex ??= new InverseIndex(this.owner, this.relation.key));
  }

  /** For a key that may have changed with nothing published. */
  refile(child: Entity): void {
    this.usedIndex?.file(child);
  }

  /** The key that the server last gave a child, its name on the wire, and when that was. */
  saved(child: Entity): { wire: string; ids: unknown; stamp: number } {
    const { server } = stateOf(child);
    const wire = schemaOf(child).wireOf(this.relation.key, server.baseline);
    return { wire, ids: own(server.baseline, wire), stamp: server.stampOf(wire) };
  }

  /** Neither the server nor the app has said which ids the child has. */
  isUnknown(child: Entity): boolean {
    return !this.saved(child).ids && !this.idsOf(child).length;
  }

  link(child: Entity, parent: Entity): void {
    const { relation } = this;
    const model = child as Child;
    const id = relation.idFor(model, parent);
    if (relation.many) {
      // An id that was taken out goes back to its place, so that a move within the parent's list edits nothing.
      const ids = this.idsWithout(child, parent);
      const place = [this.saved(child).ids].flat().findIndex((saved) => sameId(saved, id));
      ids.splice(place < 0 ? ids.length : place, 0, id);
      model[relation.key] = ids;
    } else {
      model[relation.key] = id;
    }
    // A new parent is in no pool. Reading the relation makes the child hold it.
    if (parent.$new) relation.get(model);
  }

  unlink(child: Entity, parent: Entity): void {
    const { key, many } = this.relation;
    (child as Child)[key] = many ? this.idsWithout(child, parent) : null;
  }

  /** To come inside a parent is news of a child's key, unless the key is newer than the request. */
  takeNews(child: Entity, parentId: RecordId, stamp: number, askedAt: number): void {
    const { owner } = this;
    const saved = this.saved(child);
    if (saved.ids === undefined || saved.stamp >= askedAt || sameId(saved.ids, parentId)) return;
    const key = stateOf(child).life.key!;
    const record = { [saved.wire]: parentId };
    owner.ingest({
      source: 'query',
      moment: { stamp, time: owner.clock.time() },
      // The child itself has been through the check for a tombstone, and its key must not undo that.
      askedAt: 0,
      completeness: 'partial',
      exact: false,
      embedded: true,
      rows: [{ schema: schemaOf(child), key, record, layout: undefined, implied: undefined }],
    });
  }

  private idsOf(child: Entity): unknown[] {
    const ids = (child as Child)[this.relation.key];
    return Array.isArray(ids) ? ids : [];
  }

  private idsWithout(child: Entity, parent: Entity): unknown[] {
    return this.idsOf(child).filter((id) => !isId(id) || this.relation.target!.find(id) !== parent);
  }
}
