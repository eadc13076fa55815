/** A request on its way. The server may have an `answer` long before the tab hears it, and the tab may never. */
export class Request {
  isOpen = true;
  isHung = false;
  answer;
  /** Of a batch, the index of a row that the server will refuse. */
  refusedRow;

  /** `onEnd` takes the status, which is 0 for no reply, the text and the headers. */
  constructor(tab, { method, url, headers, text }, onEnd) {
    const [path, query] = url.split('?');
    const [, kind, id, action] = path.split('/');
    this.tab = tab;
    this.method = method;
    this.url = url;
    this.kind = kind;
    this.isBatch = id === 'batch';
    this.id = id && !this.isBatch ? Number(id) : undefined;
    this.action = action;
    this.params = query ? Object.fromEntries(new URLSearchParams(query)) : {};
    this.headers = {};
    for (const name in headers) this.headers[name.toLowerCase()] = headers[name];
    this.body = text ? JSON.parse(text) : undefined;
    this.onEnd = onEnd;
  }

  get isWrite() {
    return this.method !== 'GET';
  }

  /** The records, or the parts of them, that it carries. */
  get rows() {
    return [this.body ?? []].flat();
  }

  end(status, body, headers) {
    this.isOpen = false;
    if (body === undefined) this.onEnd(status, '', headers ?? {});
    else this.onEnd(status, JSON.stringify(body), { 'content-type': 'application/json', ...headers });
  }

  toString() {
    return `${this.method} ${this.url}`;
  }
}
