import { isId, type RecordId } from '../../core/ids.js';
import { isObject, isPlain, own, type Wire } from '../../core/json.js';
import { all, run, type Task } from '../../core/task.js';
import { WeakValueMap } from '../../core/weak-value-map.js';
import { LoadStatus } from '../../record/load-status.js';
import type { Entity } from '../entity.js';
import { createLiveList, isListed, show, type ListSource, type LiveList } from '../live-list.js';
import { refuseValue } from '../../schema/convert.js';
import type { Row } from '../arrival.js';
import { linksOf, Relation, type RelationOptions } from './relation.js';
import type { Schema } from '../../schema/schema.js';
import { peekState } from '../../record/state.js';

const MUTATORS = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse'] as const;

/** One model's side of the relation. */
export interface Members extends ListSource<Entity> {
  model: Wire;
  total?: number;
  /** In order, with the deleted ones that the list hides. */
  rows: Entity[];
  list?: LiveList<Entity>;
  /** What the list held when the library last wrote to it. */
  shown?: Entity[];
  /** The ids as the app last assigned them. They may have one twice, as halfway through a move. */
  assigned?: unknown;
}

const singular = (name: string) => name.replace(/ies$/, 'y').replace(/(?<=ss|x|ch|sh)es$|(?<!s)s$/, '');

/** A live list of the records whose ids are in an own array. */
export class ToMany<M extends Members = Members> extends Relation {
  readonly many = true;
  /** The lists in use. The host's watcher refreshes them, so that one held by a controller stays live. */
  readonly #live = new WeakValueMap<number, M>();
  #opened = 0;
  #changes = 0;

  constructor(schema: Schema, name: string, service: string, options: RelationOptions) {
    super(schema, name, options.key ?? `${singular(name)}Ids`, service, options);
  }

  get(model: Wire): LiveList<Entity> {
    const members = this.membersOf(model);
    const list = (members.list ??= this.#open(members));
    if (this.target) {
      if (!this.target.host.hasWatched) this.look();
      this.#refresh(members);
    } else if (!members.rows.length && own(model[this.key], '0') !== undefined) this.noManager();
    else show(list, members.rows);
    return list;
  }

  set(model: Wire, value: unknown): void {
    const items = this.#array(value ?? [], 'invalid');
    const ids = items.map((item) => this.idFor(model, item));
    const { target } = this;
    const rows = target ? ids.map((id) => target.resolve(id as RecordId)) : items.filter(isObject);
    this.store(model, value === undefined ? undefined : ids, rows as Entity[]);
    this.touch(model);
    // The empty array of an initialiser needs no list.
    if (!rows.length && !peekState(model)) return;
    Object.assign(this.membersOf(model), { rows, assigned: ids, shown: undefined });
    this.get(model);
  }

  *load(model: Wire, options: object): Task {
    yield this.#load(this.membersOf(model), options);
  }

  protected extract(value: unknown, row: Row, _record: Wire, implied?: Wire): unknown[] | null | undefined {
    if (value === null) return null;
    return this.#array(value, 'bad-reply').map((item) => this.extractOne(item, row, implied));
  }

  /** Writes an assignment to the keys. */
  protected store(model: Wire, ids: unknown[] | undefined, _rows: Entity[]): void {
    model[this.key] = ids;
  }

  /** Looks for keys that were assigned directly, once for all the lists. */
  protected look(): void {}

  /** Brings `rows` up to date, and says whether they may have changed. */
  protected update(members: M): boolean {
    const target = this.target!;
    const ids = members.model[this.key];
    const usable = Array.isArray(ids) ? ids.filter((id) => isId(id) || (isPlain(id) && target.idIn(id))) : [];
    const rows = usable.map(target.resolve);
    members.rows = ids === members.assigned ? rows : [...new Set(rows)];
    return true;
  }

  protected *fetch({ model }: M, options: object): Task<unknown> {
    const target = this.target!;
    const saved = this.get(model).filter((entity) => !entity.$new);
    return yield* all(saved.map((entity) => target.get(target.refOf(entity), options)));
  }

  protected membersOf(model: Wire): M {
    return (linksOf(model)[this.name] ??= this.#createMembers(model)) as M;
  }

  #createMembers(model: Wire): Members {
    const members: Members = {
      model,
      status: new LoadStatus(),
      rows: [],
      ready: () => this.#listAfter(model, []),
      more: () => members.ready(),
      reload: () => this.#load(members as M, { reload: true }).then((list) => list),
    };
    return members;
  }

  #load(members: M, options: object): Promise<LiveList<Entity>> {
    const loading = this.#listAfter(members.model, this.fetch(members, options));
    return members.status.track(loading, this.target!.clock);
  }

  #listAfter(model: Wire, work: Iterable<PromiseLike<unknown>>): Promise<LiveList<Entity>> {
    const get = () => this.get(model);
    function* task(): Task<LiveList<Entity>> {
      yield* work;
      return get();
    }
    return run((this.target ?? this.noManager()).host, task());
  }

  #array(value: unknown, code: 'invalid' | 'bad-reply'): unknown[] {
    return Array.isArray(value)
      ? value
      : refuseValue(this.schema, this.name, value, 'expected an array', code);
  }

  /** Makes the array. Its mutating methods write through to the keys. */
  #open(members: M): LiveList<Entity> {
    const list = createLiveList(members);
    for (const method of MUTATORS) {
      const value = (...args: unknown[]) => {
        const items = [...this.get(members.model)];
        const result: unknown = Reflect.apply(items[method], items, args);
        this.#write(members, items);
        return result === items ? list : result;
      };
      Object.defineProperty(list, method, { value });
    }
    if (!this.target) return list;
    if (!this.#opened) {
      this.target.host.watch(() => {
        const live = this.#live.values();
        if (live.length) this.look();
        for (const each of live) this.#refresh(each);
        return this.#changes;
      });
    }
    this.#live.set(++this.#opened, members);
    return list;
  }

  #write({ model, rows }: M, items: Entity[]): void {
    // A record keeps its place while its delete may yet be refused.
    rows.forEach((row, at) => peekState(row)?.writes?.deletes && !isListed(row) && items.splice(at, 0, row));
    this.set(model, items);
  }

  #refresh(members: M): void {
    const { shown } = members;
    const list = members.list!;
    // A write to an index or to `length` passes by the list's own methods.
    if (shown && (shown.length !== list.length || shown.some((row, at) => row !== list[at]))) {
      const items = [...list];
      show(list, shown);
      members.shown = [...list];
      this.#write(members, items);
    }
    const changed = this.update(members) && show(list, members.rows);
    if (changed) this.#changes++;
    if (changed || !members.shown) members.shown = [...list];
    members.total = list.length;
  }
}
