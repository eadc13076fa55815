import { Entity, field } from 'angularjs-entity-pool';
import { createApp, manager, watch } from '../support/app.js';

class User extends Entity {
  id = 0;
}

class Post extends Entity {
  static fields = { author: field.one('users') };
}

const ann = { id: 5, login: 'ann' };

const start = (settings) =>
  createApp({
    users: manager({ model: User, url: '/users', urlKey: 'login', ...settings }),
    posts: manager({ model: Post, url: '/posts' }),
  });

describe('a manager with a urlKey', () => {
  for (const url of ['/users', '/users/:login']) {
    it(`takes it for the URLs below ${url}, and the key for the pool and relations`, () => {
      const { users, posts, next, sent } = start({ url, batch: true });
      const [shown, got] = [users.one('ann'), watch(users.get('ann'))];
      next().ok(ann);
      const post = posts.set({ id: 1, authorId: 5 });
      expect([got.value, users.peek(5), post.author, users.one('ann')].every((user) => user === shown)).toBe(
        true,
      );

      users.getMany(['ann']);
      users.request({ method: 'POST', id: 'ann', path: 'ban' });
      users.delete('ann');
      expect(sent()).toEqual(['GET /users/ann', 'POST /users/ann/ban', 'DELETE /users/ann']);
    });
  }

  it('has one object when a list is faster than the get', () => {
    const { users, next } = start();
    const [shown, list] = [users.one('ann'), users.list()];
    next('GET /users').ok([ann]);
    next().ok(ann);
    expect([list[0] === shown, shown.id, users.peekAll().length]).toEqual([true, 5, 1]);
  });

  it('saves a renamed record at its old address, which then names it for views alone', () => {
    const { users, next, sent } = start();
    const user = users.set(ann);
    user.setData({ login: 'a/b' }).$save();
    next('PUT /users/ann').respond(204);
    user.$reload();
    expect(users.one('ann')).toBe(user);
    const other = watch(users.get('ann'));
    next('GET /users/ann').ok({ id: 6, login: 'ann' });
    expect([other.value.id, user.id, sent()[1]]).toEqual([6, 5, 'GET /users/a%2Fb']);
  });

  it('asks once for an address that the server spells otherwise', () => {
    const { users, next, sent } = start();
    const user = users.set(ann);
    users.one('ANN');
    next().ok(ann);
    expect([users.one('ANN') === user, sent().length]).toEqual([true, 1]);
  });

  it('refuses to load a record that is known by its key alone', () => {
    const { users, posts, next, sent } = start();
    const post = posts.set({ id: 1, authorId: 5 });
    const results = [post.author.$reload(), posts.get(1, { include: 'author' })].map(watch);
    expect([sent(), ...results.map(({ error }) => error.code)]).toEqual([[], 'bad-id', 'bad-id']);

    posts.set({ id: 2, author: ann });
    posts.get(1, { include: 'author' });
    next('GET /users/ann').ok({ ...ann, name: 'Ann' });
    expect([post.author.name, post.author === users.peek(5)]).toEqual(['Ann', true]);
  });

  it('never sends an address in place of a key', () => {
    const { users, posts, next } = start({ patch: true });
    const post = posts.set({ id: 1, authorId: null });
    post.author = users.one('ann');
    const early = watch(post.$save());
    post.author.setData({ name: 'Ann' }).$save();
    next('GET /users/ann').ok(ann);
    post.$save();
    expect(early.error.code).toBe('bad-id');
    expect([next('PATCH /users/ann').body, next('PUT /posts/1').body]).toEqual([
      { name: 'Ann' },
      { id: 1, authorId: 5 },
    ]);
  });

  it('keeps a late reply from reviving a record that was deleted by its address', () => {
    const { users, next } = start();
    const list = users.list();
    users.delete('ann');
    next('DELETE /users/ann').respond(204);
    next().ok([ann, { id: 6, login: 'bob' }]);
    expect([list.map((user) => user.login), users.peek(5)]).toEqual([['bob'], undefined]);
  });
});
