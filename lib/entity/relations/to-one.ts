import type { RecordId } from '../../core/ids.js';
import { equal, isObject, isPlain, type Wire } from '../../core/json.js';
import type { Task } from '../../core/task.js';
import { peekState } from '../../record/state.js';
import { schemaOf, type Schema } from '../../schema/schema.js';
import type { Row } from '../arrival.js';
import { stateOf } from '../drafts.js';
import { Entity } from '../entity.js';
import { ownerOf } from '../owner.js';
import { linksOf, Relation, type RelationOptions } from './relation.js';

/** What the relation gives for as long as its key is `id`. It also keeps that record from being released. */
interface Link {
  id: unknown;
  related: object | undefined;
}

/**
 * `book.author`, over `book.authorId`.
 *
 * `ng-model` redraws a control whose model does not read back what was written. So what a control writes while the
 * user is still typing reads back as it is: `undefined`, and text that can be no id.
 */
export class ToOne extends Relation {
  readonly many = false;

  constructor(schema: Schema, name: string, service: string, options: RelationOptions) {
    super(schema, name, options.key ?? `${name}Id`, service, options);
  }

  get(model: Wire): unknown {
    const id = model[this.key];
    const link = peekState(model)?.links?.[this.name] as Link | undefined;
    if (link && equal(link.id, id) && !hasLeftPool(link.related)) return link.related;
    if (id == null || id === '') return null;
    if (this.isStrayText(id)) return id;

    const owner = this.target ?? (link?.related && ownerOf(schemaOf(link.related))) ?? this.refuseUnmanaged();
    const related = owner.resolve(id as RecordId);
    linksOf(model)[this.name] = { id, related } satisfies Link;
    return stateOf(related).isGone ? null : related;
  }

  set(model: Wire, value: unknown): void {
    // `ng-model="book.author.name"` assigns `{}` where there is no author, and then writes to that, unseen.
    if (isPlain(value) && !Object.keys(value).length) this.refuse(value, 'bad-id');
    // An invalid input writes `undefined`, which must not clear the relation on the server.
    if (value === undefined) this.write(model, undefined);
    else this.write(model, value === null || value === '' ? null : this.interpret(value));
    this.noteEdit(model);
  }

  *load(model: Wire, options: object): Task {
    const related = this.get(model);
    if (related instanceof Entity && !related.$new)
      yield this.target!.get(this.target!.refOf(related), options);
  }

  protected extract(value: unknown, row: Row): unknown {
    return this.extractOne(value, row);
  }

  private write(model: Wire, related: unknown): void {
    const id = this.idFor(model, related);
    model[this.key] = id;
    const isRecord = related instanceof Entity || (isObject(related) && !this.target);
    if (isRecord && !this.target) this.learnManager(model, related);
    if (isRecord || related === undefined) linksOf(model)[this.name] = { id, related } satisfies Link;
    else delete peekState(model)?.links?.[this.name];
  }

  /** A value such as `Money.from({ currency })` learns from the record where to look, and so do its copies. */
  private learnManager(model: Wire, related: object): void {
    if (model instanceof Entity) return;
    ownerOf(schemaOf(related))?.schema.family.of(this.schema.type, this.schema.style).adopt(model);
  }
}

function hasLeftPool(related: object | undefined): boolean {
  const state = related && peekState(related);
  return !!state && (state.isGone || state.life.isDropped);
}
