import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { generate, newFolder } from '../../../cli/support.js';

/** A reply as `curl -i` saves it. */
async function saveReply(url, accept) {
  const reply = await fetch(url, { headers: { Accept: accept } });
  const headers = [...reply.headers].map(([name, value]) => `${name}: ${value}`);
  return [`HTTP/1.1 ${reply.status} OK`, ...headers, '', await reply.text()].join('\r\n');
}

/**
 * Runs the generator on the server's list of books. Gives the dialect that it wrote, and a script that leaves the
 * manager in `globalThis.generated`.
 */
export async function generateManager(origin, url) {
  const cwd = newFolder();
  const reply = await saveReply(origin + url, 'application/json, application/vnd.api+json');
  const { status, stderr } = generate('book', reply, ['--url', url, '--js'], cwd);
  if (status !== 0) throw new Error(`${stderr}\n${reply}`);

  const manager = join(cwd, 'book-manager.js');
  const { outputFiles } = buildSync({
    entryPoints: [manager],
    alias: { 'angularjs-entity-pool': join(import.meta.dirname, 'page-library.cjs') },
    bundle: true,
    globalName: 'globalThis.generated',
    write: false,
  });
  const dialect = /dialect = (.*);/s.exec(readFileSync(manager, 'utf8'))?.[1];
  return { dialect, script: outputFiles[0].text };
}
