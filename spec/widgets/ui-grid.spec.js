import { editsRows } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('ui-grid', () => {
  const stage = useStage({
    modules: ['ui.grid', 'ui.grid.edit'],
    files: ['angular-ui-grid/ui-grid.js', 'angular-ui-grid/ui-grid.css'],
  });
  const CELL = '.ui-grid-cell .ui-grid-cell-contents';

  editsRows(stage, {
    html: (list) =>
      `<div ng-init="grid = { data: ${list}, columnDefs: [{ field: 'name' }] }"><div ui-grid="grid" ui-grid-edit></div></div>`,
    shown: CELL,
    async rename(tab, from, to) {
      await tab.click(CELL, from, { count: 2 });
      await tab.type('.ui-grid-cell input', `${to}\n`);
    },
  });

  it('edits a relation in a dropdown, and sorts by the related record', async () => {
    const tab = await stage.open('<div ui-grid="grid" ui-grid-edit></div>', ($scope) => {
      const author = {
        field: 'author.name',
        editModelField: 'authorId',
        editableCellTemplate: 'ui-grid/dropdownEditor',
        editDropdownOptionsArray: $scope.authors.list(),
        editDropdownValueLabel: 'name',
      };
      $scope.grid = { data: $scope.inPrint, columnDefs: [author] };
    });
    await tab.click(CELL, 'Jane Austen', { count: 2 });
    await tab.press('.ui-grid-cell select', 'm', 'Enter');
    await tab.shows(CELL, ['Mary Shelley', 'Jane Austen', 'Jane Austen']);
    await tab.click('.ui-grid-header-cell-label');
    await tab.shows(CELL, ['Jane Austen', 'Jane Austen', 'Mary Shelley']);
    const expected = { ...stage.data.books[0], authorId: 3 };
    await tab.command('save');
    expect(stage.data.books[0]).toEqual(expected);
  });
});
