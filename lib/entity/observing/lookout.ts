import { Announcer } from '../../core/announcer.js';
import { getOrCreate, sameItems } from '../../core/collections.js';
import { Emitter, type Stop } from '../../core/emitter.js';
import type { Owner } from '../owner.js';
import { Picture, type Subject } from './picture.js';

/** Gets those of the subjects that it was given for which have changed. */
export type Listener = (changed: Subject[]) => void;

/** One record or list that is looked at, however many observations reach it. */
interface Cell {
  readonly subject: Subject;
  picture: Picture;
  readonly reachedBy: Set<Observation>;
}

/** One subject that has listeners. */
interface Observation {
  readonly subject: Subject;
  readonly entries: Set<{ listener: Listener }>;
  /** Its own cell, those of its lists and their rows, and from each of these on the relations to one record. */
  reach: Set<Cell>;
}

/**
 * Finds the changes to what is observed in one app, and tells the listeners. An edit through the library is looked
 * into at once. All else is found in one look after the host has rendered, which any change in a pool asks it to do.
 */
export class Lookout {
  private readonly cells = new Map<object, Cell>();
  private readonly observations = new Map<object, Observation>();
  /** By owner or host, how to stop following it. It is empty while nothing is observed. */
  private readonly following = new Map<object, Stop>();
  /** The cells to look at when the step under way is complete. */
  private readonly suspects = new Set<Cell>();
  /** Some pool has published a change since the last look at everything. */
  private havePoolsChanged = false;
  private readonly stepEnded = new Emitter<void>((error) => this.report(error));

  /** Records without a manager have neither a host nor an app's announcer. */
  constructor(
    private readonly host?: Owner['host'],
    readonly announcer = new Announcer(),
  ) {
    this.stepEnded.on(() => {
      const cells = [...this.suspects];
      this.suspects.clear();
      this.look(cells);
    });
  }

  observe(subject: Subject, listener: Listener): Stop {
    const observation = getOrCreate(this.observations, subject, () =>
      this.survey({ subject, entries: new Set(), reach: new Set() }),
    );
    const entry = { listener };
    observation.entries.add(entry);
    return () => {
      if (!observation.entries.delete(entry) || observation.entries.size) return;
      this.observations.delete(subject);
      this.setReach(observation, new Set());
    };
  }

  /** An edit may have touched this subject, and whatever can be reached from it. Without one, it may be anything. */
  suspectAround(subject?: Subject): void {
    if (!subject) return this.suspect(this.cells.values());
    if (this.cells.has(subject)) this.suspect(this.reachOf(subject, (each) => this.cells.get(each)));
  }

  private suspect(cells: Iterable<Cell>): void {
    for (const cell of cells) this.suspects.add(cell);
    this.announcer.announce(this.stepEnded, undefined);
  }

  private lookAtEverything(): void {
    const { havePoolsChanged } = this;
    this.havePoolsChanged = false;
    this.look(this.cells.values(), havePoolsChanged);
  }

  /** Every picture is brought up to date before any listener runs, so a listener may edit, observe and stop. */
  private look(cells: Iterable<Cell>, mayPoolsHaveChanged = true): void {
    const changed = new Set<Observation>();
    const rewired = new Set<Observation>();
    for (const cell of cells) {
      const before = cell.picture;
      if (before.isCurrent(mayPoolsHaveChanged)) continue;
      const now = (cell.picture = new Picture(cell.subject));
      const isRewired = !sameItems(before.related, now.related) || !sameItems(before.lists, now.lists);
      for (const observation of cell.reachedBy) {
        changed.add(observation);
        if (isRewired) rewired.add(observation);
      }
    }
    for (const observation of rewired) this.survey(observation);
    this.tell(changed);
  }

  /** A listener of many subjects is called once, so that a reply of a thousand rows makes one rendering. */
  private tell(changed: Set<Observation>): void {
    const calls = new Map<Listener, { subject: Subject; isWanted(): boolean }[]>();
    for (const { subject, entries } of changed) {
      for (const entry of entries) {
        getOrCreate(calls, entry.listener, () => []).push({ subject, isWanted: () => entries.has(entry) });
      }
    }
    for (const [listener, news] of calls) {
      const subjects = new Set(news.filter((each) => each.isWanted()).map((each) => each.subject));
      try {
        if (subjects.size) listener([...subjects]);
      } catch (error) {
        this.report(error);
      }
    }
  }

  private survey(observation: Observation): Observation {
    const reach = this.reachOf(observation.subject, (subject) => this.cellOf(subject));
    this.setReach(observation, reach);
    return observation;
  }

  /** Only the subject's own lists are followed. From a book, `author.books` would lead to every other book. */
  private reachOf(subject: Subject, cellOf: (subject: Subject) => Cell | undefined): Set<Cell> {
    const first = cellOf(subject)!;
    const reach = new Set([first]);
    const add = (each: Subject) => reach.add(cellOf(each) ?? first);
    first.picture.lists.forEach(add);
    // The loop also visits what it adds.
    for (const { picture } of reach) picture.related.forEach(add);
    return reach;
  }

  private setReach(observation: Observation, reach: Set<Cell>): void {
    for (const cell of reach) cell.reachedBy.add(observation);
    for (const cell of observation.reach) {
      if (!reach.has(cell)) cell.reachedBy.delete(observation);
      if (!cell.reachedBy.size) this.cells.delete(cell.subject);
    }
    observation.reach = reach;
    if (this.cells.size) return;
    for (const stop of this.following.values()) stop();
    this.following.clear();
  }

  private cellOf(subject: Subject): Cell {
    return getOrCreate(this.cells, subject, () => {
      const picture = new Picture(subject);
      for (const owner of picture.owners) this.follow(owner);
      return { subject, picture, reachedBy: new Set() };
    });
  }

  private follow(owner: Owner): void {
    const { host } = owner;
    getOrCreate(this.following, host, () => host.onRendered(() => this.lookAtEverything()));
    getOrCreate(this.following, owner, () =>
      owner.onChange((changes) => {
        this.havePoolsChanged = true;
        for (const { type, entity } of changes) {
          const edited = type === 'edited' && this.cells.get(entity!);
          if (edited)
            this.suspect([edited, ...edited.picture.lists.flatMap((list) => this.cells.get(list) ?? [])]);
        }
        host.renderSoon();
      }),
    );
  }

  private report(error: unknown): void {
    if (this.host) this.host.report(error);
    else console.error(error);
  }
}

const lookouts = /* @__PURE__ */ new WeakMap<object, Lookout>();

/** The lookout of an owner's app or, without an owner, that of all the records which have none. */
export const lookoutOf = (owner: Owner | undefined): Lookout =>
  getOrCreate(lookouts, owner?.host ?? Lookout, () => new Lookout(owner?.host, owner?.announcer));
