import { AUTHOR, createsMembers, editsField, GENRE, picksMembers } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('AngularJS Material', () => {
  const stage = useStage({
    modules: ['ngMaterial'],
    files: [
      ...['animate', 'aria', 'messages'].map((name) => `angular-${name}/angular-${name}.js`),
      'angular-material/angular-material.js',
      'angular-material/angular-material.css',
    ],
  });
  const OPTION = '.md-active.md-clickable md-option';
  const SUGGESTION = '.md-autocomplete-suggestion';

  describe('md-select', () => {
    const select = (attributes, choices, label = 'choice.name') => `
      <md-select ${attributes} aria-label="Choice">
        <md-option ng-repeat="choice in ${choices}" ng-value="choice">{{ ${label} }}</md-option>
      </md-select>`;
    const shown = 'md-select-value > span:first-child';
    const pick = (text) => async (tab) => {
      await tab.click('md-select');
      await tab.click(OPTION, text);
    };

    editsField(stage, {
      ...GENRE,
      html: select('ng-model="row.genre"', `['Romance', 'Horror', 'Satire']`, 'choice'),
      shown,
      edit: pick('Horror'),
    });
    editsField(stage, {
      ...AUTHOR,
      html: select('ng-model="row.author"', 'authors.list()'),
      shown,
      edit: pick('Bram Stoker'),
    });

    async function toggle(tab, name) {
      await pick(name)(tab);
      await tab.page.keyboard.press('Escape');
    }
    picksMembers(stage, {
      html: (list) =>
        select(`multiple ng-model="${list}" ng-model-options="{ trackBy: '$value.id' }"`, 'books.list()'),
      shown: async (tab) => (await tab.texts(shown))[0].split(', '),
      add: toggle,
      remove: toggle,
    });
  });

  describe('md-autocomplete', () => {
    editsField(stage, {
      ...AUTHOR,
      html: `
        <md-autocomplete md-selected-item="row.author" md-search-text="text" md-item-text="author.name"
            md-items="author in authors.list() | filter: text" placeholder="Author">
          {{ author.name }}
        </md-autocomplete>`,
      shown: 'md-autocomplete input',
      async edit(tab) {
        await tab.type('md-autocomplete input', 'Bra');
        await tab.shows('md-autocomplete input', 'Bra');
        await tab.click(SUGGESTION, 'Bram Stoker');
      },
    });
  });

  describe('md-chips', () => {
    const shown = (tab) => tab.texts('md-chip b');
    const CHIP = '<md-chip-template><b>{{ $chip.name }}</b></md-chip-template>';

    picksMembers(stage, {
      html: (list) => `
        <md-chips ng-model="${list}" md-require-match="true" input-aria-label="Books">
          <md-autocomplete md-search-text="text" md-item-text="choice.name" placeholder="Book"
              md-items="choice in books.list() | filter: { name: text }">
            {{ choice.name }}
          </md-autocomplete>
          ${CHIP}
        </md-chips>`,
      shown,
      async add(tab, name) {
        await tab.type('md-chips input', name);
        await tab.click(SUGGESTION, name);
      },
      async remove(tab, name) {
        const place = (await shown(tab)).indexOf(name) + 1;
        await tab.click(`md-chip:nth-of-type(${place}) .md-chip-remove`);
      },
    });

    createsMembers(stage, {
      html: (list) =>
        `<md-chips ng-model="${list}" md-transform-chip="{ name: $chip }" input-aria-label="Books">${CHIP}</md-chips>`,
      shown,
      create: (tab, name) => tab.type('md-chips input', `${name}\n`),
    });
  });
});
