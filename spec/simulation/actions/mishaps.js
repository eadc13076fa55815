import { say } from './choose.js';
import { isUnserved, onRequest } from './network.js';

/** An action on the whole browser. */
const mishap = (weight, run, needs) => ({
  weight,
  needs,
  run(world, tab, step) {
    say(world, () => `${step.action} in ${tab.name}${step.flag ? ' (flag)' : ''}`);
    return run(world, tab, step);
  },
});

/** The tab is closed with no warning, whatever it is doing, and the user comes back to the first book. */
async function reopen(world, old, { flag }) {
  world.closeTab(old);
  const tab = await world.openTab(world.tabs.indexOf(old));
  await world.inTab(tab, () => (flag ? tab.list('books') : tab.call(tab.managers.books.get(1))));
}

/** Logs out. `crossTab` passes that on, so the history waits until every tab has heard. */
async function clear(world, tab) {
  const tabs = world.settings.crossTab ? world.tabs : [tab];
  for (const each of tabs) world.loop.thaw(each.page);
  await world.loop.runTasks();
  for (const each of tabs) each.letGo();
  await world.inTab(tab, () => tab.app.clear());
  for (const { page } of tabs) for (const deliver of page.mail.splice(0)) world.loop.post(page, deliver);
  await world.loop.runTasks();
}

/** The request, or else its reply, gets stuck on its way. */
function hang(world, request, { flag }) {
  if (flag) world.serve(request);
  world.hang(request);
}

function deleteStore(world) {
  world.browser.storage.wipe();
  world.tell('storeDeleted');
}

export const MISHAPS = {
  refuse: onRequest(
    1.5,
    (world, request, { flag }) => world.fail(request, flag ? 422 : 500, { title: ['is not allowed'] }),
    isUnserved,
  ),

  loseRequest: onRequest(1, (world, request) => world.fail(request)),

  loseReply: onRequest(1.5, (world, request) => (world.serve(request), world.fail(request))),

  /** A batch is served, apart from one row. */
  refuseRow: onRequest(
    3,
    (world, request, { field }) => {
      request.refusedRow = field % request.body.length;
      world.answer(request);
    },
    (request) => request.isBatch && isUnserved(request),
  ),

  expireSession: {
    ...onRequest(1, (world, request) => world.fail(request, 401), isUnserved),
    needs: 'offline',
  },

  freeze: mishap(1.5, (world, tab) => world.loop.freeze(tab.page), 'offline'),

  hang: { ...onRequest(2, hang), needs: 'offline' },

  fillStore: mishap(1.5, ({ browser: { storage } }) => (storage.isFull = !storage.isFull), 'offline'),

  deleteStore: mishap(1, deleteStore, 'offline'),

  outage: mishap(2, (world) => world.setOnline(!world.browser.isOnline)),

  wait: {
    ...mishap(2, (world, _tab, { flag }) => world.wait(flag ? 70_000 : 3000), 'offline'),
    isOutside: true,
  },

  clear: mishap(0.4, clear),

  reopen: mishap(1, reopen),

  reopenOffline: mishap(2, (world, ...rest) => (world.setOnline(false), reopen(world, ...rest)), 'offline'),
};
