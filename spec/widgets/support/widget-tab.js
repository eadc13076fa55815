import { Tab } from '../../e2e/support/tab.js';
import { until } from '../../e2e/support/until.js';

/** Runs in the page: the box of the first match that has `text`, once a click on its middle would reach it. */
async function boxOf(selector, text) {
  const element = [...document.querySelectorAll(selector)].find(
    (each) => each.checkVisibility() && each.textContent.includes(text),
  );
  if (!element) return null;
  const before = JSON.stringify(element.getBoundingClientRect());
  await new Promise(requestAnimationFrame);
  const box = element.getBoundingClientRect();
  const hit = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
  return JSON.stringify(box) === before && element.contains(hit) ? box.toJSON() : null;
}

/** The page of one widget. Menus slide in and backdrops fade out, so every click waits until it would land. */
export class WidgetTab extends Tab {
  constructor(page, screen) {
    super(page);
    this.screen = screen;
  }

  async #box(selector, text = '') {
    let box;
    const isThere = async () => !!(box = await this.page.evaluate(boxOf, selector, text));
    await until(isThere, true, `${selector} ${text} can be clicked`);
    return box;
  }

  async click(selector, text, options) {
    const { x, y, width, height } = await this.#box(selector, text);
    await this.page.mouse.click(x + width / 2, y + height / 2, options);
  }

  /** Types into whatever has the focus, once that is `selector`. */
  async keys(selector, text) {
    const hasFocus = () =>
      this.page.evaluate((selector) => document.activeElement.matches(selector), selector);
    await until(hasFocus, true, `${selector} has the focus`);
    await this.page.keyboard.type(text);
  }

  /**
   * Drags the `selector` that has the text `from` to the upper edge of the one that has `before`. It lets go when
   * the widget's `placeholder` stands before that one.
   */
  async drag({ selector, placeholder }, from, before) {
    const mouse = (await this.screen?.mouseOn(this.page)) ?? this.page.mouse;
    const [start, end] = [await this.#box(selector, from), await this.#box(selector, before)];
    const pathTo = (y) => [1, 2, 3, 4].map((step) => start.y + 10 + ((y - start.y - 10) * step) / 4);
    await mouse.move(start.x + 60, start.y + 10);
    await mouse.down();
    for (const y of pathTo(end.y + 4)) await mouse.move(end.x + 60, y);

    const isInPlace = (selector, placeholder, before) => {
      const top = (element) => element?.getBoundingClientRect().top;
      const target = [...document.querySelectorAll(selector)].find((row) => row.textContent.includes(before));
      const gap = top(target) - document.querySelector(placeholder)?.getBoundingClientRect().bottom;
      return gap > -5 && gap < 15;
    };
    let wiggle = 0;
    const hover = async () => {
      await mouse.move(end.x + 60, end.y + 2 + (wiggle++ % 3));
      return this.page.evaluate(isInPlace, selector, placeholder, before);
    };
    try {
      await until(hover, true, `The placeholder is before ${before}`);
    } finally {
      await mouse.up();
    }
  }

  /** Presses one of the page's three buttons, and waits until nothing is under way or edited. */
  async command(name) {
    await this.click(`#${name}`);
    await this.shows('#status', 'clean');
  }
}
