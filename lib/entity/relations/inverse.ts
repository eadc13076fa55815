import { fail } from '../../core/errors.js';
import type { RecordId } from '../../core/ids.js';
import { isObject, type Wire } from '../../core/json.js';
import type { Task } from '../../core/task.js';
import { peekState } from '../../record/state.js';
import type { Schema } from '../../schema/schema.js';
import type { Arrival, Row } from '../arrival.js';
import { sharedOf, stateOf } from '../drafts.js';
import type { Entity } from '../entity.js';
import { ForeignKey } from './foreign-key.js';
import { parentsIn } from './inverse-index.js';
import { InverseList } from './inverse-list.js';
import { relationOf, type InverseSide, type Relation, type RelationOptions } from './relation.js';
import { ToMany } from './to-many.js';

/** `author.books`: the records whose own relation, `book.author`, points here. */
export class Inverse extends ToMany<InverseList> implements InverseSide {
  private foundKey: ForeignKey | undefined;
  /** The server last sent this relation as an array of ids, and so expects it back. */
  private comesAsIds = false;

  constructor(
    schema: Schema,
    name: string,
    service: string,
    options: RelationOptions,
    /** The name of the children's relation. */
    private readonly inverse: string,
  ) {
    super(schema, name, service, options);
  }

  override set(model: Wire, value: unknown): void {
    // An invalid input writes `undefined`, and an initialiser's `books = []` comes before the model has a state.
    const isInitialiser = !peekState(model) && !(value as unknown[] | null)?.length;
    if (value !== undefined && !isInitialiser) super.set(model, value);
  }

  override *load(model: Wire, options: object): Task {
    // An answer may have named the children by their ids alone, as the linkage of JSON:API does.
    const isUnknown = (child: Entity) => !child.$new && !stateOf(child).server.hasData;
    if (!this.listOf(model).isAnswered || this.get(model).some(isUnknown)) yield* super.load(model, options);
  }

  /**
   * Any list may have been given the child, which only a look at all of them shows. The quick way takes constant
   * time, and finds that the child was removed from the list of a parent.
   */
  takeEditsAbout(child: Wire, isThorough: boolean): void {
    const { foreignKey } = this;
    if (isThorough) {
      for (const list of this.openLists) list.takeEdits();
    } else {
      for (const key of parentsIn(child[foreignKey.relation.key])) {
        const parent = this.owner!.find(key);
        const list = parent && this.peekList(parent);
        if (list?.isResized) list.takeEdits();
      }
    }
    foreignKey.refile(child as Entity & Wire);
  }

  protected createList(model: Wire): InverseList {
    return new InverseList(model, this, this.target && this.foreignKey);
  }

  /** A draft has no children of its own. */
  override listOf(model: Wire): InverseList {
    return super.listOf(sharedOf(model));
  }

  protected override look(): void {
    if (this.target!.host.looksForAssignments) this.foreignKey.index.look();
  }

  protected extract(value: unknown, row: Row, record: Wire): unknown[] | null | undefined {
    if (value === null) return null;
    const { key, many } = this.foreignKey.relation;
    const implied = many ? undefined : { [key]: this.owner!.idIn(record, row.schema) };
    const { ids, isWhole } = this.extractAll(value, row, implied);
    (row.after ??= []).push((parent, arrival) =>
      this.takeChildren(parent as Entity & Wire, ids, isWhole, arrival),
    );
    if (!isWhole) return undefined;

    // The children hold this relation. Only an id array that the server sent goes back to it.
    if (ids.length) this.comesAsIds = !(value as unknown[]).some(isObject);
    return this.comesAsIds || value === record[this.keyWire] ? ids : undefined;
  }

  private takeChildren(parent: Entity & Wire, ids: unknown[], isWhole: boolean, arrival: Arrival): void {
    const { foreignKey } = this;
    const { stamp } = arrival.moment;
    const askedAt = arrival.source === 'write' ? arrival.askedAt : stamp;
    const children = ids
      .filter((id) => id !== null && id !== '')
      .map((id) => this.target!.resolve(id as RecordId));
    if (!foreignKey.relation.many) {
      const parentId = this.owner!.refOf(parent);
      for (const child of children) foreignKey.takeNews(child, parentId, stamp, askedAt);
    }
    if (isWhole) this.listOf(parent).takeAnswer(children, stamp, askedAt);
    else this.listOf(parent).takePart(children);
  }

  private get foreignKey(): ForeignKey {
    if (this.foundKey) return this.foundKey;
    const relation = this.findChildRelation();
    relation.inverses.push(this);
    return (this.foundKey = new ForeignKey(relation, this.target!));
  }

  private findChildRelation(): Relation {
    const name = `${this.schema.type.name}.${this.name}`;
    if (this.owner!.keyNames.length > 1) {
      fail('config', `${name} cannot be an inverse of a composite key. Use list(params).`);
    }
    const relation = relationOf(this.target!.schema, this.inverse);
    if (relation && !(relation instanceof Inverse)) return relation;
    return fail('config', `The inverse of ${name}, "${this.inverse}", must be a relation with no inverse.`);
  }
}
