// Installs the dependencies when they are missing or older than the lock file. Needs only Node itself.
// A folder may be given, for a suite that has a package.json of its own: node scripts/install.js [spec/toolchains]
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';

const folder = process.argv[2] ?? '.';
const changedAt = (file) => statSync(join(folder, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.log(`Installing dependencies with npm ci${folder === '.' ? '' : ` in ${folder}`}`);
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
}
