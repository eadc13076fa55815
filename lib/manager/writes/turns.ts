import { getOrCreate } from '../../core/collections.js';
import type { EntityError } from '../../core/errors.js';
import type { Deferred, Promises } from '../../core/task.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';

/** The writes of one record stand in line. Each promise resolves when its write has ended, however it ends. */
interface Line {
  /** The write that has its turn. */
  current?: Promise<void>;
  /** The write that was asked for last. */
  last?: Promise<void>;
}

const lines = new WeakMap<Entity, Line>();

/** The end of the write of this record that has its turn, if there is one. */
export const currentWriteOf = (target: Entity): Promise<void> | undefined => lines.get(target)?.current;

/** One call's place in its record's line. From when it is made until `end`, the record shows as `$saving`. */
export class Turn {
  /** The end of the write before this one, if there is one. */
  readonly earlier: Promise<void> | undefined;
  private readonly line: Line;
  private readonly ended: Deferred<void>;

  constructor(
    promises: Promises,
    /** The object that the app called, which may be a draft or a copy, and the shared object behind it. */
    readonly subject: Entity,
    private readonly target: Entity,
  ) {
    this.line = getOrCreate(lines, target, (): Line => ({}));
    this.ended = promises.defer();
    this.earlier = this.line.last;
    this.line.last = this.ended.promise;
    for (const entity of new Set([subject, target])) stateOf(entity).ensureWrites().beginCall();
  }

  begin(): void {
    this.line.current = this.ended.promise;
    stateOf(this.subject).status?.showError(undefined);
  }

  fail(error: unknown): void {
    stateOf(this.subject)
      .ensureStatus()
      .showError(error as EntityError);
  }

  end(): void {
    const { line, ended, subject, target } = this;
    for (const entity of new Set([subject, target])) stateOf(entity).ensureWrites().endCall();
    line.current = undefined;
    if (line.last === ended.promise) lines.delete(target);
    ended.resolve();
  }
}
