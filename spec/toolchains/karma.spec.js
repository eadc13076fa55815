// What `generate --es5` writes, in an app on AngularJS 1.4 whose tests run under Karma.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { firefox } from '../../scripts/system.js';
import { REPLIES } from '../cli/replies.js';
import { blocksIn, writeFiles } from '../e2e/package/support.js';
import { load, NAME, newApp, node, read } from './support/project.js';

/** The configuration that the manual gives. */
const config = blocksIn('docs/toolchains.md', 'js').find(({ code }) => code.includes('karma.conf.js')).code;

describe('generate --es5', () => {
  let app, files;

  beforeAll(async () => {
    app = newApp({ files: { 'karma.conf.js': config } });
    const generate = (...args) =>
      node(app, `node_modules/${NAME}/dist/cli.js`, 'generate', ...args, '--es5', '--out', 'src');
    for (const [name, [reply, ...args]] of Object.entries(REPLIES)) {
      writeFiles(app, { 'reply.json': reply });
      await generate(name, '--from', 'reply.json', ...args);
    }
    expect(await generate('book-review')).toContain(
      "Add 'bookReviewManager' to your module's dependencies, and inject 'bookReviews'.",
    );
    files = readdirSync(join(app, 'src'));
  });

  it('writes only what uglify-js 2 can parse', () => {
    expect(files.length).toBe(3 * (Object.keys(REPLIES).length + 1));
    for (const filename of files) load('uglify-js').parse(read(app, 'src', filename), { filename });
  });

  it('writes specs that pass under Karma', async () => {
    process.env.FIREFOX_BIN = firefox();
    const flags = ['--single-run', '--reporters=dots', '--no-colors', '--capture-timeout=180000'];
    const onLoopback = ['--hostname=127.0.0.1', '--listen-address=127.0.0.1'];
    const output = await node(app, resolve('node_modules/karma/bin/karma'), 'start', ...flags, ...onLoopback);
    // Each spec file has three specs, but one reply has no text to edit.
    const count = files.length - 1;
    expect(output).toContain(`Executed ${count} of ${count} SUCCESS`);
  });
});
