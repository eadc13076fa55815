const aborted = () => new DOMException('The lock request was aborted.', 'AbortError');

/** Web Locks. The first request for a name holds it, with the shared ones that follow a shared one. Others wait. */
export class Locks {
  #requests = [];

  constructor(loop) {
    this.loop = loop;
  }

  request(name, ...rest) {
    const work = rest.pop();
    const { mode = 'exclusive', ifAvailable, signal } = rest[0] ?? {};
    const page = this.loop.current;

    return new Promise((resolve, reject) => {
      const request = { name, mode, page, work, resolve, reject, isGranted: false };
      const isTaken = this.#requests.some((other) => other.name === name);
      if (signal?.aborted) return reject(aborted());
      if (isTaken && ifAvailable) return this.loop.post(page, async () => resolve(await work(null)));
      signal?.addEventListener('abort', () => request.isGranted || this.#end(request, aborted()));
      this.#requests.push(request);
      this.#grantAll();
    });
  }

  releaseAllOf(page) {
    this.#requests = this.#requests.filter((request) => request.page !== page);
    this.#grantAll();
  }

  #grantAll() {
    this.#requests.forEach((request, index) => {
      const isInTheWay = ({ name, mode }) =>
        name === request.name && [mode, request.mode].includes('exclusive');
      if (!request.isGranted && !this.#requests.slice(0, index).some(isInTheWay)) this.#grant(request);
    });
  }

  #grant(request) {
    const { name, mode, page, work, resolve, reject } = request;
    request.isGranted = true;
    this.loop.post(page, async () => {
      try {
        resolve(await work({ name, mode }));
      } catch (error) {
        reject(error);
      }
      this.#end(request);
    });
  }

  #end(request, error) {
    this.#requests = this.#requests.filter((each) => each !== request);
    if (error) this.loop.post(request.page, () => request.reject(error));
    this.#grantAll();
  }
}
