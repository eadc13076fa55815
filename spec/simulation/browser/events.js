/** The listening half of `EventTarget`. Events neither bubble nor wait: `emit` calls the listeners at once. */
export class Target {
  listeners = [];

  addEventListener(type, listener, options) {
    this.listeners = [...this.listeners, { type, listener, signal: options?.signal }];
  }

  removeEventListener(type, listener) {
    this.listeners = this.listeners.filter((each) => each.type !== type || each.listener !== listener);
  }

  emit(type, details) {
    const event = { type, target: this, preventDefault() {}, ...details };
    this[`on${type}`]?.(event);
    for (const each of this.listeners)
      if (each.type === type && !each.signal?.aborted) each.listener.call(this, event);
  }
}

/** Stands in for `AbortController`, of which Node's own costs more than the request that it belongs to. */
export class Aborter {
  signal = Object.assign(new Target(), { aborted: false, reason: undefined });

  abort(reason = new DOMException('The operation was aborted.', 'AbortError')) {
    if (this.signal.aborted) return;
    Object.assign(this.signal, { aborted: true, reason }).emit('abort');
  }
}
