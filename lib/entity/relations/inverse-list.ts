import { isId, keyOf, type Id } from '../../core/ids.js';
import { own, type Wire } from '../../core/json.js';
import { wait, type Task } from '../../core/task.js';
import { imply } from '../../schema/hydrate.js';
import { stateOf } from '../drafts.js';
import type { Entity } from '../entity.js';
import type { ForeignKey } from './foreign-key.js';
import { RelatedList, type ListRelation } from './related-list.js';

/** The server's word on who all the children are: the reply to `$reload()`, or an array inside the parent. */
interface Answer {
  children: ReadonlySet<Entity>;
  stamp: number;
  /** The reply to a write was asked for before its stamp, and may not know of a child that has come since. */
  askedAt: number;
  /** The children of the answer before such a reply. It does know of those. */
  earlier?: ReadonlySet<Entity>;
}

/** One parent's list of the records that point to it. The keys are the children's, and only the order is its own. */
export class InverseList extends RelatedList {
  /** A draft has no children of its own, so this is always a shared object. */
  private readonly parent = this.model as Entity & Wire;
  private children: readonly Entity[] = [];
  private answer: Answer | undefined;
  /** The children that have come in arrays that were cut short, since the last answer. */
  private seenInParts: ReadonlySet<Entity> | undefined;
  /** The revision of the index that `children` reflects. */
  private revision: number | undefined;

  constructor(
    model: Wire,
    relation: ListRelation,
    /** Missing where there is no manager. The list then holds just what was put in it. */
    private readonly foreignKey: ForeignKey | undefined,
  ) {
    super(model, relation);
  }

  /** The server has answered since everything was last invalidated. */
  get isAnswered(): boolean {
    return !!this.answer && this.answer.stamp >= this.relation.target!.invalidatedAt;
  }

  takeAnswer(children: readonly Entity[], stamp: number, askedAt = stamp): void {
    const { answer } = this;
    if (answer && stamp < answer.stamp) return;
    this.adopt(children);
    const earlier = askedAt < stamp ? answer?.children : undefined;
    this.answer = { children: new Set(children), stamp, askedAt, earlier };
    this.seenInParts = undefined;
    this.reorder([...new Set([...children, ...this.children.filter((child) => child.$new)])]);
  }

  /** The server has named some of the children, which says nothing against the others. */
  takePart(children: readonly Entity[]): void {
    this.adopt(children);
    this.seenInParts = new Set([...(this.seenInParts ?? []), ...children]);
    this.reorder([...new Set([...this.children, ...children])]);
  }

  /** Those who were members keep their order, and newcomers follow. */
  protected members(): readonly Entity[] {
    const index = this.foreignKey?.index;
    if (!index || this.revision === index.revision) return this.children;
    const { key, token, formerKeys = [] } = stateOf(this.parent).life;
    const filed = [key, token, ...formerKeys].flatMap((name) =>
      name === undefined ? [] : index.childrenOf(name),
    );
    const known = new Set(this.children);
    const newcomers = new Set(filed.filter((child) => !known.has(child)));
    this.children = [...this.children, ...newcomers].filter((child) => this.belongs(child));
    // The index does not see the keys of new records.
    const hasNew = this.children.some((child) => stateOf(child).life.isNew);
    this.revision = hasNew ? undefined : index.revision;
    return this.children;
  }

  protected store(children: readonly Entity[]): void {
    const { foreignKey, parent } = this;
    const before = new Set(this.members());
    const after = new Set(children);
    this.reorder(children);
    if (!foreignKey) return;

    const leaving = [...before].filter((child) => !after.has(child) && !child.$deleted);
    const joining = [...after].filter((child) => !before.has(child) && !child.$deleted);
    for (const child of leaving) foreignKey.unlink(child, parent);
    for (const child of joining) foreignKey.link(child, parent);
    // Only now, since a listener may read this list.
    for (const child of [...leaving, ...joining]) this.relation.target!.noteEdit(child);
  }

  protected *fetch(options: object): Task {
    if (stateOf(this.parent).life.isNew) return;
    const { owner, target } = this.relation;
    const { key, keyField } = this.foreignKey!.relation;
    const stamp = target!.clock.tick();
    const children = yield* wait(
      target!.loadWhere(key, keyField.wire!, owner!.refOf(this.parent) as Id, options),
    );
    this.takeAnswer(children, stamp);
  }

  private reorder(children: readonly Entity[]): void {
    this.children = children;
    this.revision = undefined;
  }

  /** A child that came without its key learns it from where it was found. */
  private adopt(children: readonly Entity[]): void {
    const foreignKey = this.foreignKey!;
    const { key, many } = foreignKey.relation;
    if (many) return;
    const implied = { [key]: this.relation.owner!.refOf(this.parent) };
    for (const child of children) {
      imply(child, implied);
      foreignKey.refile(child);
    }
  }

  private belongs(child: Entity): boolean {
    const { answer } = this;
    const foreignKey = this.foreignKey!;
    const { key, many } = foreignKey.relation;
    const { life, server } = stateOf(child);
    if (life.isDropped) return false;

    const wasNamed = !!(answer?.children.has(child) || this.seenInParts?.has(child));
    // An id array that is not loaded cannot contradict the server.
    if (!this.isNamedIn((child as Entity & Wire)[key]))
      return wasNamed && many && foreignKey.isUnknown(child);
    if (!answer || wasNamed) return true;

    // The server left it out, so its key counts only if that is an edit, or newer.
    const saved = foreignKey.saved(child);
    const isEdit = !this.isNamedIn(saved.ids ?? own(server.defaults, key));
    return isEdit || saved.stamp >= (answer.earlier?.has(child) ? answer.stamp : answer.askedAt);
  }

  private isNamedIn(ids: unknown): boolean {
    if (Array.isArray(ids)) return ids.some((id) => this.isNamedIn(id));
    if (!isId(ids)) return false;
    return keyOf(ids) === stateOf(this.parent).life.key || this.relation.owner!.find(ids) === this.parent;
  }
}
