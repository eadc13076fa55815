import { Lifecycle } from '../../lib/record/lifecycle.ts';

function phaseAfter(...steps) {
  const life = new Lifecycle();
  for (const step of steps) life[step]();
  return life.phase;
}

describe('Lifecycle', () => {
  it('goes from new to saved to deleted', () => {
    expect(phaseAfter('beginAsNew')).toBe('new');
    expect(phaseAfter('beginAsNew', 'markSaved')).toBe('saved');
    expect(phaseAfter('beginAsNew', 'markSaved', 'markDeleted')).toBe('deleted');
  });

  it('remembers that the server never had a record that has ended', () => {
    expect(phaseAfter('beginAsNew', 'markDeleted')).toBe('deleted-new');
    expect(phaseAfter('beginAsNew', 'markDropped')).toBe('dropped-new');
  });

  it('does not leave deleted for a late save, or for clear', () => {
    expect(phaseAfter('markDeleted', 'markSaved', 'markDropped')).toBe('deleted');
  });

  it('keeps the keys that a record has had', () => {
    const life = new Lifecycle();
    for (const key of ['a', 'b', 'c']) life.enter(key);
    expect([life.key, life.formerKeys]).toEqual(['c', ['a', 'b']]);
  });
});
