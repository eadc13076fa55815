import express from 'express';
import { oncePerKey } from './idempotency.js';
import { pageOf } from './paging.js';
import { Refusal } from './refusal.js';
import { bodyOf, isObject, validate } from './rules.js';

const MAX_BATCH = 100;

export const etagOf = (record) => `"${record.version}"`;

function findIn(table, id) {
  const record = /^[1-9]\d{0,14}$/.test(id) && table.find(Number(id));
  if (!record) throw new Refusal(404, `There is no such record in ${table.name}.`);
  return record;
}

export function checkVersion(request, record) {
  const tags = request.get('If-Match')?.split(/\s*,\s*/) ?? ['*'];
  if (!tags.includes('*') && !tags.includes(etagOf(record))) {
    throw new Refusal(412, 'The record has changed since it was read.');
  }
}

/** The REST routes of one entry of resources.js. */
export function resourceRoutes(resource, database, events) {
  const { table, parent, shape, writes, stamp, onDelete, present = (record) => record } = resource;
  const router = express.Router({ mergeParams: true });

  function fieldsOf(given, stored) {
    const fields = validate(shape, given, stored?.id);
    return resource.prepare?.(fields, stored) ?? fields;
  }

  function store(record, given) {
    return present(table.update({ ...record, ...fieldsOf(given, record) }));
  }

  const scopeOf = ({ params }) =>
    parent ? { [parent.param]: findIn(parent.table, params[parent.param]).id } : {};

  function recordOf(request) {
    const record = findIn(table, request.params.id);
    if (parent && record[parent.param] !== scopeOf(request)[parent.param]) {
      throw new Refusal(404, `There is no such record in ${table.name}.`);
    }
    return record;
  }

  /** A write returns its status and the change, which is announced once it is committed. */
  const writing = (write) => (request, response) => {
    let isRepeat = true;
    const { status, change } = database.transaction(() =>
      oncePerKey(database.sql, request, () => {
        isRepeat = false;
        return write(request);
      }),
    );
    if (!isRepeat) events.announce(table.name, change);
    if (status === 201) response.location(`${request.baseUrl}/${change.data.id}`);
    if (change.data) response.status(status).set('ETag', etagOf(change.data)).json(change.data);
    else response.status(status).end();
  };

  const create = writing((request) => {
    const record = table.insert({ ...scopeOf(request), ...fieldsOf(bodyOf(request, shape)), ...stamp?.() });
    return { status: 201, change: { type: 'set', data: present(record) } };
  });

  const update = writing((request) => {
    const record = recordOf(request);
    checkVersion(request, record);
    const given = { ...(request.method === 'PATCH' && record), ...bodyOf(request, shape) };
    return { status: 200, change: { type: 'set', data: store(record, given) } };
  });

  /** Patches every row or none. The errors of row 2 are filed under `2.price` and the like. */
  function updateAll(request, response) {
    const rows = request.body;
    if (!Array.isArray(rows) || rows.length > MAX_BATCH || !rows.every(isObject)) {
      throw new Refusal(400, `Send a JSON array of at most ${MAX_BATCH} objects.`);
    }
    const saved = database.transaction(() => {
      const errors = {};
      const records = rows.map((row, index) => {
        const record = findIn(table, row.id);
        if ((row.version ?? record.version) !== record.version) {
          throw new Refusal(412, 'A record has changed since it was read.');
        }
        try {
          return store(record, { ...record, ...row });
        } catch (refusal) {
          if (!refusal.errors) throw refusal;
          for (const path in refusal.errors) errors[`${index}.${path}`] = refusal.errors[path];
        }
      });
      if (Object.keys(errors).length) throw new Refusal(422, 'Some rows are not valid.', errors);
      return records;
    });
    for (const data of saved) events.announce(table.name, { type: 'set', data });
    response.json(saved);
  }

  const remove = writing((request) => {
    const record = recordOf(request);
    checkVersion(request, record);
    onDelete?.(record);
    table.delete(record.id);
    return { status: 204, change: { type: 'delete', id: record.id } };
  });

  router.get('/', (request, response) => {
    const page = pageOf(resource, request, scopeOf(request));
    response.json({ ...page, items: page.items.map(present) });
  });
  router.get('/:id', (request, response) => {
    const record = recordOf(request);
    response.set('ETag', etagOf(record)).json(present(record));
  });
  if (writes.includes('create')) router.post('/', create);
  if (writes.includes('batch')) router.patch('/batch', updateAll);
  if (writes.includes('update')) router.route('/:id').put(update).patch(update);
  if (writes.includes('delete')) router.delete('/:id', remove);
  return router;
}
