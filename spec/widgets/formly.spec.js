import { AUTHOR, editsField, NAME, picksMembers } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('angular-formly', () => {
  const stage = useStage({
    modules: ['formly'],
    files: ['api-check/dist/api-check.js', 'angular-formly/dist/formly.js'],
  });

  function controller($scope) {
    const select = (key, options, attributes = '') => ({
      key,
      templateOptions: { options },
      template: `<select ${attributes} ng-model="model[options.key]" entity-errors
        ng-options="choice.name for choice in to.options track by choice.id"></select>`,
    });
    $scope.nameFields = [{ key: 'name', template: '<input ng-model="model[options.key]" entity-errors>' }];
    $scope.authorFields = [select('author', $scope.authors.list())];
    $scope.listFields = {
      books: [select('books', $scope.books.list(), 'multiple size="5"')],
      picks: [select('picks', $scope.books.list(), 'multiple size="5"')],
    };
  }
  const form = (model, fields) => `<formly-form model="${model}" fields="${fields}"></formly-form>`;

  editsField(stage, {
    ...NAME,
    html: form('row', 'nameFields'),
    controller,
    shown: 'main input',
    edit: (tab) => tab.type('main input', 'Mine'),
  });

  editsField(stage, {
    ...AUTHOR,
    html: form('row', 'authorFields'),
    controller,
    shown: 'option:checked',
    edit: (tab) => tab.press('select', 'Home', 'ArrowDown'),
    places: ['a record', 'a draft'],
  });

  async function toggle(tab, name) {
    await tab.page.keyboard.down('Control');
    await tab.click('option', name);
    await tab.page.keyboard.up('Control');
  }
  picksMembers(stage, {
    html(list) {
      const [model, key] = list.split('.');
      return form(model, `listFields.${key}`);
    },
    controller,
    shown: (tab) => tab.texts('option:checked'),
    add: toggle,
    remove: toggle,
  });
});
