import { AUTHOR, editsField, GENRE } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('UI Bootstrap', () => {
  const stage = useStage({
    modules: ['ui.bootstrap'],
    files: ['bootstrap/dist/css/bootstrap.css', 'angular-ui-bootstrap/dist/ui-bootstrap-tpls.js'],
  });

  describe('typeahead', () => {
    const AUTHORS = 'author as author.name for author in authors.list() | filter: $viewValue';
    const input = (attributes, choices = AUTHORS) => `<input ${attributes} uib-typeahead="${choices}">`;
    const pick = (text) => async (tab) => {
      await tab.type('input', text.slice(0, 3));
      await tab.shows('input', text.slice(0, 3));
      await tab.shows('.uib-typeahead-match', [text]);
      await tab.click('.uib-typeahead-match', text);
    };

    editsField(stage, {
      ...GENRE,
      html: input('ng-model="row.genre"', `genre for genre in ['Horror', 'Satire'] | filter: $viewValue`),
      shown: 'input',
      edit: pick('Horror'),
    });

    const author = { ...AUTHOR, shown: 'input', edit: pick('Bram Stoker') };
    editsField(stage, { ...author, html: input('ng-model="row.author"') });

    describe('that takes no other text', () => {
      const html = input('ng-model="row.author" typeahead-editable="false"');
      editsField(stage, { ...author, html, places: ['a record'] });
    });

    for (const attributes of ['ng-model="book.author"', 'ng-model="book.authorId"']) {
      it(`keeps text that is no choice, and does not send it, with ${attributes}`, async () => {
        const tab = await stage.open(`${input(attributes)} <input id="name" ng-model="book.name">`);
        await tab.type('#name', 'Mine');
        await tab.type('input', 'Bo');
        await tab.click('#save');
        await tab.shows('#status', 'edited');
        await tab.shows('input', 'Bo');
        expect(stage.data.books[0]).toEqual(jasmine.objectContaining({ name: 'Mine', authorId: 1 }));
      });
    }

    it('keeps digits as they are typed, with entity-errors', async () => {
      const tab = await stage.open(input('ng-model="book.author" entity-errors'));
      await tab.type('input', '2 B');
      await tab.shows('input', '2 B');
    });

    it('clears the relation when its text is deleted', async () => {
      const tab = await stage.open(input('ng-model="book.author"'));
      await tab.type('input', '');
      await tab.command('save');
      expect(stage.data.books[0].authorId).toBeNull();
    });
  });

  describe('datepicker', () => {
    editsField(stage, {
      html: '<input uib-datepicker-popup="d MMM yyyy" ng-model="row.publishedOn" is-open="open" ng-click="open = true">',
      shown: 'input',
      async edit(tab) {
        await tab.click('input');
        await tab.click('.uib-day button', '15');
      },
      field: 'publishedOn',
      first: ['1815-12-23', '23 Dec 1815'],
      mine: ['1815-12-15', '15 Dec 1815'],
      theirs: ['1815-12-01', '1 Dec 1815'],
    });
  });
});
