// Apps outside the checkout, with the packed library installed, and the tools that are run on them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { NAME, newFolder, run, tarball, writeFiles } from '../../e2e/package/support.js';

export { NAME };

const SUITE = resolve('spec/toolchains');

/** A package of this suite, or else one of the checkout's. */
export const load = createRequire(join(SUITE, 'package.json'));
export const pathOf = (file) => join(SUITE, 'node_modules', file);

export const fixturePath = (path) => join(SUITE, 'fixtures', path);
export const read = (...path) => readFileSync(join(...path), 'utf8');

let unpacked;

/** The folder that npm makes of the tarball. */
export function packageFolder() {
  if (!unpacked) run((unpacked = newFolder()), 'tar', '-xf', tarball());
  return join(unpacked, 'package');
}

/**
 * A new app with the library, AngularJS 1.4 and these further `packages` installed. It has the files of a `fixture`
 * folder, and the `files` given by name.
 */
export function newApp({ fixture, files, packages = [] } = {}) {
  const app = writeFiles(newFolder(), { 'package.json': { private: true }, ...files });
  if (fixture) cpSync(fixturePath(fixture), app, { recursive: true });
  const installed = (name) => join(app, 'node_modules', name);
  mkdirSync(installed('@types'), { recursive: true });
  cpSync(packageFolder(), installed(NAME), { recursive: true });
  symlinkSync(resolve('node_modules/idb'), installed('idb'));
  for (const name of ['angular', 'angular-mocks', ...packages]) {
    const folder = load.resolve
      .paths(name)
      .map((each) => join(each, name))
      .find(existsSync);
    symlinkSync(folder, installed(name));
  }
  return app;
}

/** Runs Node in an app and gives all that it printed. It rejects, with that output, if the program fails. */
export async function node(app, ...args) {
  const child = spawn(process.execPath, args, { cwd: app, stdio: ['ignore', 'pipe', 'pipe'] });
  const [out, errors, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${out}${errors}`);
  return out + errors;
}
