import { isObject } from '../../core/json.js';
import { readSaved } from '../../http/conventions.js';
import type { Dialect, DialectContext, Page } from '../../http/dialect.js';
import type { Reply } from '../../http/host.js';
import { linkJackson } from './jackson.js';
import { linkJsonNet } from './json-net.js';
import { untangle } from './untangle.js';

// References are resolved in two steps. Linking turns a reply into a graph of objects, which may have cycles.
// Untangling turns that graph into plain records again, by what the model declares.

/** Whose references to look for. */
type Serialiser = 'json.net' | 'jackson' | 'any';

/** One reader may call another, also that of another dialect, which then gets data that is linked already. */
let isResolving = false;

/** A dialect that resolves repeated objects, around the readers that know the server's envelopes. */
export function withReferences(dialect: Dialect, serialiser: Serialiser): Dialect {
  // Json.NET's marks are on the envelope too, whereas Jackson's references are known by their place in a record.
  const linkBody = (body: unknown) =>
    serialiser === 'jackson' ? body : linkJsonNet(body, serialiser === 'any');

  function linkRows(rows: unknown[], context: DialectContext): unknown[] {
    if (serialiser === 'json.net') return rows;
    context.checkCount?.(rows);
    return linkJackson(rows, context);
  }

  function resolvePage(reply: Reply, context: DialectContext, read: (linked: Reply) => Page | undefined) {
    if (isResolving) return read(reply);
    isResolving = true;
    try {
      const data = linkBody(reply.data);
      const page = read({ ...reply, data });
      if (!Array.isArray(page?.rows)) return page;
      const rows = data === reply.data ? linkRows(page.rows, context) : page.rows;
      const hasReferences = data !== reply.data || rows !== page.rows;
      return hasReferences ? { ...page, rows: untangle(rows, context) } : page;
    } finally {
      isResolving = false;
    }
  }

  const resolveOne = (reply: Reply, context: DialectContext, read: (linked: Reply) => unknown) =>
    resolvePage(reply, context, (linked) => ({ rows: [read(linked)] }))!.rows[0];

  /** A reply whose body is plain data. Without relations, no object in it is taken for a record. */
  function plainReply(reply: Reply, context: DialectContext, relations = context.relations): Reply {
    if (!isObject(reply.data)) return reply;
    return { ...reply, data: resolveOne(reply, { ...context, relations }, ({ data }) => data) };
  }

  const resolving: Dialect = {
    ...dialect,
    readList: (reply, context) => resolvePage(reply, context, (linked) => dialect.readList(linked, context)),
    readOne: (reply, context) => resolveOne(reply, context, (linked) => dialect.readOne(linked, context)),
    readErrors: (reply, context) => dialect.readErrors(plainReply(reply, context, []), context),
    readSaved(reply, context) {
      // A record in an envelope is resolved by `readOne`.
      const plain = context.isRecord(reply.data) ? plainReply(reply, context) : reply;
      return dialect.readSaved?.(plain, context) ?? readSaved(plain, context, resolving);
    },
  };
  return resolving;
}
