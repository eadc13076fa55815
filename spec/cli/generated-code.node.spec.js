// Compiles what the generator writes, and runs the generated specs in Firefox.
import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { REPLIES } from './replies.js';
import { runSpecs } from './run-specs.js';
import { generate, newFolder, run } from './support.js';

describe('generated code', () => {
  const cwd = newFolder();
  const library = resolve('lib/index.ts');

  beforeAll(() => {
    const compilerOptions = {
      ...{ strict: true, noImplicitOverride: true, noUncheckedIndexedAccess: true, noUnusedLocals: true },
      ...{ target: 'ES2022', module: 'NodeNext', noEmit: true, skipLibCheck: true },
      types: ['jasmine', 'angular-mocks'],
      paths: { 'angularjs-entity-pool': [library] },
    };
    writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    const results = [
      run(['generate', 'plain'], { cwd }),
      ...Object.entries(REPLIES).map(([name, [reply, ...args]]) => generate(name, reply, args, cwd)),
      ...['book', 'odd'].map((name) => generate(`${name}-js`, REPLIES[name][0], ['--js'], cwd)),
    ];
    for (const { status, stderr } of results) if (status !== 0) throw new Error(stderr);
  });

  it('compiles strictly', () => {
    const tsc = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', cwd], {
      encoding: 'utf8',
    });
    expect(tsc.stdout).toBe('');
    expect(tsc.status).toBe(0);
  });

  it('passes its own specs, in a zone west of Greenwich', async () => {
    const specs = readdirSync(cwd).filter((file) => file.includes('.spec.'));
    const outcomes = await runSpecs(cwd, specs, {
      alias: { 'angularjs-entity-pool': library },
      env: { TZ: 'America/Denver' },
    });
    expect(outcomes.filter((outcome) => outcome !== 'passed')).toEqual([]);
    // One reply has no text to edit, and so its spec has no save.
    expect(outcomes.length).toBe(specs.length * 3 - 1);
  });
});
