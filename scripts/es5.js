// Compiles JavaScript to ES5 syntax, for the build and for the specs that run on it. Imports and exports stay.
import { createRequire } from 'node:module';
import babel from '@babel/core';

const presetEnv = createRequire(import.meta.url).resolve('@babel/preset-env');

/** Only the tools are old, not the browsers: symbols and every other built-in are taken to exist. */
const syntaxOnly = { targets: { ie: 11 }, modules: false, exclude: ['transform-typeof-symbol'] };

export const toEs5 = (code, options) =>
  babel.transformAsync(code, {
    babelrc: false,
    configFile: false,
    compact: false,
    presets: [[presetEnv, syntaxOnly]],
    ...options,
  });
