import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** Bundles the browser app in memory, and returns its files by name. */
export async function buildApp() {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
    entryPoints: { app: 'app/main.ts', styles: 'app/styles/main.css' },
    loader: { '.html': 'text' },
    // The Migration page's frameworks get files of their own, which only that page asks for.
    format: 'esm',
    splitting: true,
    alias: { vue: 'vue/dist/vue.esm-bundler.js' },
    define: {
      __VUE_OPTIONS_API__: 'false',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
      ngDevMode: 'false',
    },
    target: 'es2022',
    bundle: true,
    minify: true,
    keepNames: true,
    sourcemap: true,
    outdir: 'public',
    write: false,
  });
  return new Map(outputFiles.map(({ path, contents }) => [basename(path), Buffer.from(contents)]));
}
