import { Entity, SingletonManager } from 'angularjs-entity-pool';
import { createApp, watch } from '../support/app.js';

class Settings extends Entity {
  theme = 'light';
}

class SettingsManager extends SingletonManager {
  model = Settings;
  url = '/settings';
}

const kinds = {
  'a class': SettingsManager,
  extend: SingletonManager.extend({ model: Settings, url: '/settings' }),
};

for (const [kind, type] of Object.entries(kinds)) {
  describe(`a SingletonManager made with ${kind}`, () => {
    it('has one object and one request, and saves to its url', () => {
      const { settings, next, sent } = createApp(
        { settings: type },
        { defaults: { baseUrl: '/api', batch: true } },
      );
      const [shown, got] = [settings.one(), watch(settings.get())];
      expect([settings.peek(), shown.$loaded, shown.$new]).toEqual([undefined, false, false]);
      next().ok({ data: { theme: 'dark', size: 10 } });
      expect([got.value === shown, settings.peek() === shown, shown.theme]).toEqual([true, true, 'dark']);

      const saved = watch(shown.$draft().setData({ size: 20 }).$save());
      expect(next().body).toEqual({ theme: 'dark', size: 20 });
      next().ok({ success: true, message: 'Saved' });
      expect([saved.value === shown, shown.toJSON()]).toEqual([true, { theme: 'dark', size: 20 }]);
      expect(sent()).toEqual(['GET /api/settings', 'PUT /api/settings']);
    });
  });
}

describe('a SingletonManager', () => {
  it('keeps edits through a reload, and loads the record before a PUT', () => {
    const { settings, next } = createApp({ settings: SettingsManager });
    const record = settings.set({ size: 1 }, { partial: true }).setData({ theme: 'dark' });
    record.$save();
    next('GET /settings').ok({ theme: 'light', size: 2, mail: true });
    expect(next().body).toEqual({ theme: 'dark', size: 2, mail: true });
  });

  it('takes an empty record, but neither a page nor a report of failure', () => {
    const { settings, next } = createApp({ settings: SettingsManager });
    const page = watch(settings.get());
    next().ok('<html>');
    const empty = watch(settings.get());
    next().ok({});
    const saved = watch(empty.value.setData({ theme: 'dark', message: 'Welcome' }).$save());
    next().ok({ success: false, message: 'No.' });
    expect([page.error.code, saved.error.code, empty.value.$dirty]).toEqual(['bad-reply', 'invalid', true]);
  });

  it('has its overrides called by $save and $delete, and is cleared with the app', () => {
    const calls = [];
    class Audited extends SettingsManager {
      save(...args) {
        calls.push('save');
        return super.save(...args);
      }
    }
    const { settings, entityPool, next } = createApp({ settings: Audited });
    settings.on('change', () => calls.push('change'));
    const record = settings.set({ theme: 'dark' });
    record.$save();
    next('PUT /settings').respond(204);
    record.$delete();
    next('DELETE /settings').respond(204);
    settings.get();
    next('GET /settings').ok({ theme: 'light' });
    expect([calls, record.$deleted, settings.peek().theme]).toEqual([['save', 'change'], true, 'light']);
    entityPool.clear();
    expect(settings.peek()).toBeUndefined();
  });

  it('names its own class when it is set up wrongly', () => {
    class Nested extends SettingsManager {
      url = '/users/:userId/settings';
    }
    const { settings } = createApp({ settings: Nested });
    expect(() => settings.one()).toThrowError(/^\w*Nested\w*\.url is .* no :params/);
  });
});
