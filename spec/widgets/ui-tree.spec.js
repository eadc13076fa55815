import { movesRows } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('ui-tree', () => {
  const stage = useStage({
    modules: ['ui.tree'],
    files: ['angular-ui-tree/dist/angular-ui-tree.js', 'angular-ui-tree/dist/angular-ui-tree.css'],
  });
  const rows = { selector: '[ui-tree] [ui-tree-handle]', placeholder: '.angular-ui-tree-placeholder' };
  const STYLE = '<style>[ui-tree-handle] { height: 40px }</style>';

  movesRows(stage, {
    html: (list, moved) => `${STYLE}
      <div ui-tree="${moved && 'callbacks'}">
        <ol ui-tree-nodes ng-model="${list}">
          <li ng-repeat="row in ${list}" ui-tree-node><div ui-tree-handle>{{ row.name }}</div></li>
        </ol>
      </div>`,
    // ui-tree calls `dropped` first, and moves the row in a timeout.
    controller: ($scope, $timeout) => {
      $scope.callbacks = {
        dropped: ({ dest }) => $timeout(() => $scope.renumber(dest.nodesScope.$modelValue)),
      };
    },
    rows,
  });

  it('gives a node another parent, in a tree of inverse lists', async () => {
    stage.data.series.push({ id: 4, name: 'Vampires', parentId: 2 });
    const tab = await stage.open(`${STYLE}
      <script type="text/ng-template" id="node">
        <div ui-tree-handle>{{ node.name }} in {{ node.parent.name }}</div>
        <ol ui-tree-nodes ng-model="node.children">
          <li ng-repeat="node in node.children" ui-tree-node ng-include="'node'"></li>
        </ol>
      </script>
      <div ui-tree>
        <ol ui-tree-nodes ng-model="series.parent.children">
          <li ng-repeat="node in series.parent.children" ui-tree-node ng-include="'node'"></li>
        </ol>
      </div>`);
    const moved = ['Vampires in Novels', 'Regency in Novels', 'Gothic in Novels'];

    await tab.drag(rows, 'Vampires', 'Regency');
    await tab.shows(rows.selector, moved);
    await tab.command('revert');
    await tab.shows(rows.selector, ['Regency in Novels', 'Gothic in Novels', 'Vampires in Gothic']);

    await tab.drag(rows, 'Vampires', 'Regency');
    await tab.shows(rows.selector, moved);
    await tab.command('save');
    expect(stage.data.series.map(({ parentId }) => parentId)).toEqual([3, 3, null, 3]);
  });
});
