// The gzipped sizes of what a build of the working tree ships.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { builtPackage, bundle } from './contenders.js';
import { figure, printTable, target } from './report.js';

const kilobytes = (code) => gzipSync(code, { level: 9 }).length / 1000;

export function size({ contenders }) {
  const dist = join(builtPackage(), 'dist');
  const entry = `export { Entity, EntityManager } from ${JSON.stringify(join(dist, 'esm/index.js'))};`;
  const core = kilobytes(bundle(entry, { minify: true, format: 'esm' }));
  const whole = kilobytes(readFileSync(join(dist, 'entity-pool.min.js')));
  const peers = contenders.filter(({ isPeer }) => isPeer);
  printTable('Size, minified and gzipped', [
    ['', 'kB'],
    ['An app that imports only `Entity` and `EntityManager`', figure(core)],
    ['`entity-pool.min.js`, with everything', figure(whole)],
    ...peers.map(({ title, script }) => [title, figure(kilobytes(script()))]),
  ]);
  target('size of the core, kB', core, 42, 25);
  target('size in all, kB', whole, 60);
}
