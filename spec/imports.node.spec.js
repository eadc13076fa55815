import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

it('the check of imports refuses a cycle that only types close', () => {
  const folder = mkdtempSync(join(tmpdir(), 'cycle-'));
  writeFileSync(join(folder, 'a.ts'), "import { b } from './b.js';\nexport type A = typeof b;");
  writeFileSync(join(folder, 'b.ts'), "import type { A } from './a.js';\nexport const b = 1;");
  const { status, stderr } = spawnSync(process.execPath, ['scripts/import-cycles.js', folder], {
    encoding: 'utf8',
  });
  rmSync(folder, { recursive: true });
  expect(status).toBe(1);
  expect(stderr).toMatch(/a\.ts\n.*b\.ts\n.*a\.ts/);
});
