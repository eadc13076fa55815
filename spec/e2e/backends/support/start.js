// How each server is installed and started. Each function gives { port, stop }, and a shop's `store` too.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import {
  requireDotnet,
  requireModules,
  requirePackages,
  requireSqliteDriver,
  scratchFolder,
  serve,
  serverFile,
  startProgram,
} from './programs.js';
import { memoryStore, sqliteStore } from './stores.js';

const JDK = '/usr/lib/jvm/default-java/bin';

/** It is compiled once, for all its configurations. */
let aspNetProgram;

/** Starts a program beside a new shop.db. Programs go by their full path, so as to be Debian's own. */
async function startOverShop(commandFor, env) {
  const folder = scratchFolder();
  const store = sqliteStore(folder);
  store.run(readFileSync(serverFile('shop.sql')));
  return { store, ...(await startProgram(folder, commandFor, env)) };
}

export function startDjango(...flags) {
  requirePackages('Django REST Framework', [
    'sqlite3',
    'python3-djangorestframework',
    'python3-django-filters',
  ]);
  return startOverShop((port) => ['/usr/bin/python3', serverFile('django/app.py'), `${port}`, ...flags]);
}

export function startRails() {
  const gems = ['ruby-railties', 'ruby-activerecord', 'ruby-actionpack', 'ruby-sqlite3'];
  requirePackages('Rails', ['sqlite3', 'puma', ...gems]);
  const app = serverFile('rails/config.ru');
  return startOverShop(
    (port) => ['/usr/bin/ruby', '/usr/bin/puma', '--bind', `tcp://127.0.0.1:${port}`, app],
    {
      DATABASE_URL: 'sqlite3:shop.db',
      RACK_ENV: 'production',
      RAILS_ENV: 'production',
    },
  );
}

export function startLaravel() {
  requirePackages('Laravel', ['sqlite3', 'php-cli', 'php-laravel-framework', 'php-sqlite3']);
  return startOverShop((port) => [
    '/usr/bin/php',
    '-S',
    `127.0.0.1:${port}`,
    serverFile('laravel/index.php'),
  ]);
}

export async function startCap() {
  requirePackages('SQLite', ['sqlite3']);
  requireSqliteDriver();
  const folder = scratchFolder();
  const server = await startProgram(folder, (port) => [
    process.execPath,
    serverFile('cap/server.js'),
    `${port}`,
  ]);
  return { store: sqliteStore(folder, { small: true }), ...server };
}

export async function startFortune() {
  requireModules();
  const { store, handler } = (await import('../servers/fortune/server.js')).createFortune();
  return { store, ...(await serve(handler)) };
}

export async function startFeathers() {
  requireModules();
  const { store, handler } = (await import('../servers/feathers/server.js')).createFeathers();
  return { store, ...(await serve(handler)) };
}

export async function startAspNet(...flags) {
  const dotnet = requireDotnet();
  const cwd = scratchFolder();
  // The server has no use for the locales of ICU, which the SDK would otherwise insist on.
  const env = {
    DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: '1',
    DOTNET_CLI_TELEMETRY_OPTOUT: '1',
    DOTNET_NOLOGO: '1',
  };
  if (!aspNetProgram) {
    cpSync(serverFile('asp-net'), cwd, { recursive: true });
    const options = { cwd, env: { ...process.env, ...env }, encoding: 'utf8' };
    execFileSync(dotnet, ['build', '--output', 'built', '--disable-build-servers'], options);
    aspNetProgram = `${cwd}/built/Shop.dll`;
  }
  const commandFor = (port) => [dotnet, aspNetProgram, '--urls', `http://127.0.0.1:${port}`, ...flags];
  const server = await startProgram(cwd, commandFor, env);
  return { store: memoryStore(cwd, server.port), ...server };
}

const jars = (prefix, ...parts) => parts.map((part) => `/usr/share/java/${prefix}${part}.jar`);
const JACKSON = jars('jackson-', 'core', 'databind', 'annotations');

export async function startSpring() {
  const packages = [
    'default-jdk-headless',
    'libjackson2-databind-java',
    'libspring-web-servlet-java',
    'libjetty9-java',
  ];
  requirePackages('Spring MVC', packages);
  const classPath = [
    ...JACKSON,
    ...jars('spring3-', 'core', 'beans', 'context', 'aop', 'expression', 'web', 'web.servlet'),
    ...jars('jetty9-', 'server', 'servlet', 'security', 'http', 'io', 'util'),
    ...jars('', 'servlet-api', 'commons-logging'),
    '.',
  ].join(':');
  const cwd = scratchFolder();
  execFileSync(`${JDK}/javac`, ['-cp', classPath, '-parameters', '-d', '.', serverFile('spring/Shop.java')], {
    cwd,
  });
  const server = await startProgram(cwd, (port) => [`${JDK}/java`, '-cp', classPath, 'Shop', `${port}`]);
  return { store: memoryStore(cwd, server.port, { embeds: true }), ...server };
}

export function startJackson() {
  requirePackages('Jackson', ['default-jdk-headless', 'libjackson2-databind-java']);
  const source = serverFile('jackson/Server.java');
  return startProgram(scratchFolder(), (port) => [
    `${JDK}/java`,
    '-cp',
    JACKSON.join(':'),
    source,
    `${port}`,
  ]);
}

export function startJsonNet() {
  requirePackages('Json.NET', ['libnewtonsoft-json5.0-cil', 'mono-mcs', 'mono-runtime']);
  const cwd = scratchFolder();
  const library = '/usr/lib/cli/Newtonsoft.Json-5.0/Newtonsoft.Json.dll';
  execFileSync('/usr/bin/mcs', [`-r:${library}`, '-out:Server.exe', serverFile('json-net/Server.cs')], {
    cwd,
  });
  return startProgram(cwd, (port) => ['/usr/bin/mono', 'Server.exe', `${port}`]);
}
