import { ServerCopy } from '../../lib/record/server-copy.ts';

const at = (stamp) => ({ stamp, time: stamp });
const whole = (stamp) => ({ moment: at(stamp), completeness: 'whole', exact: true });
const part = (stamp) => ({ moment: at(stamp), completeness: 'partial', exact: false });

function copyOf(record, standing = whole(10), more = {}) {
  const copy = new ServerCopy(Object.freeze(record));
  copy.begin({ record, ...more }, standing);
  return copy;
}

const patchOf = (copy, changes, sentAt) => ({ type: 'patch', base: copy.baseline, changes, sentAt });

describe('ServerCopy', () => {
  it('keeps the newer value of each field, and lets older data fill gaps', () => {
    const copy = copyOf({ name: 'new' }, part(20));
    copy.receive({ record: { name: 'old', year: 1815 } }, whole(10));
    expect([copy.baseline, copy.wholeStamp, copy.stampOf('name')]).toEqual([
      { name: 'new', year: 1815 },
      10,
      20,
    ]);
  });

  it('keeps the very same baseline where data brings no news', () => {
    const copy = copyOf({ size: { width: 1 } });
    const { baseline } = copy;
    copy.receive({ record: { size: { width: 1 } } }, whole(20));
    copy.receive({ record: { size: {} } }, part(30));
    expect(copy.baseline).toBe(baseline);
  });

  it('goes by versions before stamps', () => {
    const copy = copyOf({ rev: 2, name: 'second' });
    copy.receive({ record: { rev: 1, name: 'first' }, version: 'rev' }, whole(20));
    expect(copy.baseline.name).toBe('second');
    copy.receive({ record: { rev: 3, name: 'third' }, version: 'rev' }, whole(5));
    expect(copy.baseline.name).toBe('third');
  });

  it('lags from a part with a later version until it is whole again', () => {
    const copy = copyOf({ rev: 1, price: 5 });
    copy.accept(patchOf(copy, { name: 'a' }, 11), { record: { rev: 3 }, version: 'rev' }, at(12));
    expect(copy.lagging).toBe(true);
    copy.receive({ record: { rev: 3, name: 'a', price: 99 }, version: 'rev' }, whole(13));
    expect([copy.lagging, copy.baseline.price]).toEqual([false, 99]);
  });

  it('lets no older data that lags undo a field, whatever its version', () => {
    const stored = { ...whole(0), completeness: 'lagging' };
    for (const standing of [whole(10), part(10)]) {
      const copy = copyOf({ rev: 2, price: 99 }, standing);
      copy.receive({ record: { rev: 3, price: 5 }, version: 'rev' }, stored);
      expect(copy.baseline).toEqual({ rev: 2, price: 99 });
    }
  });

  it('has an ETag only while that is of exactly its baseline', () => {
    const copy = copyOf({ name: 'a' }, whole(10), { etag: '"1"' });
    expect(copy.etag).toBe('"1"');
    copy.receive({ record: { name: 'b' } }, part(30));
    copy.receive({ record: { name: 'a' }, etag: '"1"' }, whole(20));
    expect(copy.etag).toBeUndefined();
  });

  it('is uncertain where news has crossed a save and disagrees with it', () => {
    const [quiet, crossed] = [copyOf({ name: 'a' }), copyOf({ name: 'a' })];
    const save = patchOf(quiet, { name: 'ours' }, 11);
    crossed.receive({ record: { name: 'theirs' } }, part(12));
    expect([quiet, crossed].map((copy) => copy.accept(save, { record: {} }, at(13)))).toEqual([false, true]);
    expect([quiet.baseline.name, crossed.baseline.name]).toEqual(['ours', 'theirs']);
  });

  it('removes a field that the same request gave before, and no other', () => {
    const copy = copyOf({ name: 'a', lentTo: 'Ann' }, whole(10), { request: 'get' });
    copy.receive({ record: { viewers: 3 } }, part(11));
    copy.receive({ record: { name: 'a' }, request: 'get' }, whole(12));
    expect([copy.baseline, copy.hasRemoved('lentTo')]).toEqual([{ name: 'a', viewers: 3 }, true]);
  });
});
