const BEAT_EVERY = 25_000;

/** Server-sent events: every open page hears of every change. */
export function createEvents() {
  const listeners = new Set();
  let changedAt = performance.now();
  const send = (response, name, data) => response.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);

  return {
    listen(_request, response) {
      // The time since the last change tells a page whether it missed one while it was connecting.
      const beat = () => send(response, 'heartbeat', Math.floor(performance.now() - changedAt));
      const timer = setInterval(beat, BEAT_EVERY);
      response.type('text/event-stream').write('retry: 1000\n\n');
      beat();
      listeners.add(response);
      response.on('close', () => {
        clearInterval(timer);
        listeners.delete(response);
      });
    },
    announce(name, message) {
      changedAt = performance.now();
      for (const response of listeners) send(response, name, message);
    },
  };
}
