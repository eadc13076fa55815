import { Entity, field, offline } from 'angularjs-entity-pool';
import { manager } from '../support/app.js';
import { useOfflineTabs } from '../support/offline-tabs.js';

class Member extends Entity {
  static fields = { pin: field.plain({ writeOnly: true }), photo: field.file() };
}

describe('offline never keeps', () => {
  const browser = useOfflineTabs();
  const { until, request, ended, stored, whileDown } = browser;
  let tab, member;

  const storedData = async () => (await stored('records')).map(({ data }) => data);

  beforeEach(async () => {
    const plugins = [offline({ user: 'reader', database: browser.name })];
    tab = browser.open({ members: manager({ model: Member, url: '/members', plugins }) });
    member = tab.members.one(1);
    tab.next().ok({ id: 1, name: 'Ann', room: 5 });
    await until(async () => (await indexedDB.databases()).some(({ name }) => name === browser.name));
    await until(async () => (await storedData()).length);
  });

  it('a password that the server has taken and not shown', async () => {
    const call = ended(tab.members.create({ name: 'Bo', password: 'secret' }));
    (await request('POST /members')).respond(201, { id: 2, name: 'Bo' });
    await call;
    await until(async () => (await storedData()).length === 2);
    const everything = await Promise.all(['records', 'lists', 'outbox', 'ids'].map(stored));
    expect(JSON.stringify(everything)).not.toContain('secret');
  });

  it('a field that a reload has found gone', async () => {
    member.$reload();
    tab.next().ok({ id: 1, name: 'Anne' });
    await until(async () => (await storedData())[0].name === 'Anne');
    expect(await storedData()).toEqual([{ id: 1, name: 'Anne' }]);
  });

  const saves = {
    'a writeOnly value': () => member.setData({ pin: '1234' }).$save(),
    'a file': () => Object.assign(member, { photo: new File(['x'], 'photo.png') }).$save(),
    params: () => member.setData({ room: 6 }).$save({ params: { force: true } }),
    'a batch': () => tab.members.saveAll([member.setData({ room: 6 })], { path: 'batch' }),
  };
  for (const [what, save] of Object.entries(saves)) {
    it(`a write with ${what}`, async () => {
      const put = spyOn(IDBObjectStore.prototype, 'put').and.callThrough();
      const { error } = await whileDown(tab, save());
      const stores = put.calls.all().map(({ object }) => object.name);
      expect([error.code, member.$dirty, stores.includes('outbox')]).toEqual(['network', true, false]);
    });
  }
});
