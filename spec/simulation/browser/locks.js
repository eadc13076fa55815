const aborted = () => new DOMException('The lock request was aborted.', 'AbortError');

/** Exclusive Web Locks. The first request for a name holds it, and the others wait in line. */
export class Locks {
  #requests = [];

  constructor(loop) {
    this.loop = loop;
  }

  request(name, ...rest) {
    const work = rest.pop();
    const { ifAvailable, steal, signal } = rest[0] ?? {};
    const page = this.loop.current;
    const holder = this.#holderOf(name);

    return new Promise((resolve, reject) => {
      const request = { name, page, work, resolve, reject, isGranted: false };
      if (signal?.aborted) return reject(aborted());
      if (holder && ifAvailable) return this.loop.post(page, () => resolve((async () => work(null))()));
      signal?.addEventListener('abort', () => request.isGranted || this.#end(request, aborted()));
      if (steal) this.#requests.unshift(request);
      else this.#requests.push(request);
      if (steal && holder) this.#end(holder, aborted());
      this.#grant(name);
    });
  }

  async query() {
    const named = (isGranted) =>
      this.#requests.filter((request) => request.isGranted === isGranted).map(({ name }) => ({ name }));
    return { held: named(true), pending: named(false) };
  }

  releaseAllOf(page) {
    const names = this.#requests.map(({ name }) => name);
    this.#requests = this.#requests.filter((request) => request.page !== page);
    for (const name of names) this.#grant(name);
  }

  #holderOf(name) {
    return this.#requests.find((request) => request.name === name);
  }

  #grant(name) {
    const request = this.#holderOf(name);
    if (!request || request.isGranted) return;
    request.isGranted = true;
    this.loop.post(request.page, async () => {
      try {
        request.resolve(await request.work({ name, mode: 'exclusive' }));
      } catch (error) {
        request.reject(error);
      }
      this.#end(request);
    });
  }

  #end(request, error) {
    this.#requests = this.#requests.filter((each) => each !== request);
    if (error) this.loop.post(request.page, () => request.reject(error));
    this.#grant(request.name);
  }
}
