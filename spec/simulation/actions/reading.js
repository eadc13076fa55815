import { FAVOURITE } from '../tab.js';
import { choose, inTab, onObject } from './choose.js';

function get({ world, tab, kind, which, flag }) {
  const id = choose(world.server.idsOf(kind), which);
  const promise = tab.managers[kind].get(id, { reload: flag });
  tab.call(promise, (object) => {
    tab.hold(kind, object);
    world.tell('got', tab, object);
  });
  if (flag) world.tell('asked', tab, `/${kind}/${id}`);
}

export const READING = {
  get: inTab(4, get),

  list: inTab(2, ({ tab, kind }) => tab.list(kind)),

  listByAuthor: inTab(1, ({ tab }) => tab.list('books', { authorId: FAVOURITE })),

  query: inTab(3, ({ world, tab, kind }) => {
    tab.call(tab.managers[kind].query());
    tab.list(kind);
    world.tell('asked', tab, `/${kind}`);
  }),

  more: inTab(4, ({ tab, kind }) => tab.call(tab.list(kind).$more()), { needs: 'paged' }),

  reload: onObject(3, ({ world, tab, object, kind }) => {
    if (object.$new) return;
    tab.call(object.$reload());
    world.tell('asked', tab, `/${kind}/${tab.sharedOf(object).id}`);
  }),

  reloadInverse: onObject(1.5, ({ tab, object }) => tab.call(object.books.$reload()), { kind: 'authors' }),

  invalidate: inTab(0.5, ({ world, tab, kind }) => {
    tab.managers[kind].invalidate();
    world.tell('invalidated', tab, kind);
  }),
};
