/** Call inside a `describe`. Replaces `EventSource`, and gives the array of those that each spec has made. */
export function useEventSources() {
  const RealSource = EventSource;
  const sources = [];

  class FakeSource extends EventTarget {
    static CLOSED = 2;
    readyState = 1;

    constructor() {
      super();
      sources.push(this);
    }

    close() {
      this.readyState = FakeSource.CLOSED;
    }

    /** The server answers with 204 or 401, say, after which a browser tries no more. */
    refuse() {
      this.close();
      this.onerror();
    }

    send(type, data) {
      const text = typeof data === 'string' ? data : JSON.stringify(data);
      this.dispatchEvent(new MessageEvent(type, { data: text }));
    }
  }

  beforeEach(() => {
    sources.length = 0;
    window.EventSource = FakeSource;
  });
  afterEach(() => (window.EventSource = RealSource));
  return sources;
}
