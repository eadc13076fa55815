/** When something happened: its stamp, which orders it among all other events, and the time. */
export interface Moment {
  stamp: number;
  time: number;
}

/** The moment of data from storage, which is older than anything else. */
export const LONG_AGO: Moment = { stamp: 0, time: 0 };

/** A wall clock that falls behind by more than this many milliseconds has been set back. */
const TOLERANCE = 5000;

/** Gives out stamps, and measures ages. An app has one. */
export class Clock {
  private stamp = 0;
  private wall = Date.now();
  private steady = performance.now();
  private elapsed = this.wall;

  /** A stamp that is larger than all earlier ones. */
  tick(): number {
    return ++this.stamp;
  }

  now(): Moment {
    return { stamp: this.tick(), time: this.time() };
  }

  /**
   * Milliseconds that never go back. They follow the wall clock, which alone counts the time that a laptop sleeps,
   * except across a setting back of that clock.
   */
  time(): number {
    const wall = Date.now();
    const steady = performance.now();
    const byWall = wall - this.wall;
    const bySteady = steady - this.steady;
    this.wall = wall;
    this.steady = steady;
    this.elapsed += bySteady - byWall > TOLERANCE ? bySteady : Math.max(byWall, 0);
    return this.elapsed;
  }
}
