import { clone } from '../browser/clone.js';
import { newData, TEXTS, textOf, write } from '../records.js';
import { choose, say } from './choose.js';

/** An action on one request in flight, of this tab if it has any. */
export const onRequest = (weight, act, suits = () => true) => ({
  weight,
  run(world, tab, step) {
    const inFlight = (each) => each.movingRequests.filter(suits);
    const request = choose(inFlight(tab).length ? inFlight(tab) : world.tabs.flatMap(inFlight), step.which);
    if (!request) return;
    say(world, () => `${step.action} ${request.tab.name}'s ${request}`);
    act(world, request, step);
  },
});

export const isUnserved = (request) => !request.answer;

/** Something that a user elsewhere does, straight on the server. */
const byAnother = (weight, act) => ({
  weight,
  run(world, _tab, step) {
    const kind = step.flag && step.field > 1 ? 'authors' : 'books';
    const old = choose(world.server.all(kind), step.which);
    if (!old) return;
    say(world, () => `${step.action} #${old.id}`);
    const record = act({ ...step, world, server: world.server, kind, old });
    if (record) world.note(() => `the server has ${textOf(record)}`);
  },
});

/** As `byAnother`, for an `edit` of a copy of the record. */
const editByAnother = (weight, edit) =>
  byAnother(weight, (context) => {
    const { server, kind, old } = context;
    const data = clone(old);
    edit(data, context);
    return server.store(kind, data, old);
  });

export const NETWORK = {
  serve: onRequest(6, (world, request) => world.serve(request), isUnserved),

  answer: onRequest(12, (world, request) => world.answer(request)),

  push: {
    weight: 10,
    needs: 'pushes',
    run(world, tab, { flag }) {
      // Only a version can put announcements back in order.
      const isOvertaking = flag && world.settings.version && tab.pushes.length > 1;
      const [message] = tab.pushes.splice(isOvertaking ? -1 : 0, 1);
      if (isOvertaking) world.tell('missedNews', tab);
      if (message) say(world, () => `push to ${tab.name}`);
      return message && world.push(tab, message);
    },
  },

  hearOtherTab: {
    weight: 10,
    needs: 'slowTabs',
    run(world, { page, name }) {
      if (!page.mail.length) return;
      say(world, () => `${name} gets a message from another tab`);
      world.loop.post(page, page.mail.shift());
    },
  },

  anotherTypes: editByAnother(5, (data, { world, kind, field }) => {
    write(data, choose(TEXTS[kind], field), world.text());
  }),

  anotherEditsRows: editByAnother(1.5, ({ rows }, { world, field, flag }) => {
    if (flag) rows?.shift();
    else if (field < 2 && rows?.length) rows[0].text = world.text();
    else rows?.unshift({ label: world.text(), text: world.text() });
  }),

  anotherRelates: editByAnother(1.5, (data, { server, kind, field }) => {
    if (kind === 'books') data.authorId = choose(server.all('authors'), field)?.id ?? null;
  }),

  anotherTogglesNote: editByAnother(1, (data, { world, kind }) => {
    if (data.note) delete data.note;
    else if (kind === 'books') data.note = world.text();
  }),

  anotherCreates: byAnother(1, ({ world, server, kind }) => server.store(kind, newData(kind, world.text))),

  anotherDeletes: byAnother(1.5, ({ server, kind, old }) => server.remove(kind, old)),
};
