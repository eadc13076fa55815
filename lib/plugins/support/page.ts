import { noop, type Stop } from '../../core/emitter.js';
import type { PluginHooks } from '../hooks.js';

// What plugins use of the page. Node and jsdom lack parts of it, and count as a lone tab that is always visible.

/** Listens to an event of the window for as long as the app lives. */
export function onWindow(app: PluginHooks, type: keyof WindowEventMap, listener: () => void): void {
  globalThis.addEventListener?.(type, listener);
  app.onDestroy(() => globalThis.removeEventListener?.(type, listener));
}

/** Listens to an event of the document. */
export function onDocument(type: string, listener: () => void): Stop {
  const page = globalThis.document as Document | undefined;
  page?.addEventListener(type, listener);
  return () => page?.removeEventListener(type, listener);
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
  // Chromium gives a frozen tab its messages, though it runs nothing else there. Such a tab must not answer for a
  // lease, or begin a transaction that it cannot end, so its messages wait.
  let backlog: Message[] | undefined;
  const freeze = () => (backlog ??= []);
  const resume = () => {
    const messages = backlog ?? [];
    backlog = undefined;
    for (const message of messages) receive(message);
  };
  const stops = [onDocument('freeze', freeze), onDocument('resume', resume)];
  channel.onmessage = ({ data }: MessageEvent<Message>) => (backlog ? backlog.push(data) : receive(data));
  // An open channel would keep Node from exiting.
  channel.unref?.();
  return {
    post(message) {
      if (isOpen) channel.postMessage(message);
    },
    close() {
      isOpen = false;
      for (const stop of stops) stop();
      channel.close();
    },
  };
}
