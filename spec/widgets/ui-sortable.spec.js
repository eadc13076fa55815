import { movesRows } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('ui-sortable', () => {
  const stage = useStage({
    modules: ['ui.sortable'],
    before: ['jquery/dist/jquery.js', 'jquery-ui-dist/jquery-ui.js'],
    files: ['angular-ui-sortable/dist/sortable.js'],
  });

  movesRows(stage, {
    html: (list, moved) => `
      <style>li { height: 40px }</style>
      <ul ui-sortable="{ connectWith: 'ul', tolerance: 'pointer' }" ng-model="${list}" ui-sortable-stop="${moved}">
        <li ng-repeat="row in ${list}">{{ row.name }}</li>
      </ul>`,
    rows: { selector: 'li[ng-repeat]', placeholder: '.ui-sortable-placeholder' },
  });
});
