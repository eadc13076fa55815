import { createsMembers, picksMembers } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('ng-tags-input', () => {
  const stage = useStage({
    modules: ['ngTagsInput'],
    files: ['ng-tags-input/build/ng-tags-input.js', 'ng-tags-input/build/ng-tags-input.css'],
  });
  const shown = (tab) => tab.texts('.tag-item span');

  picksMembers(stage, {
    html: (list) => `
      <tags-input ng-model="${list}" display-property="name" replace-spaces-with-dashes="false"
          add-from-autocomplete-only="true">
        <auto-complete source="books.list() | filter: { name: $query }" debounce-delay="0"></auto-complete>
      </tags-input>`,
    shown,
    async add(tab, name) {
      await tab.type('tags-input input', name);
      await tab.click('.suggestion-item', name);
    },
    async remove(tab, name) {
      const place = (await shown(tab)).indexOf(name) + 1;
      await tab.click(`.tag-item:nth-child(${place}) .remove-button`);
    },
  });

  createsMembers(stage, {
    html: (list) => `<tags-input ng-model="${list}" display-property="name"></tags-input>`,
    shown,
    create: (tab, name) => tab.type('tags-input input', `${name}\n`),
  });
});
