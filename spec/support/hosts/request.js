/**
 * A request that a spec answers by hand. `onReply` gets the status, the text and the headers, and `digest` lets the
 * app take them in.
 */
export function openRequest({ method, url, headers, body }, onReply, digest) {
  const request = {
    method,
    url,
    line: `${method} ${url}`,
    headers,
    text: body,
    body: typeof body === 'string' ? JSON.parse(body) : body,
    open: true,
    aborted: false,
    /** A string is sent as it is, and anything else as JSON. */
    deliver(status, data = '', replyHeaders = {}) {
      if (!request.open) return;
      request.open = false;
      if (typeof data === 'string') onReply(status, data, replyHeaders);
      else onReply(status, JSON.stringify(data), { 'Content-Type': 'application/json', ...replyHeaders });
    },
    respond(...reply) {
      request.deliver(...reply);
      digest();
    },
    ok: (data, replyHeaders) => request.respond(200, data, replyHeaders),
    drop: () => request.respond(-1),
    /** The app has given the request up. */
    abort() {
      request.aborted ||= request.open;
      request.deliver(-1);
    },
  };
  return request;
}
