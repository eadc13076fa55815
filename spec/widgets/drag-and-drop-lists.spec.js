import { movesRows } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('angular-drag-and-drop-lists', () => {
  const stage = useStage({
    modules: ['dndLists'],
    files: ['angular-drag-and-drop-lists/angular-drag-and-drop-lists.js'],
    needsScreen: true,
  });

  movesRows(stage, {
    html: (list, moved) => `
      <style>li { height: 40px }</style>
      <ul dnd-list="${list}">
        <li ng-repeat="row in ${list}" dnd-draggable="row" dnd-effect-allowed="move"
            dnd-moved="${list}.splice($index, 1); ${moved}">{{ row.name }}</li>
      </ul>`,
    rows: { selector: '[dnd-draggable]', placeholder: '.dndPlaceholder' },
  });
});
