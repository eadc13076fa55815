import { fail } from '../../core/errors.js';
import { tokensIn } from '../../core/ids.js';
import { equal, holdsFile } from '../../core/json.js';
import { wait, type Task } from '../../core/task.js';
import { stateOf } from '../../entity/drafts.js';
import type { Entity } from '../../entity/entity.js';
import type { CallOptions } from '../../entity/options.js';
import { checkHttp } from '../../http/handling.js';
import type { ChangeFeed } from '../../pool/changes.js';
import { schemaOf } from '../../schema/schema.js';
import { withoutTransient } from '../../schema/transient.js';
import { named } from './write-builder.js';
import type { WriteSender } from './write-sender.js';
import type { Outcome, Write } from './write.js';

export interface DeliveryNeeds {
  changes: Pick<ChangeFeed, 'publish'>;
  sender: Pick<WriteSender, 'dispatch' | 'send' | 'signal'>;
  sharedObjectFor(subject: Entity): Entity;
}

/** How the app wants a write to travel. */
export interface Carriage {
  /** What it has added to the request, if anything. */
  call?: CallOptions;
  /** Sends it in one request with others. */
  batch?: { send(write: Write): Promise<Outcome> };
}

/** Those of a call's options that add to its request, or nothing if they are all empty. */
export function callOf({ params, headers, http }: CallOptions): CallOptions | undefined {
  checkHttp(http);
  const isUsed = [params, headers, http].some((option) => Object.keys(option ?? {}).length);
  return isUsed ? { params, headers, http } : undefined;
}

/** Gets a write to the server. A plugin may queue it, unless it holds something that no store must. */
export function* deliver(
  needs: DeliveryNeeds,
  write: Write,
  subject: Entity,
  carriage: Carriage,
): Task<Outcome | undefined> {
  const { sender, sharedObjectFor } = needs;
  const { call, batch } = carriage;
  const target = sharedObjectFor(subject);
  const { life, isQueued } = stateOf(target);
  const hasTransient = !equal(write.changes, withoutTransient(schemaOf(target), write.changes));
  if (!call && !batch && !hasTransient && !life.isStandIn) return yield* wait(sender.dispatch(write));

  if (isQueued || tokensIn(write.record).length) {
    const cure = 'Try again when the outbox has been sent.';
    fail('network', `${named(target)} waits for a queued write, and this write cannot be stored. ${cure}`);
  }
  if (batch) return yield* wait(batch.send(write));
  if (holdsFile(write.changes)) return yield* upload(needs, write, [subject, target], call);

  return yield* sender.send(write, call?.headers, sender.signal, { params: call?.params, http: call?.http });
}

/** Sends a write that holds files, and shows how far it has got as the `$progress` of these objects. */
function* upload(
  { sender, changes }: DeliveryNeeds,
  write: Write,
  shown: Entity[],
  call?: CallOptions,
): Task<Outcome> {
  const onProgress = (fraction: number) => {
    for (const entity of shown) stateOf(entity).ensureWrites().noteProgress(fraction);
    changes.publish({ type: 'progressed', entity: shown[shown.length - 1]! });
  };
  onProgress(0);
  try {
    const outcome = yield* sender.send(write, call?.headers, sender.signal, {
      params: call?.params,
      http: call?.http,
      onProgress,
    });
    onProgress(1);
    return outcome;
  } catch (error) {
    onProgress(0);
    throw error;
  }
}
