import { createPlugin, Entity, field, Model } from 'angularjs-entity-pool';
import { createApp, manager, watch, withAngularJs } from '../support/app.js';

class Login extends Model {
  static fields = { pin: field.plain({ writeOnly: true }) };
}

class User extends Entity {
  static fields = {
    password: field.plain({ writeOnly: true }),
    login: field.model(Login),
    photo: field.file(),
  };
  name = '';
  password = '';
}

function start(data = {}, settings = {}) {
  const told = [];
  const spy = createPlugin((hooks) => {
    hooks.onConfirmed((change) => told.push(change));
    hooks.handleWrites((write, send) => (told.push(write), send(write)));
  });
  const app = createApp({ users: manager({ model: User, url: '/users', plugins: [spy], ...settings }) });
  return { ...app, told, user: app.users.set({ id: 1, name: 'Ann', ...data }) };
}

const fileNamed = (name = 'me.png') => new File(['pixels'], name, { type: 'image/png' });

describe('a writeOnly field', () => {
  it('is sent whenever it is set, emptied once accepted, and seen by no plugin', () => {
    const { user, next, told } = start({ password: 'hash', login: { id: 'a' } });
    expect([user.password, user.$dirty]).toEqual(['', false]);
    for (let round = 0; round < 2; round++) {
      user.password = 'secret';
      user.login.pin = '1234';
      user.$save();
      expect(next().body).toEqual({
        id: 1,
        name: 'Ann',
        login: { id: 'a', pin: '1234' },
        password: 'secret',
      });
      next().ok(next().body);
      expect([user.password, user.login.pin, user.$dirty]).toEqual(['', undefined, false]);
    }
    user.$save();
    expect(next().body).toEqual({ id: 1, name: 'Ann', login: { id: 'a' } });
    expect(JSON.stringify(told)).not.toMatch(/secret|1234|hash/);
  });

  it('stays when the save fails, and when it is typed anew meanwhile', () => {
    const { user, next } = start();
    const draft = user.$draft().setData({ password: 'one' });
    const failed = watch(draft.$save());
    next().drop();
    expect([failed.error.code, draft.password]).toEqual(['network', 'one']);
    draft.$save();
    next();
    draft.password = 'two';
    next().respond(204);
    expect([draft.password, draft.$changes(), user.password]).toEqual(['two', { password: 'two' }, '']);
  });

  it('is left out of a create while it is empty', () => {
    const { users, next } = start();
    users.create({ name: 'Bob' });
    expect(next().body).toEqual({ name: 'Bob' });
  });
});

describe('a value that JSON cannot carry', () => {
  const values = { file: fileNamed(), map: new Map([[1, 2]]), set: new Set([1]), bytes: new Uint8Array(2) };

  for (const [kind, value] of Object.entries(values)) {
    it(`is refused over a value of the server's, as a ${kind}`, () => {
      const { user, sent } = start({ cover: {}, meta: { logo: 'a.png' }, scans: [] });
      const errorsWith = (edit) => {
        edit(user.$revert());
        const result = watch(user.$save());
        sent();
        return [result.error.code, ...Object.keys(result.error.errors), user.$dirty];
      };
      expect(errorsWith(() => (user.cover = value))).toEqual(['invalid', 'cover', true]);
      expect(errorsWith(() => (user.meta.logo = value))).toEqual(['invalid', 'meta.logo', true]);
      expect(errorsWith(() => user.scans.push(value))).toEqual(['invalid', 'scans.0', true]);
      expect(sent()).toEqual([]);
    });

    it(`is left out of a field that the server does not have, as a ${kind}`, () => {
      const { user, next } = start({ meta: { a: 1 } });
      Object.assign(user, { picked: value, several: [value] });
      user.meta.picked = value;
      user.$save();
      expect(next().body).toEqual({ id: 1, name: 'Ann', meta: { a: 1 } });
      next().ok({ id: 1, name: 'Ann', meta: { a: 2 } });
      expect([user.picked === value, user.meta.picked === value, user.$dirty]).toEqual([true, true, false]);
    });
  }

  it('is not lost to the load that shows that the server has the field', () => {
    const { users, next } = start();
    const user = users.set({ id: 2 }, { partial: true });
    user.cover = values.file;
    const saved = watch(user.$save());
    next('GET /users/2').ok({ id: 2, cover: 'old.png' });
    expect([saved.error.code, user.cover]).toEqual(['invalid', values.file]);
  });
});

describe('a file field', () => {
  const partsOf = (request) => [...request.body].map(([name, value]) => [name, value.name ?? value]);
  const typeOf = ({ headers }) => Object.entries(headers).find(([name]) => /^content-type$/i.test(name));

  it("holds the server's value until a file is assigned, and then saves as a form", () => {
    const { user, next, told } = start({ photo: 'old.png', note: null, rooms: [{ no: 7 }], tags: [] });
    user.photo = fileNamed();
    expect([user.$dirty, user.$changes().photo === user.photo, user.$progress]).toEqual([true, true, 0]);
    user.$save();
    const request = next('PUT /users/1');
    expect(partsOf(request)).toEqual([
      ['id', '1'],
      ['name', 'Ann'],
      ['photo', 'me.png'],
      ['note', ''],
      ['rooms[0][no]', '7'],
      ['tags', ''],
    ]);
    expect(typeOf(request)?.[1]).toBeUndefined();

    request.ok({ id: 1, photo: 'new.png' });
    expect([user.photo, user.$dirty, user.$progress]).toEqual(['new.png', false, 1]);
    expect(told.filter((each) => each.changes)).toEqual([]);
    user.$save();
    expect(next().body.photo).toBe('new.png');
  });

  it('loads the record where the reply does not say what has become of the file', () => {
    const { user, next } = start({ photo: 'old.png' });
    user.setData({ photo: fileNamed() }).$save();
    next().respond(204);
    user.setData({ name: 'Anna' }).$save();
    next('GET /users/1').ok({ id: 1, name: 'Ann', photo: 'new.png' });
    next('GET /users/1').ok({ id: 1, name: 'Ann', photo: 'new.png' });
    expect(next().body).toEqual({ id: 1, name: 'Anna', photo: 'new.png' });
  });

  it('keeps the file and the edits past the limit of the server, and a file that is picked meanwhile', () => {
    const { user, next } = start({ photo: null }, { patch: true });
    const [first, second] = [fileNamed(), fileNamed()];
    const failed = watch(user.setData({ name: 'Anna', photo: first }).$save());
    next().respond(413, '<h1>Too large</h1>');
    expect(failed.error.message).toContain('larger than the server allows');
    expect([user.photo === first, user.name, user.$progress]).toEqual([true, 'Anna', 0]);

    user.$save();
    next();
    user.photo = second;
    next().ok({ id: 1, name: 'Anna', photo: 'first.png' });
    expect([user.photo === second, Object.keys(user.$changes())]).toEqual([true, ['photo']]);
  });

  it("keeps a file's name as text", async () => {
    const { users, next } = start();
    users.create({ photo: fileNamed('a"; name="role\r\nX: 1.png') });
    const text = await new Response(next().body).text();
    expect(text).toContain('name="photo"; filename="a%22; name=%22role%0D%0AX: 1.png"');
  });

  withAngularJs.it('survives angular.copy, a deep watch and a template that reads $changes', () => {
    const { user, render, next, logged } = start({ photo: null });
    const { scope } = render('<i ng-repeat="(name, value) in user.$changes()"></i>', { user });
    scope.$watch('user', () => {}, true);
    user.photo = fileNamed();
    scope.$digest();
    angular.copy(user).$save();
    expect(partsOf(next())).toContain(['photo', 'me.png']);
    expect(logged).toEqual([]);
  });
});

describe('news of a file field during its upload', () => {
  function upload() {
    const app = start({ photo: null });
    app.user.photo = fileNamed();
    watch(app.user.$save());
    const request = app.next();
    app.users.push({ type: 'set', data: { id: 1, photo: '/photos/1' } });
    return { ...app, request };
  }

  it('is no conflict, as it may be the echo', () => {
    const { user, request } = upload();
    expect(user.$conflicts).toEqual({});
    request.ok({ id: 1, name: 'Ann', photo: '/photos/1' });
    expect([user.$conflicts, user.photo, user.$dirty]).toEqual([{}, '/photos/1', false]);
  });

  it('is one once the upload has failed', () => {
    const { user, request } = upload();
    request.respond(500);
    expect(Object.keys(user.$conflicts)).toEqual(['photo']);
  });
});
