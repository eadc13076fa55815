import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { transformAsync } from '@babel/core';
import reactCompiler from 'babel-plugin-react-compiler';
import { build } from 'esbuild';
import express from 'express';

const built = (name) => join(import.meta.dirname, `../../dist/esm/${name}.js`);

export const compileReact = {
  name: 'react-compiler',
  setup({ onLoad }) {
    onLoad({ filter: /\.jsx$/ }, async ({ path }) => {
      const plugins = [[reactCompiler, { panicThreshold: 'all_errors' }]];
      const options = { filename: path, configFile: false, parserOpts: { plugins: ['jsx'] }, plugins };
      const { code } = await transformAsync(await readFile(path, 'utf8'), options);
      if (!code.includes('react/compiler-runtime')) throw new Error('React Compiler has compiled nothing.');
      return { contents: code, loader: 'jsx' };
    });
  },
};

/** Bundles these modules with the built package and the frameworks' development builds, which warn of misuse. */
export async function bundle({ modules, alias, plugins }) {
  const entries = ['react', 'angular', 'vue'].map((name) => [`angularjs-entity-pool/${name}`, built(name)]);
  const { outputFiles } = await build({
    absWorkingDir: import.meta.dirname,
    stdin: {
      contents: modules.map((name) => `import '${name}';`).join('\n'),
      resolveDir: import.meta.dirname,
    },
    alias: { 'angularjs-entity-pool': built('index'), ...Object.fromEntries(entries), ...alias },
    define: {
      'process.env.NODE_ENV': '"development"',
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
    },
    plugins,
    bundle: true,
    target: 'es2022',
    write: false,
  });
  return outputFiles[0].text;
}

const PAGE = `<!doctype html><meta charset="utf-8"><style>button { width: 30px; height: 20px }</style>
<div id="legacy"></div><div id="modern"></div><script src="/page.js"></script>`;

/** Serves a page with this script, and three books. `requests` says who sent each. */
export async function serveShop(script) {
  const books = ['Emma', 'Dracula', 'Ivanhoe'].map((name, index) => ({
    id: index + 1,
    name,
    stores: [{ quantity: 1 }],
    author: { id: index + 1, name: `Author of ${name}` },
  }));
  const requests = [];
  const app = express()
    .get('/', (_, response) => response.send(PAGE))
    .get('/page.js', (_, response) => response.type('js').send(script))
    .use(['/books', '/settings'], express.json(), (request, _, next) => {
      requests.push(`${request.method} ${request.originalUrl} by ${request.get('Sent-By') ?? 'fetch'}`);
      next();
    })
    .get('/settings', (_, response) => response.json({ name: 'the shop' }))
    .get('/books', (_, response) => response.json(books))
    .get('/books/:id', ({ params }, response) => response.json(books[params.id - 1]))
    .patch('/books/:id', ({ params, body }, response) =>
      response.json(Object.assign(books[params.id - 1], body)),
    );

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, books, requests, close };
}
