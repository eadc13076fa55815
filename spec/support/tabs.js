// Apps that stand for browser tabs: they share this page's IndexedDB, Web Locks and broadcast channels.
import { createApp, watch } from './app.js';

const realTimeout = setTimeout.bind(globalThis);

/** Call inside a `describe`. Each spec gets its own `name`, and its tabs are closed after it. */
export function useTabs({ holdsClock = false } = {}) {
  const tabs = new Set();
  const browser = {
    name: '',
    open(managers, options) {
      const tab = createApp(managers, options);
      tabs.add(tab);
      return tab;
    },
    close(tab) {
      if (tabs.delete(tab)) tab.destroy();
    },
    /** Digests every tab until `condition` gives something, and returns that. */
    async until(condition) {
      for (let round = 0; round < 1500; round++) {
        for (const tab of tabs) tab.digest();
        const value = await condition();
        if (value) return value;
        await new Promise((resume) => realTimeout(resume, 5));
      }
      throw new Error(`Never came true: ${condition}`);
    },
    /** The next open request of any tab. */
    request: (line) =>
      browser.until(() => [...tabs].flatMap((tab) => tab.open()).find((each) => !line || each.line === line)),
    async ended(promise) {
      const call = watch(promise);
      await browser.until(() => call.done);
      return call;
    },
    /** Resolves when what the tabs have posted so far has arrived. */
    async heard() {
      const [from, to] = [0, 1].map(() => new BroadcastChannel(`${browser.name} probe`));
      await new Promise((resolve) => {
        to.onmessage = resolve;
        from.postMessage(0);
      });
      for (const each of [from, to]) each.close();
      for (const tab of tabs) tab.digest();
    },
    /** With Jasmine's clock installed: lets seconds pass, and between them gives the tabs time to answer. */
    async pass(seconds, catchUp = () => {}) {
      for (let passed = 0; passed < seconds; passed++) {
        await browser.heard();
        await catchUp();
        jasmine.clock().tick(1000);
        await browser.heard();
      }
    },
  };
  beforeEach(() => (browser.name = `spec-${crypto.randomUUID()}`));
  if (holdsClock) {
    beforeEach(() => jasmine.clock().install());
    afterEach(() => jasmine.clock().uninstall());
  }
  afterEach(() => tabs.forEach(browser.close));
  return browser;
}
