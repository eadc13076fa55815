import { equal, isPlain, type Wire } from '../core/json.js';
import { Candidates } from './candidates.js';
import { merge, type Clash } from './merge.js';
import { itemId, pairById, pairUp } from './pairing.js';

/**
 * Decides a clash between a save's reply and what was edited after `base` was sent. The edit wins, but in a list
 * it is repeated on the reply's rows: a row that missed its new id would be created again.
 */
export const replay = ({ base, mine, theirs }: Clash): unknown =>
  isRows(base) && isRows(mine) && isRows(theirs) ? replayRows(base, mine, theirs) : mine;

const isRows = (value: unknown): value is Wire[] => Array.isArray(value) && value.every(isPlain);

function replayRows(sent: Wire[], mine: Wire[], answer: Wire[]): Wire[] {
  const answerOf = pairById(sent, answer);
  const unasked = () => {
    const paired = new Set(answerOf.values());
    return answer.filter((row) => !paired.has(row));
  };
  // The rest went with no id, or with one such as 0 that the server has replaced.
  const unanswered = sent.filter((row) => !answerOf.has(row));
  pairUp(unanswered, unasked(), answerOf);
  const sentOf = pairWithSent(mine, sent, answerOf);

  const kept = mine.flatMap<Wire>((row) => {
    const before = sentOf.get(row);
    const after = before && answerOf.get(before);
    return after ? (merge(before, row, after, replay) as Wire) : equal(before, row) ? [] : row;
  });
  // A row that both sides have added is one row.
  const added = new Candidates(mine.filter((row) => !sentOf.has(row)));
  return [...kept, ...unasked().filter((row) => !added.take(row, (twin) => equal(twin, row)))];
}

/** Which sent row each of `mine` was. One of them may already have the id that the answer gave it. */
function pairWithSent(mine: Wire[], sent: Wire[], answerOf: Map<Wire, Wire>): Map<Wire, Wire> {
  const renamed = sent.filter((row) => itemId(row) !== (itemId(answerOf.get(row)) ?? itemId(row)));
  const byNewId = new Map(renamed.map((row) => [itemId(answerOf.get(row)), row]));
  const sentIds = new Set(sent.map(itemId));
  const hasNewId = (row: Wire) => byNewId.has(itemId(row)) && !sentIds.has(itemId(row));
  const known = new Map(mine.filter(hasNewId).map((row) => [row, byNewId.get(itemId(row))!]));
  const taken = new Set(known.values());
  const others = pairById(
    mine.filter((row) => !known.has(row)),
    sent.filter((row) => !taken.has(row)),
  );
  return new Map([...known, ...others]);
}
