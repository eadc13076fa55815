/** Lets one page work at a time, in the order in which they have asked. */
export class Baton {
  #last = Promise.resolve();

  /** Resolves when it is the caller's turn, with the function that ends that turn. */
  async take() {
    const before = this.#last;
    let pass;
    this.#last = new Promise((resolve) => (pass = resolve));
    await before;
    return pass;
  }
}
