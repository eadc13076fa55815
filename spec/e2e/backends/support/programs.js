// Installs and starts servers. Each listens on loopback, and works in a scratch folder.
import { execFileSync, execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram, installPackages } from '../../../../scripts/system.js';

export const HOST = '127.0.0.1';
const SUITE = dirname(import.meta.dirname);

export const serverFile = (path) => join(SUITE, 'servers', path);

/** Installs Debian's packages unless all of them are there. */
export function requirePackages(what, packages) {
  const query = spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status} ', ...packages]);
  if (`${query.stdout}` !== 'installed '.repeat(packages.length)) installPackages(what, packages);
}

/** Installs the servers in this suite's own package.json. */
export function requireModules() {
  execFileSync(process.execPath, ['scripts/install.js', SUITE], { stdio: 'inherit' });
}

/** Debian has no .NET. It is the machine's own, or else comes from conda-forge where micromamba is installed. */
export const canRunDotnet = () => !!findProgram('dotnet', 'micromamba');

/** The path of the `dotnet` program. */
export function requireDotnet() {
  const prefix = resolve('.tmp/dotnet');
  const dotnet = findProgram('dotnet') ?? join(prefix, 'lib/dotnet/dotnet');
  if (!existsSync(dotnet)) {
    console.log(`Installing .NET 8 from conda-forge in ${prefix}`);
    const packages = ['dotnet-sdk=8', 'dotnet-aspnetcore=8'];
    execFileSync('micromamba', [
      'create',
      '--yes',
      '--quiet',
      '--prefix',
      prefix,
      '-c',
      'conda-forge',
      ...packages,
    ]);
  }
  return dotnet;
}

/** Compiles CAP's SQLite driver against Node's own headers. It is not optimised, to save time. */
export function requireSqliteDriver() {
  requireModules();
  const driver = join(SUITE, 'node_modules/better-sqlite3');
  if (existsSync(join(driver, 'build/Release/better_sqlite3.node'))) return;
  requirePackages('A C++ compiler', ['g++', 'make', 'python3']);
  console.log("Compiling CAP's SQLite driver");
  const env = { ...process.env, CFLAGS: '-O0', CXXFLAGS: '-O0' };
  env.npm_config_nodedir ??= dirname(dirname(process.execPath));
  execSync('npm run build-release', { cwd: driver, env, stdio: 'pipe' });
}

/** Serves a request handler on a free port. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, HOST);
  await once(server, 'listening');
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  return { port: server.address().port, stop };
}

const scratch = mkdtempSync(join(tmpdir(), 'entity-pool-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A folder for a server's database and uploads, which is removed when the specs end. */
export function scratchFolder() {
  const folder = mkdtempSync(join(scratch, 'server-'));
  mkdirSync(join(folder, 'covers'));
  return folder;
}

const isListening = (port) =>
  new Promise((done) => {
    const socket = connect(port, HOST, () => done(!!socket.end())).on('error', () => done(false));
  });

/** Starts a server in the folder `cwd`, and waits for it to listen. `commandFor(port)` gives its command line. */
export async function startProgram(cwd, commandFor, env) {
  const { port, stop: release } = await serve();
  release();
  const [command, ...args] = commandFor(port);
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const stop = () => {
    child.kill('SIGKILL');
    process.off('exit', stop);
  };
  process.once('exit', stop);

  while (!(await isListening(port))) {
    if (child.exitCode !== null || child.signalCode) throw new Error(`${command} ended:\n${output}`);
    await sleep(100);
  }
  return { port, stop };
}
