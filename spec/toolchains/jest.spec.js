// The examples of the page about testing, and a few specs more, in an app whose tests run under Jest.
import { blocksIn } from '../e2e/package/support.js';
import { load, newApp, node, pathOf, read } from './support/project.js';

const examples = blocksIn('docs/testing.md', 'ts').map(({ code }) => code);
const testsIn = (code) => code.match(/^ *(it|test)\(/gm)?.length ?? 0;

/** The set-up file that the manual asks for. */
const setUp = blocksIn('docs/toolchains.md', 'js').find(({ code }) => code.includes('jest.setup.js')).code;

function compile(code) {
  const compilerOptions = { target: 'ES5', module: 'CommonJS', esModuleInterop: true };
  return load('typescript-4.9').transpileModule(code, { compilerOptions }).outputText;
}

const JSDOM_OF_JEST = { 24: 11, 27: 16, 29: 20 };

describe("an app's own tests", () => {
  for (const [version, JSDOM_MAJOR] of Object.entries(JSDOM_OF_JEST)) {
    it(`pass under Jest ${version} with jsdom`, async () => {
      const jest = {
        testEnvironment: 'jsdom',
        setupFiles: ['./jest.setup.js'],
        globals: { JSDOM_MAJOR },
        transform: {},
      };
      const files = { 'package.json': { private: true, jest }, 'jest.setup.js': setUp };
      for (const [index, code] of examples.entries()) files[`example-${index}.test.js`] = compile(code);
      const app = newApp({ fixture: 'jest', files });

      const flags = [
        '--runInBand',
        '--no-watchman',
        '--cacheDirectory=cache',
        '--json',
        '--outputFile=report.json',
      ];
      await node(app, pathOf(`jest-${version}/bin/jest.js`), ...flags);
      const expected = testsIn([...examples, read(app, 'realms.test.js')].join('\n'));
      expect(JSON.parse(read(app, 'report.json')).numPassedTests).toBe(expected);
    });
  }
});
