import { writeFiles } from '../e2e/package/support.js';
import { NAME, newApp, node, pathOf } from './support/project.js';

const OLD_APP = { target: 'ES5', lib: ['ES5', 'DOM'], module: 'CommonJS', moduleResolution: 'Node' };

const SETUPS = [
  ['3.9', 'an app that compiles to ES5', OLD_APP, 'ts3'],
  ['4.9', 'an app that compiles to ES5', OLD_APP, 'cjs'],
  ['4.9', "Node's resolution", { target: 'ES2020', module: 'Node16' }, 'cjs'],
  ['newest', 'a bundler', { target: 'ES2022', module: 'Preserve' }, 'esm'],
];

describe('the declarations', () => {
  for (const [version, purpose, options, folder] of SETUPS) {
    it(`check in full on TypeScript ${version}, set up for ${purpose}`, async () => {
      const compilerOptions = { strict: true, noEmit: true, skipLibCheck: false, types: [], ...options };
      const app = writeFiles(newApp({ fixture: 'types' }), {
        'tsconfig.json': { compilerOptions, files: ['shop.ts'] },
      });
      const output = await node(app, pathOf(`typescript-${version}/bin/tsc`), '-p', '.', '--listFiles');
      expect(output).toContain(`${NAME}/dist/${folder}/index.d.ts`);
    });
  }
});
