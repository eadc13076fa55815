import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { api } from './api.js';
import { openDatabase } from './database.js';

const PUBLIC = fileURLToPath(new URL('../public', import.meta.url));
const POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'";
/** Angular and Vue compile their templates in the page, since the demo has no build step for them. */
const MIGRATION_POLICY = `${POLICY}; script-src 'self' 'unsafe-eval'`;

function createApp(database, assets) {
  const app = express().disable('x-powered-by');
  app.use(({ path }, response, next) => {
    const policy = path === '/migration' ? MIGRATION_POLICY : POLICY;
    response.set({ 'Content-Security-Policy': policy, 'X-Content-Type-Options': 'nosniff' });
    next();
  });
  app.use('/api', api(database));
  for (const [name, contents] of assets) {
    app.get(`/${name}`, (_request, response) => response.type(extname(name)).send(contents));
  }
  app.use(express.static(PUBLIC));
  // Any other path without a file extension is a route of the browser app.
  app.get(/^[^.]*$/, (_request, response) => response.sendFile('index.html', { root: PUBLIC }));
  return app;
}

/** Serves the API and the built app on loopback, with the data in `folder`. */
export async function serve({ port, folder, assets }) {
  const server = createServer();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  let database;
  try {
    database = openDatabase(folder);
  } catch (error) {
    server.close();
    throw error;
  }
  server.on('request', createApp(database, assets));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close(() => database.close());
      server.closeAllConnections();
    },
  };
}
