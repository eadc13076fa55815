import express from 'express';
import { createEvents } from './events.js';
import { readMultipart } from './multipart.js';
import { Refusal, sendProblem } from './refusal.js';
import { resourceRoutes } from './resource-routes.js';
import { resourcesOf } from './resources.js';
import { settingsRoutes } from './settings-routes.js';

export function api(database) {
  const router = express.Router();
  const events = createEvents();

  router.use((_request, response, next) => {
    response.set('Cache-Control', 'no-store');
    next();
  });
  router.use(express.json({ limit: '32kb' }), readMultipart({ limit: '2mb' }));
  router.get('/events', events.listen);
  router.get('/covers/:name', database.covers.send);
  router.use('/settings', settingsRoutes(database.settings));
  for (const resource of resourcesOf(database)) {
    router.use(resource.path, resourceRoutes(resource, database, events));
  }
  router.use(() => {
    throw new Refusal(404, 'The API has no such route.');
  });
  return router.use(sendProblem);
}
