import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';

/**
 * Stands between the browser and the server. It counts the API's requests apart from the app's own panel,
 * can lose or hold replies, and keeps one origin while the server restarts.
 */
export class Relay {
  /** As in `GET /api/books`, without the event stream. */
  requests = [];
  /** The `Idempotency-Key` of each write that the server answered. */
  keys = [];
  /** How many event streams the server has opened. */
  streams = 0;
  /** How many of them are still open. */
  openStreams = 0;
  /** Pick requests by their line: those that never reach the server, and those whose reply never returns. */
  blocks = () => false;
  losesReplyTo = () => false;
  /** Takes a request out of the relay's hands by returning true. It hangs unless this function answers it. */
  intercepts = (_line, _response) => false;
  #held = new Map();
  #http = createServer((request, response) => this.#pass(request, response));

  constructor(server) {
    this.server = server;
  }

  async start() {
    await once(this.#http.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${this.#http.address().port}`;
    return this;
  }

  get writes() {
    return this.requests.filter((line) => !line.startsWith('GET'));
  }

  /** Keeps the replies to a request back until the returned function is called. */
  hold(line) {
    let release;
    this.#held.set(line, new Promise((resolve) => (release = resolve)));
    return release;
  }

  close() {
    this.#http.close();
    this.#http.closeAllConnections();
  }

  #countStream(reply) {
    this.streams++;
    this.openStreams++;
    reply.on('close', () => this.openStreams--);
  }

  #pass(request, response) {
    const { method, url, headers } = request;
    const line = `${method} ${url}`;
    if (this.blocks(line)) return void response.destroy();
    if (url.startsWith('/api/') && url !== '/api/events') this.requests.push(line);
    if (this.intercepts(line, response)) return;

    const upstream = forward(this.server.url + url, { method, headers, agent: false }, async (reply) => {
      reply.on('error', () => response.destroy());
      if (url === '/api/events') this.#countStream(reply);
      if (method !== 'GET') this.keys.push(headers['idempotency-key']);
      if (this.losesReplyTo(line)) return void response.destroy();
      await this.#held.get(line);
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    });
    upstream.on('error', () => response.destroy());
    response.on('close', () => upstream.destroy());
    request.pipe(upstream);
  }
}
