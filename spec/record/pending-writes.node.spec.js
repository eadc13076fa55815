import { changesIn, PendingWrites } from '../../lib/record/pending-writes.ts';

function twoQueuedAndOneOut() {
  const writes = new PendingWrites();
  writes.enqueue({ key: 'a', stamp: 1, changes: { name: 'first', year: 1 } });
  writes.enqueue({ key: 'b', stamp: 2, changes: { name: 'second' } });
  writes.beginSending({ key: 'c', stamp: 3, changes: { year: 3 } });
  return writes;
}

describe('PendingWrites', () => {
  it('lays later changes over earlier ones', () => {
    expect(changesIn(twoQueuedAndOneOut().unconfirmed)).toEqual({ name: 'second', year: 3 });
  });

  it('is held up by a refusal only once that write is first', () => {
    const writes = twoQueuedAndOneOut();
    const refused = new Error('no');
    writes.amend('b', { refused });
    expect([writes.refusal, writes.isOpen('a'), writes.isOpen('b')]).toEqual([undefined, true, false]);
    writes.dequeue('a');
    expect(writes.refusal).toBe(refused);
  });

  it('ends the sending of a write that leaves the queue', () => {
    const writes = twoQueuedAndOneOut();
    writes.enqueue(writes.sending);
    writes.dequeue('c');
    expect(writes.unconfirmed.map(({ key }) => key)).toEqual(['a', 'b']);
  });
});
