import { $$bindings, EntityError } from '../index.js';
import { Reading, type Subject } from './reading.js';

/** What a binding takes: a record, a live list, or nothing yet. */
export type Live = Subject | null | undefined;

/**
 * Follows what one component reads through the view of a record or a list.
 *
 * React, Angular and Vue all take an unchanged object for unchanged data, but a record is one object for life. So
 * they get views. When something that was read has changed, the view of its object is replaced, and so are the views
 * that led to it. All others stay, which lets the rows that have not changed skip their rendering.
 */
export class Tracker {
  private readonly root: Reading;
  private readings = new WeakMap<object, Reading>();
  /** How to stop observing each record and list that has been read. */
  private readonly observed = new Map<Subject, () => void>();
  private listener: Listener | undefined;
  private staleness: number;

  constructor(private readonly subject: Subject) {
    this.root = this.readingOf(subject);
    this.staleness = $$bindings.stalenessOf(subject);
  }

  readonly getView = (): object => this.root.view;

  /** Calls `listener` whenever there is a new view, and at once if there has been a change since the reads. */
  readonly subscribe = (listener: Listener): (() => void) => {
    this.listener = listener;
    this.update(() => true);
    return () => {
      this.listener = undefined;
      this.observeOnly(new Set());
    };
  };

  private readonly onChange = (changed: Subject[]): void => {
    const holders = new Set(changed);
    // A component that has read nothing may still wait for a new view, as in an effect.
    this.update((holder) => holders.has(holder), this.root.isBlank);
  };

  private update(isSuspect: (holder: Subject) => boolean, mustRenew = false): void {
    const leadsTo = this.survey();
    const staleness = $$bindings.stalenessOf(this.subject);
    const isStale = staleness !== this.staleness;
    this.staleness = staleness;

    const outdated = new Set([...leadsTo.keys()].filter((each) => isSuspect(each.holder) && each.isOutdated));
    if (mustRenew || isStale) outdated.add(this.root);
    // The loop also visits what it adds.
    for (const reading of outdated) {
      reading.renew();
      for (const outer of leadsTo.get(reading)!) outdated.add(outer);
    }
    if (outdated.size) this.listener?.(isStale);
  }

  /** Finds the readings that are still in use, each with those that led to it, and lets go of the rest. */
  private survey(): Map<Reading, Reading[]> {
    const leadsTo = new Map<Reading, Reading[]>([[this.root, []]]);
    for (const reading of leadsTo.keys()) {
      for (const inner of reading.inner) {
        if (leadsTo.has(inner)) leadsTo.get(inner)!.push(reading);
        else leadsTo.set(inner, [reading]);
      }
    }
    this.readings = new WeakMap([...leadsTo.keys()].map((reading) => [reading.target, reading]));
    this.observeOnly(new Set([...leadsTo.keys()].map((reading) => reading.holder)));
    return leadsTo;
  }

  private readingOf(target: object, from?: Reading): Reading {
    const holder = $$bindings.isSubject(target) ? target : from!.holder;
    const reading = this.readings.get(target) ?? new Reading(target, holder, this.readingOf.bind(this));
    reading.holder = holder;
    this.readings.set(target, reading);
    if (this.listener) this.observe(holder);
    return reading;
  }

  private observe(subject: Subject): void {
    if (!this.observed.has(subject))
      this.observed.set(subject, $$bindings.observeAsRead(subject, this.onChange));
  }

  private observeOnly(subjects: Set<Subject>): void {
    for (const subject of subjects) this.observe(subject);
    for (const [subject, stop] of this.observed) {
      if (subjects.has(subject)) continue;
      this.observed.delete(subject);
      stop();
    }
  }
}

/** `isStale` says that the subject was invalidated or dropped, so that `one` or `list` should be asked again. */
type Listener = (isStale: boolean) => void;

/** The record or list behind what a binding was given, which may be a view. */
export const subjectOf = (binding: string, value: unknown): Live =>
  value == null ? value : $$bindings.checkSubject(binding, value);

export function checkSource(binding: string, source: unknown): void {
  if (typeof source === 'function') return;
  throw new EntityError('config', `${binding} takes a function, as in ${binding}(() => books.one(id)).`);
}
