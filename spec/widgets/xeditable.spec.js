import { AUTHOR, editsField, editsRows, NAME } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('xeditable', () => {
  const stage = useStage({
    modules: ['xeditable'],
    files: ['angular-xeditable/dist/js/xeditable.js', 'angular-xeditable/dist/css/xeditable.css'],
  });
  const text = (model) => `<a href editable-text="${model}">{{ ${model} }}</a>`;
  async function retype(tab, from, to) {
    await tab.click('main a', from);
    await tab.type('.editable-input', `${to}\n`);
  }

  editsField(stage, {
    ...NAME,
    html: text('row.name'),
    shown: 'main a',
    edit: (tab) => retype(tab, '', 'Mine'),
    places: ['a record', 'a draft', 'a related record'],
  });

  editsField(stage, {
    html: text('row.price'),
    shown: 'main a',
    edit: (tab) => retype(tab, '', '13'),
    field: 'price',
    first: [12, '12'],
    mine: [13, '13'],
    theirs: [14, '14'],
    places: ['a record'],
  });

  editsField(stage, {
    ...AUTHOR,
    html: `
      <a href editable-select="row.author" e-ng-options="author.name for author in authors.list() track by author.id">
        {{ row.author.name }}
      </a>`,
    shown: 'main a',
    async edit(tab) {
      await tab.click('main a');
      await tab.press('.editable-input', 'b');
      await tab.click('.editable-buttons [type=submit]');
    },
  });

  editsRows(stage, {
    html: (list) => `<p ng-repeat="row in ${list}">${text('row.name')}</p>`,
    shown: 'main a',
    rename: retype,
  });

  it('picks the members of a list, and leaves them alone when it is cancelled', async () => {
    const tab = await stage.open(`
      <a href editable-select="shelf.books" e-multiple e-size="5"
          e-ng-options="choice.name for choice in books.list() track by choice.id">{{ shelf.bookIds }}</a>`);
    for (const [button, expected] of [
      ['[type=button]', '[1,2,3]'],
      ['[type=submit]', '[4]'],
    ]) {
      await tab.click('main a');
      await tab.click('option', 'Dracula');
      await tab.click(`.editable-buttons ${button}`);
      await tab.shows('main a', expected);
    }
    await tab.command('save');
    expect(stage.data.shelves[0].bookIds).toEqual([4]);
  });
});
