import { noop } from '../../core/emitter.js';
import type { PluginHooks } from '../hooks.js';

// What plugins use of the page. Node and jsdom lack parts of it, and count as a lone tab that is always visible.

/** Listens to an event of the window for as long as the app lives. */
export function onWindow(app: PluginHooks, type: keyof WindowEventMap, listener: () => void): void {
  globalThis.addEventListener?.(type, listener);
  app.onDestroy(() => globalThis.removeEventListener?.(type, listener));
}

/** A line to the other tabs. A tab does not hear its own messages. */
export interface Channel<Message> {
  /** Does nothing once the channel is closed. */
  post(message: Message): void;
  close(): void;
}

/** Joins the tabs that use this name. */
export function openChannel<Message>(name: string, receive: (message: Message) => void): Channel<Message> {
  if (typeof BroadcastChannel !== 'function') return { post: noop, close: noop };
  const channel: BroadcastChannel & { unref?(): void } = new BroadcastChannel(name);
  let isOpen = true;
  channel.onmessage = (event: MessageEvent<Message>) => receive(event.data);
  // An open channel would keep Node from exiting.
  channel.unref?.();
  return {
    post(message) {
      if (isOpen) channel.postMessage(message);
    },
    close() {
      isOpen = false;
      channel.close();
    },
  };
}
