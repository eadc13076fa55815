// Refuses a cycle among the imports of lib/. Unlike ESLint's rule, it counts imports of types too.
// node scripts/import-cycles.js [folder]
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const [root = 'lib'] = process.argv.slice(2);

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
  const relative = importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith('.'));
  return relative.map((name) => join(dirname(file), name.replace(/\.js$/, '.ts')));
}

const cycles = [];
const finished = new Set();

function visit(file, trail) {
  if (finished.has(file)) return;
  if (trail.includes(file)) {
    cycles.push([...trail.slice(trail.indexOf(file)), file]);
    return;
  }
  for (const imported of importsOf(file)) visit(imported, [...trail, file]);
  finished.add(file);
}

for (const name of readdirSync(root, { recursive: true })) {
  if (name.endsWith('.ts')) visit(join(root, name), []);
}
for (const cycle of cycles) console.error(`These files import each other:\n  ${cycle.join('\n  ')}`);
process.exitCode = cycles.length ? 1 : 0;
