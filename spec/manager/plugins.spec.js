import { createPlugin, poll } from 'angularjs-entity-pool';
import { createApp, manager } from '../support/app.js';

describe('createPlugin', () => {
  it('is set up once for each manager, with the hooks of that manager', () => {
    const urls = [];
    const plugins = [createPlugin((hooks) => urls.push(hooks.url))];
    const managers = { books: manager(), authors: manager({ url: '/authors' }) };
    const { books, authors } = createApp(managers, { defaults: { plugins } });
    for (const each of [books, authors, books]) each.peekAll();
    expect(urls).toEqual(['/books', '/authors']);
  });

  it('refuses what is no function', () => {
    expect(() => createPlugin({})).toThrowError(/createPlugin takes a function/);
  });

  for (const plugin of [poll, null, {}]) {
    it(`is named as the cure when plugins holds ${plugin?.name ?? JSON.stringify(plugin)}`, () => {
      const { books } = createApp();
      books.plugins = [plugin];
      expect(() => books.list()).toThrowError(/plugins\[0\] is .* createPlugin/);
      // The manager would otherwise try to start again, once this spec has ended.
      books.plugins = [];
    });
  }
});
