import { fail } from '../../core/errors.js';
import { isId, sameId, type Id, type RecordId } from '../../core/ids.js';
import { isObject, own, type Wire } from '../../core/json.js';
import { wait, type Task } from '../../core/task.js';
import { sharedOf, stateOf } from '../drafts.js';
import type { Entity } from '../entity.js';
import { imply } from '../../schema/hydrate.js';
import { InverseIndex } from './inverse-index.js';
import type { Row } from '../arrival.js';
import { ownerOf } from '../owner.js';
import { relationOf, type Relation, type RelationOptions } from './relation.js';
import { schemaOf, type Schema } from '../../schema/schema.js';
import { peekState } from '../../record/state.js';
import { ToMany, type Members } from './to-many.js';

type Child = Entity & Wire;

interface Children extends Members {
  /**
   * The server's last full answer, and its stamp. One in the reply to a write was `asked` for earlier than that,
   * and may not know of a child that has come since, unless the answer `before` it had that child already.
   */
  answer?: { rows: Set<Entity>; stamp: number; asked: number; before?: Set<Entity> };
  /** The revision of the index that `rows` reflects. */
  revision?: number;
}

/** A live list of the records whose own relation points here. */
export class Inverse extends ToMany<Children> {
  readonly #inverse: string;
  #index?: InverseIndex;
  #sentIds = false;

  constructor(schema: Schema, name: string, service: string, options: RelationOptions, inverse: string) {
    super(schema, name, service, options);
    this.#inverse = inverse;
  }

  /** The relation on the other side. */
  get #back(): Relation {
    const back = relationOf(this.target!.schema, this.#inverse);
    const isComposite = this.owner!.keyNames.length > 1;
    if (back && !(back instanceof Inverse) && !isComposite) return back;
    const name = `${this.schema.type.name}.${this.name}`;
    if (isComposite) fail('config', `${name} cannot be an inverse of a composite key. Use list(params).`);
    return fail('config', `The inverse of ${name}, "${this.#inverse}", must be a relation with no inverse.`);
  }

  get #groups(): InverseIndex {
    return (this.#index ??= new InverseIndex(this.target!, this.#back));
  }

  override set(model: Wire, value: unknown): void {
    if (value !== undefined) super.set(model, value);
  }

  override *load(model: Wire, options: object): Task {
    const { answer } = this.membersOf(model);
    if (!answer || answer.stamp < this.target!.invalidatedAt) yield* super.load(model, options);
  }

  protected override extract(value: unknown, row: Row, record: Wire) {
    const { key, many } = this.#back;
    const owner = ownerOf(row.schema)!;
    const ids = super.extract(
      value,
      row,
      record,
      many ? undefined : { [key]: owner.idIn(record, row.schema) },
    );
    if (!ids) return ids;
    (row.after ??= []).push((parent, { source, moment: { stamp }, askedAt }) => {
      const asked = source === 'write' ? askedAt : stamp;
      const rows = ids.flatMap((id) =>
        id === null || id === '' ? [] : this.target!.resolve(id as RecordId),
      );
      if (!many) for (const child of rows) this.#move(child, owner.refOf(parent), stamp, asked);
      this.#answer(this.membersOf(parent as Child), rows, stamp, asked);
    });
    // The children hold this relation. Only an id array that the server sent goes back to it.
    if (ids.length) this.#sentIds = !(value as unknown[]).some(isObject);
    return this.#sentIds || value === record[this.keyWire] ? ids : undefined;
  }

  protected override store(model: Wire, _ids: unknown, rows: Entity[]): void {
    if (!this.target || !peekState(model)) return;
    const back = this.#back;
    const parent = sharedOf(model as Child);
    const point = (child: Entity, here: Entity[]) => {
      const others = back.many && (back.get(child as Child) as Entity[]).filter((each) => each !== parent);
      back.set(child as Child, others ? [...others, ...here] : (here[0] ?? null));
    };
    const [before, after] = [new Set(this.get(model)), new Set(rows)];
    for (const child of before) if (!after.has(child) && !child.$deleted) point(child, []);
    for (const child of after) if (!before.has(child) && !child.$deleted) point(child, [parent]);
    // The order may be all that has changed.
    this.membersOf(model).revision = undefined;
  }

  protected override look(): void {
    this.#groups.scan();
  }

  /** Those who were members keep their order, and newcomers follow. */
  protected override update(members: Children): boolean {
    const groups = this.#groups;
    if (members.revision === groups.revision) return false;
    const { key, token, formerKeys = [] } = stateOf(members.model).life;
    const children = [key, token, ...formerKeys].flatMap((name) => groups.childrenOf(name));
    const known = new Set(members.rows);
    const candidates = [...members.rows, ...new Set(children.filter((child) => !known.has(child)))];
    members.rows = candidates.filter((child) => this.#belongs(child as Child, members));
    // The index does not see the keys of unsaved records.
    members.revision = members.rows.some((child) => stateOf(child).life.isNew) ? undefined : groups.revision;
    return true;
  }

  protected override *fetch(members: Children, options: object): Task {
    if (stateOf(members.model).life.isNew) return;
    const { key, keyField } = this.#back;
    const stamp = this.target!.clock.tick();
    const id = this.owner!.refOf(members.model as Child) as Id;
    this.#answer(members, yield* wait(this.target!.loadWhere(key, keyField.wire!, id, options)), stamp);
  }

  /** A draft has no children of its own. */
  protected override membersOf(model: Wire): Children {
    return super.membersOf(sharedOf(model as Child) as Child);
  }

  /** The key that the server last gave a child, its name on the wire, and when that was. */
  #saved(child: Entity) {
    const { server } = stateOf(child);
    const wire = schemaOf(child).wireOf(this.#back.key, server.baseline);
    return { wire, ids: own(server.baseline, wire), stamp: server.stampOf(wire) };
  }

  #belongs(child: Child, { model, answer }: Children): boolean {
    const { key, many } = this.#back;
    const { life, server } = stateOf(child);
    const isParent = (id: unknown) =>
      isId(id) && (sameId(id, stateOf(model).life.key) || this.owner!.find(id) === (model as Child));
    const pointsHere = (ids: unknown) => [ids].flat().some(isParent);
    const wasListed = !!answer?.rows.has(child);

    if (life.isDropped) return false;
    // An id array that is not loaded cannot contradict the answer.
    if (!pointsHere(child[key])) return wasListed && many && !this.#saved(child).ids && !own(child[key], '0');
    if (!answer || wasListed) return true;
    // The server left it out, so its key counts only if that is an edit, or newer.
    const { ids, stamp } = this.#saved(child);
    return (
      !pointsHere(ids ?? own(server.defaults, key)) ||
      stamp >= (answer.before?.has(child) ? answer.stamp : answer.asked)
    );
  }

  /** To come inside a parent is news of a child's key. */
  #move(child: Entity, parentId: RecordId, stamp: number, asked: number): void {
    const saved = this.#saved(child);
    if (saved.ids === undefined || saved.stamp >= asked || sameId(saved.ids, parentId)) return;
    const owner = this.target!;
    const record = { [saved.wire]: parentId };
    const key = stateOf(child).life.key!;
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

  #answer(members: Children, rows: Entity[], stamp: number, asked = stamp): void {
    if (stamp < (members.answer?.stamp ?? 0)) return;
    const { key, many } = this.#back;
    const parentId = this.owner!.refOf(members.model as Child);
    if (!many) for (const child of rows) imply(child, { [key]: parentId });
    this.#back.assigned++;
    members.answer = {
      rows: new Set(rows),
      stamp,
      asked,
      before: asked < stamp ? members.answer?.rows : undefined,
    };
    members.rows = [...new Set([...rows, ...members.rows.filter((child) => child.$new)])];
  }
}
