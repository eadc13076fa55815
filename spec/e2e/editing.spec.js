import { MOBY, PRIDE, titleOf, useShop } from './support/shop.js';
import { until } from './support/until.js';

const NAME = '#editor [name=name]';
const errorBeside = (name) => `#editor label:has([name=${name}]) + field-errors .field-error`;

describe('The editor', () => {
  const shop = useShop();
  const stored = () => shop.server.get(`/api/books/${MOBY}`);

  async function openEditor(options) {
    const tab = await shop.open(`/books/${MOBY}`, options);
    await tab.shows('#requests .ok', ['200', '200', '200', '200']);
    return tab;
  }

  it('keeps live edits across routes until they are discarded', async () => {
    const tab = await openEditor();
    await tab.type(NAME, 'The Whale');
    await tab.click(titleOf(PRIDE));
    await tab.shows(NAME, 'Pride and Prejudice');
    await tab.click(titleOf(MOBY));
    await tab.shows(NAME, 'The Whale');

    await tab.click('#discard');
    await tab.shows(titleOf(MOBY), 'Moby-Dick');
    expect(shop.relay.writes).toEqual([]);
  });

  it('shows a draft to nobody until the server has accepted it', async () => {
    const tab = await openEditor();
    await tab.click('[name=mode][value=draft]');
    await tab.type(NAME, 'The Whale');
    await tab.type('[name=stock0]', '42');
    await tab.shows('#status', 'Unsaved changes');
    await tab.shows(titleOf(MOBY), 'Moby-Dick');

    shop.confirms = false;
    const asked = new Promise((resolve) => tab.page.once('dialog', resolve));
    await tab.click(titleOf(PRIDE));
    await asked;
    await tab.shows(NAME, 'The Whale');

    await tab.save();
    await tab.shows(titleOf(MOBY), 'The Whale');
    await tab.shows('#status', 'Saved');
    expect((await stored()).stores[0]).toEqual({ name: 'High Street', quantity: 42 });
  });

  it('keeps what is typed during a save', async () => {
    const tab = await openEditor();
    const release = shop.relay.hold(`PATCH /api/books/${MOBY}`);
    await tab.type(NAME, 'The');
    await tab.save();
    await until(async () => (await stored()).name, 'The');
    await tab.type(NAME, 'The Whale');
    release();
    await tab.shows('#status', 'Unsaved changes');
    await tab.shows(NAME, 'The Whale');
    await tab.counts('.conflict', 0);
  });

  it('shows a duplicate ISBN beside its field, keeps the text, and clears the error on an edit', async () => {
    const { isbn } = await shop.server.get(`/api/books/${PRIDE}`);
    const tab = await openEditor();
    await tab.type('[name=isbn]', isbn);
    await tab.save();
    await tab.shows(errorBeside('isbn'), '“Pride and Prejudice” already has this ISBN.');
    await tab.shows('[name=isbn]', isbn);

    await tab.type('[name=isbn]', '9795000000999');
    await tab.counts('#editor :is(.field-error, .error)', 0);
    await tab.save();
    await tab.shows('#status', 'Saved');
    expect((await stored()).isbn).toBe('9795000000999');
  });

  it('sends nothing that breaks the rules of the book or of its stores', async () => {
    const tab = await shop.open('/books/new');
    await tab.type('[name=stock1]', '-1');
    await tab.save();
    await tab.shows(errorBeside('name'), 'Give the book a title.');
    await tab.shows(errorBeside('author'), 'Choose an author.');
    await tab.shows(errorBeside('stock1'), 'Use a whole number.');
    expect(shop.relay.writes).toEqual([]);
  });

  for (const [side, kept] of [
    ['mine', 'My Whale'],
    ['theirs', 'Their Whale'],
  ]) {
    it(`lets you keep ${side} when two windows change one field`, async () => {
      const [me, them] = [await openEditor(), await openEditor({ visitor: 'second' })];
      await me.type(NAME, 'My Whale');
      await me.type('[name=year]', '1852');
      await them.type(NAME, 'Their Whale');
      await them.save();

      await me.shows('.conflict button', ['Yours My Whale', 'Theirs Their Whale']);
      await me.save();
      await me.shows('#save-error', 'Someone else changed this too.');
      expect(shop.relay.writes.length).toBe(1);

      await me.click(`.conflict .${side}`);
      await me.save();
      await them.shows('[name=year]', '1852');
      for (const tab of [me, them]) await tab.shows(NAME, kept);
      expect(await stored()).toEqual(jasmine.objectContaining({ name: kept, year: 1852, version: 3 }));
    });
  }

  it('finds the conflict of a draft through If-Match when no event told of it', async () => {
    shop.relay.blocks = (line) => line === 'GET /api/events';
    const tab = await openEditor();
    await tab.click('[name=mode][value=draft]');
    await tab.type(NAME, 'My Whale');
    await shop.server.send('PATCH', `/api/books/${MOBY}`, { name: 'Their Whale' });
    await tab.save();
    await tab.shows('.conflict button', ['Yours My Whale', 'Theirs Their Whale']);
    await tab.shows('#requests .bad', '412');

    await tab.click('.conflict .mine');
    await tab.save();
    await tab.shows(titleOf(MOBY), 'My Whale');
    expect((await stored()).name).toBe('My Whale');
  });
});
