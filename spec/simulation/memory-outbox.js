import { createPlugin } from 'angularjs-entity-pool';
import { accept, correct, neighboursOf, nextToSend } from '../../lib/plugins/offline/rules.ts';

/** The offline plugin's queue rules over an array, so that a history runs without waiting for IndexedDB. */
export function memoryOutbox($q) {
  let hooks;
  let entries = [];
  let lastSeq = 0;
  let sending = false;

  const headers = (entry) => ({ 'Idempotency-Key': entry.idempotencyKey });
  const show = () => entries.forEach(({ write, refusal }) => hooks.restore(write, refusal));

  function edit({ put = [], endings = [] }) {
    const replaced = [...endings, ...put].map(({ write }) => write.key);
    entries = [
      ...entries.filter(({ write }) => !replaced.includes(write.key)),
      ...put.map((entry) => ({ ...entry, seq: entry.seq ?? ++lastSeq })),
    ];
    entries.sort((a, b) => a.seq - b.seq);
    for (const { write, outcome, undo } of endings) {
      if (outcome) hooks.settle(write, outcome);
      else hooks.withdraw(write, undo);
    }
    show();
  }

  function deliver() {
    const entry = nextToSend(entries, ({ refusal }) => !refusal);
    if (sending || !entry) return;
    sending = true;
    hooks.send(entry.write, headers(entry)).then(
      (outcome) => {
        sending = false;
        edit(accept(entries, entry, entry.write, outcome));
        deliver();
      },
      (error) => {
        sending = false;
        if (error.code === 'network' || error.code === 'cancelled') return;
        edit({ put: [{ ...entry, refusal: error }] });
        deliver();
      },
    );
  }

  function setUp(given) {
    hooks = given;
    hooks.onClear(show);
    hooks.handleWrites((write, send, signal) => {
      const entry = { resource: hooks.url, idempotencyKey: write.key, write };
      const store = () =>
        signal.aborted ? undefined : edit(correct([...entries, entry], entry) ?? { put: [entry] });
      if (neighboursOf([...entries, entry], entry).earlier.length) return $q.when(store());
      return send(write, headers(entry)).catch((error) =>
        error.code === 'network' ? store() : $q.reject(error),
      );
    });
  }

  return { plugin: createPlugin(setUp), deliver, entries: () => entries };
}
