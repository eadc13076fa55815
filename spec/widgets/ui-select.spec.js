import { AUTHOR, createsMembers, editsField, GENRE, picksMembers } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('ui-select', () => {
  const stage = useStage({
    modules: ['ui.select', 'ngSanitize'],
    files: [
      'bootstrap/dist/css/bootstrap.css',
      'angular-sanitize/angular-sanitize.js',
      'ui-select/dist/select.js',
      'ui-select/dist/select.css',
    ],
  });

  describe('with one choice', () => {
    const shown = '.ui-select-match-text';
    const select = (attributes, repeat, label = '.name') => `
      <ui-select ${attributes}>
        <ui-select-match allow-clear="true">{{ $select.selected${label} }}</ui-select-match>
        <ui-select-choices repeat="${repeat} | filter: $select.search">{{ choice${label} }}</ui-select-choices>
      </ui-select>`;
    const pick = (text) => async (tab) => {
      await tab.click('.ui-select-toggle');
      await tab.keys('.ui-select-search', text.slice(0, 3));
      await tab.counts('.ui-select-choices-row', 1);
      await tab.click('.ui-select-choices-row', text);
    };
    const authors = 'choice in authors.list()';

    editsField(stage, {
      ...GENRE,
      html: select('ng-model="row.genre"', `choice in ['Romance', 'Horror', 'Satire']`, ''),
      shown,
      edit: pick('Horror'),
    });

    const author = { ...AUTHOR, shown, edit: pick('Bram Stoker') };
    editsField(stage, { ...author, html: select('ng-model="row.author" entity-errors', authors) });

    describe('bound to the key', () => {
      const html = select('ng-model="row.authorId" entity-errors', `choice.id as ${authors}`);
      editsField(stage, { ...author, html, places: ['a record'] });
    });

    for (const [model, repeat] of [
      ['book.author', authors],
      ['book.authorId', `choice.id as ${authors}`],
    ]) {
      it(`clears ${model} with its clear button`, async () => {
        const tab = await stage.open(select(`ng-model="${model}" entity-errors`, repeat));
        await tab.click('.ui-select-toggle .glyphicon-remove');
        await tab.shows('#status', 'edited');
        await tab.command('save');
        expect(stage.data.books[0].authorId).toBeNull();
      });
    }
  });

  describe('with several', () => {
    const select = (list, attributes = '') => `
      <ui-select multiple ng-model="${list}" ${attributes}>
        <ui-select-match><b>{{ $item.name }}</b></ui-select-match>
        <ui-select-choices repeat="choice in books.list() | filter: { name: $select.search } track by choice.name">
          {{ choice.name }}
        </ui-select-choices>
      </ui-select>`;
    const shown = (tab) => tab.texts('.ui-select-match-item b');
    async function add(tab, name) {
      await tab.click('.ui-select-search');
      await tab.keys('.ui-select-search', name);
      await tab.shows('.ui-select-choices-row', [name]);
      await tab.click('.ui-select-choices-row', name);
    }

    picksMembers(stage, {
      html: select,
      shown,
      add,
      async remove(tab, name) {
        const place = (await shown(tab)).indexOf(name) + 1;
        await tab.click(`.ui-select-match > :nth-child(${place}) .ui-select-match-close`);
      },
    });

    createsMembers(stage, {
      html: (list) => select(list, 'tagging="named" tagging-label="false"'),
      controller: ($scope) => ($scope.named = (name) => ({ name })),
      shown,
      async create(tab, name) {
        await tab.click('.ui-select-search');
        await tab.keys('.ui-select-search', `${name}\n`);
      },
    });
  });
});
