import express from 'express';
import { checkVersion, etagOf } from './resource-routes.js';
import { bodyOf, integer, text, validate } from './rules.js';

const SHAPE = { lowStock: integer(0, 999), supplier: text(80) };
const ONLY_ROW = 1;

/** The shop's settings: one record, which has no id. */
export function settingsRoutes(table) {
  function send(response, record) {
    response.set('ETag', etagOf(record)).json({ ...record, id: undefined });
  }

  function update(request, response) {
    const record = table.find(ONLY_ROW);
    checkVersion(request, record);
    const given = { ...(request.method === 'PATCH' && record), ...bodyOf(request, SHAPE) };
    send(response, table.update({ ...record, ...validate(SHAPE, given) }));
  }

  const router = express.Router();
  router.get('/', (_request, response) => send(response, table.find(ONLY_ROW)));
  router.route('/').put(update).patch(update);
  return router;
}
