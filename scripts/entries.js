// The package's entry points: the core, and a binding for each further path in `exports`.
import { existsSync, readFileSync } from 'node:fs';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

export const bindingNames = Object.keys(exports)
  .filter((path) => path !== '.' && path !== './package.json')
  .map((path) => path.slice('./'.length));

export const core = { name: 'index', source: 'index' };

/** `./react` is built from lib/bindings/react.ts, or from the index of a folder of that name. */
export const bindings = bindingNames.map((name) => ({
  name,
  source: existsSync(`lib/bindings/${name}.ts`) ? `bindings/${name}` : `bindings/${name}/index`,
}));

export const entries = [core, ...bindings];
