import { serverEvents } from 'angularjs-entity-pool';
import { manager } from '../support/app.js';
import { useEventSources } from '../support/event-source.js';
import { useTabs } from '../support/tabs.js';

describe('serverEvents, in several tabs,', () => {
  const sources = useEventSources();
  const browser = useTabs({ holdsClock: true });
  const { until, pass } = browser;
  const connected = () => sources.filter(({ readyState }) => readyState === 1);
  const announce = (event, id) => connected()[0].send(event, { type: 'set', data: { id } });

  function open(options, names = ['books']) {
    const managers = Object.fromEntries(names.map((name) => [name, manager({ url: `/${name}` })]));
    const tab = browser.open(managers, {
      defaults: { plugins: [serverEvents(`/${browser.name}`, options)] },
    });
    for (const name of names) tab[name].list();
    for (const request of tab.open()) request.ok([]);
    return tab;
  }

  async function openThree() {
    const tabs = [];
    // The tab that began first leads, and the clock tells which that is.
    while (tabs.length < 3) {
      const now = Date.now();
      await until(() => Date.now() > now);
      tabs.push(open());
    }
    await until(() => connected().length === 1);
    return tabs;
  }

  it('keeps one connection, whose events reach all', async () => {
    const tabs = await openThree();
    await pass(15);
    announce('books', 1);
    await until(() => tabs.every(({ books }) => books.peek(1)));
    expect([sources.length, connected()]).toEqual([3, [sources[0]]]);
  });

  it('listens to events that only another tab wants', async () => {
    await openThree();
    const tab = open({}, ['authors']);
    await until(() => connected().length === 1 && (announce('authors', 5), tab.authors.peek(5)));
    expect(connected()).toEqual([sources[0]]);
  });

  it('goes on in another tab when the leader closes, and refreshes every tab', async () => {
    const [leader, ...others] = await openThree();
    browser.close(leader);
    await until(() => connected().length === 1 && sources.length > 3);
    connected()[0].onopen();
    await until(() => others.every((tab) => tab.open().length));
    announce('books', 1);
    await until(() => others.every(({ books }) => books.peek(1)));
    expect(connected().length).toBe(1);
  });

  it('goes on when the leader stops answering, and keeps one connection when it is back', async () => {
    const tabs = await openThree();
    const post = BroadcastChannel.prototype.postMessage;
    const silence = spyOn(BroadcastChannel.prototype, 'postMessage').and.callFake(function (message) {
      if (!message.isHeld) post.call(this, message);
    });
    await until(async () => (await pass(1), sources.length > 3));
    silence.and.callThrough();
    await until(() => connected().length === 1 && connected()[0] !== sources[0]);
    await until(() => (announce('books', 1), tabs.every(({ books }) => books.peek(1))));
    expect(sources[0].readyState).toBe(2);
  });

  it('shares nothing between users', async () => {
    const [one, other] = [open({ user: 'one' }), open({ user: 'other' })];
    await pass(3);
    announce('books', 1);
    await pass(1);
    expect([connected().length, !!one.books.peek(1), other.books.peek(1)]).toEqual([2, true, undefined]);
  });

  it('closes the connection when the user logs out in any tab', async () => {
    const tabs = await openThree();
    tabs[2].entityPool.clear();
    await until(() => !connected().length);
    await pass(6);
    await until(() => connected().length === 1);
    expect(connected()).not.toContain(sources[0]);
  });

  describe('with a heartbeat,', () => {
    function connect(sinceLastChange) {
      const tab = open({ heartbeat: 'beat' });
      sources[0].onopen();
      sources[0].send('beat', sinceLastChange);
      return tab;
    }

    it('spares the first refresh when nothing has changed since the page began', () => {
      const tab = connect(3_600_000);
      jasmine.clock().tick(0);
      expect(tab.open()).toEqual([]);
    });

    it('refreshes when something has', () => {
      expect(connect(0).next().line).toBe('GET /books');
    });

    it('notices a dead connection after a minute', () => {
      connect(3_600_000);
      jasmine.clock().tick(62_000);
      expect(connected()).toEqual([sources[1]]);
    });
  });
});
