import { openDB } from 'idb';
import { watch } from './app.js';
import { useTabs } from './tabs.js';

/** As `useTabs`, with the means to cut and restore their network, and to look into their store. */
export function useOfflineTabs(options) {
  const browser = useTabs(options);
  const { until, request } = browser;
  const reconnect = () => dispatchEvent(new Event('online'));
  async function stored(store) {
    // To look must not create a database, which the library would then take for its own.
    const upgrade = (_database, _from, _to, transaction) => {
      transaction.done.catch(() => {});
      transaction.abort();
    };
    const database = await openDB(browser.name, undefined, { upgrade }).catch((error) => {
      if (error.name !== 'AbortError') throw error;
    });
    if (!database) return [];
    return database.getAll(store).finally(() => database.close());
  }
  /** An earlier spec's tab may hold its own lock for ever, if it was waiting on Jasmine's clock when that was removed. */
  const isDelivering = async () =>
    (await navigator.locks.query()).held.some(({ name }) => name.startsWith(browser.name));
  /** Runs a write with the network down, and returns how it ended. */
  async function whileDown(tab, promise) {
    const call = watch(promise);
    await until(() => (tab.open().forEach((each) => each.drop()), call.done));
    // The attempt to deliver that a write may start must fail too.
    await until(async () => (tab.open().forEach((each) => each.drop()), !(await isDelivering())));
    return call;
  }
  /** Answers attempts to deliver, of which one may have begun while the network was still down. */
  const delivery = (line) => (reconnect(), request(line));
  async function editDown(tab, book, data) {
    return whileDown(tab, book.setData(data).$save());
  }
  /** Lets seconds pass, in each of which the store has ended its work. */
  const wait = (seconds) => browser.pass(seconds, () => stored('outbox'));

  return Object.assign(browser, { wait, reconnect, stored, whileDown, delivery, editDown });
}
