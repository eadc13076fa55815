import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { findProgram, installPackages } from '../../../scripts/system.js';

/**
 * An X display of our own, with a pointer. Firefox leaves HTML drag and drop to the window system: a headless
 * one starts a drag and never drops.
 */
export class Screen {
  static async start() {
    if (!findProgram('Xvfb') || !findProgram('xdotool'))
      installPackages('A virtual screen', ['xvfb', 'xdotool']);
    const options = ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1280x900x24'];
    const xvfb = spawn('Xvfb', options, { stdio: ['ignore', 'pipe', 'ignore'] });
    const [number] = await once(xvfb.stdout, 'data');
    return new Screen(xvfb, `:${parseInt(number)}`);
  }

  constructor(xvfb, display) {
    this.xvfb = xvfb;
    this.env = { ...process.env, DISPLAY: display, GDK_BACKEND: 'x11', MOZ_ENABLE_WAYLAND: '0' };
  }

  /** The same three methods as Puppeteer's mouse, in the coordinates of `page`. */
  async mouseOn(page) {
    const [left, top] = await page.evaluate(() => [window.mozInnerScreenX, window.mozInnerScreenY]);
    const xdotool = (...words) => promisify(execFile)('xdotool', words.map(String), { env: this.env });
    return {
      move: (x, y) => xdotool('mousemove', Math.round(left + x), Math.round(top + y)),
      down: () => xdotool('mousedown', 1),
      up: () => xdotool('mouseup', 1),
    };
  }

  stop() {
    this.xvfb.kill();
  }
}
