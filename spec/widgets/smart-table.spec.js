import { editsRows } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('smart-table', () => {
  const stage = useStage({ modules: ['smart-table'], files: ['angular-smart-table/dist/smart-table.js'] });
  const table = (list, cells, row = '') => `
    <table st-table="shown" st-safe-src="${list}">
      <thead><tr><th st-sort="name">Name</th><th><input type="search" st-search="name" st-delay="1"></th></tr></thead>
      <tbody><tr ng-repeat="row in shown" ${row}>${cells}</tr></tbody>
    </table>`;

  editsRows(stage, {
    html: (list) =>
      `<div ng-init="follow(${list})">${table('source.rows', '<td><input ng-model="row.name"></td>')}</div>`,
    // The manual's recipe. smart-table looks only at its source's identity, length and first row.
    controller: ($scope) => {
      $scope.source = {};
      $scope.follow = (list) =>
        $scope.$watchCollection(
          () => list,
          () => ($scope.source.rows = list.slice()),
        );
    },
    shown: 'td input',
    async rename(tab, from, to) {
      const place = (await tab.texts('td input')).indexOf(from) + 1;
      await tab.type(`tbody tr:nth-child(${place}) input`, to);
    },
  });

  it('sorts and searches a relation without editing it', async () => {
    stage.data.shelves[0].bookIds = [3, 1, 2];
    const tab = await stage.open(table('shelf.books', '<td>{{ row.name }}</td>'));
    await tab.click('th', 'Name');
    await tab.shows('td', ['Emma', 'Persuasion', 'Sanditon']);
    await tab.type('[type=search]', 'on');
    await tab.shows('td', ['Persuasion', 'Sanditon']);
    await tab.shows('#status', 'clean');
  });

  it('selects a row without editing it, where isSelected is a local field', async () => {
    const tab = await stage.open(table('inPrint', '<td>{{ row.name }}</td>', 'st-select-row="row"'));
    await tab.click('td', 'Persuasion');
    await tab.shows('.st-selected', ['Persuasion']);
    await tab.shows('#status', 'clean');
  });
});
