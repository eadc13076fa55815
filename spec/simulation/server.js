import { KINDS, newData, pick } from './records.js';

const PAGE_SIZE = 1;
const SUMMARY = ['id', 'rev', 'code', 'title', 'authorId', 'name'];

const tagOf = (record) => `"${record.rev}"`;

/**
 * A plain REST server, whose habits come from a history's settings. It merges a PATCH at the top level only, never
 * reuses an id, and remembers its answers by idempotency key. Records are never changed in place.
 */
export class Server {
  /** By id, which books and authors share: `{ kind, revisions, isDeleted }`. */
  pasts = new Map();
  #answers = new Map();
  #lastRowId = 100;

  /** `onChange` hears of each change as `{ kind, old, record, request }`. */
  constructor(settings, text, onChange) {
    this.settings = settings;
    this.onChange = () => {};
    this.store('books', { ...newData('books', text), authorId: 3 });
    this.store('books', { ...newData('books', text), authorId: 4 });
    this.store('authors', newData('authors', text));
    this.store('authors', newData('authors', text));
    this.text = text;
    this.onChange = onChange;
  }

  find(id) {
    const past = this.pasts.get(id);
    return past && !past.isDeleted ? past.revisions.at(-1) : undefined;
  }

  idsOf(kind) {
    return [...this.pasts.keys()].filter((id) => this.pasts.get(id).kind === kind);
  }

  all(kind) {
    return this.idsOf(kind).flatMap((id) => this.find(id) ?? []);
  }

  /** Stores `data` as a new record, or as the revision after `old`. */
  store(kind, data, old, request) {
    const record = old
      ? { ...data, id: old.id, rev: old.rev + 1 }
      : { ...data, id: this.pasts.size + 1, rev: 1, added: 'by the server' };
    record.rows &&= record.rows.map((row) => (row.id ? row : { ...row, id: ++this.#lastRowId }));
    if (!record.rows) delete record.rows;
    if (!old) this.pasts.set(record.id, { kind, revisions: [], isDeleted: false });
    this.pasts.get(record.id).revisions.push(record);
    this.onChange({ kind, old, record, request });
    return record;
  }

  remove(kind, old, request) {
    this.pasts.get(old.id).isDeleted = true;
    this.onChange({ kind, old, request });
  }

  /** Gives `[status, body, headers]`. */
  handle(request) {
    const key = request.headers['idempotency-key'];
    const answer = this.#answers.get(key) ?? this.#route(request);
    if (key && answer[0] < 300) this.#answers.set(key, answer);
    return answer;
  }

  #route(request) {
    const { method, kind, id, action, body, headers } = request;
    if (!KINDS.includes(kind) || Number.isNaN(id)) throw new Error(`${request} names no record.`);
    if (request.isBatch) return [200, body.map((row, index) => this.#saveRow(request, row, index))];
    if (id === undefined && method === 'GET') return this.#list(request);
    if (id === undefined) return this.#save(request, body);

    const old = this.find(id);
    if (!old) return [404];
    if (method === 'GET') return [200, this.#embed(kind, old), { etag: tagOf(old) }];
    if (action === 'stamp') return this.#stamp(request, old);
    if (headers['if-match'] && headers['if-match'] !== tagOf(old)) return [412];
    if (method !== 'DELETE') return this.#save(request, method === 'PATCH' ? { ...old, ...body } : body, old);
    this.remove(kind, old, request);
    return [204];
  }

  #list({ kind, params }) {
    const { summaries, paged } = this.settings;
    const { authorId, page = 1 } = params;
    const rows = this.all(kind)
      .filter((record) => !authorId || record.authorId === +authorId)
      .map((record) => this.#embed(kind, summaries ? summaryOf(record) : record));
    if (!paged) return [200, rows];
    const end = page * PAGE_SIZE;
    const query = new URLSearchParams({ ...params, page: +page + 1 });
    const next = end < rows.length ? `/${kind}?${query}` : null;
    return [200, { results: rows.slice(end - PAGE_SIZE, end), count: rows.length, next }];
  }

  /** Handles one row of a batch as a request of its own, and gives its row of the reply. */
  #saveRow(batch, body, index) {
    const { tab, kind, refusedRow } = batch;
    const { id } = body;
    if (index === refusedRow) return { id, status: 422, errors: { title: ['is not allowed'] } };
    const update = batch.method === 'PATCH' ? 'PATCH' : 'PUT';
    const method = id ? update : 'POST';
    const toString = () => `A row of ${batch}`;
    const [status, reply, headers] = this.#route({ tab, kind, id, method, body, headers: {}, toString });
    if (status === 404) return { id, status, error: 'Not found' };
    return reply ?? { id: Number(headers.location.split('/').at(-1)) };
  }

  /** It takes a password, and never shows it again. */
  #save(request, { password: _, ...data }, old) {
    const { kind, body } = request;
    const record = this.store(kind, data, old, request);
    const headers = { etag: tagOf(record), location: `/${kind}/${record.id}` };
    const status = old ? 200 : 201;
    if (this.settings.replies === 'empty') return [status, undefined, headers];
    const reply = this.settings.replies === 'whole' ? record : pick(record, ['id', 'rev']);
    // A part tells the ids of the rows that were sent, and leaves out their labels.
    if (reply !== record && body.rows) reply.rows = record.rows.map((row) => pick(row, ['id', 'text']));
    return [status, this.#embed(kind, reply, record), headers];
  }

  /** A custom action, which changes one field and answers with the record. */
  #stamp(request, old) {
    const { kind } = request;
    const record = this.store(
      kind,
      { ...old, [kind === 'books' ? 'price' : 'town']: this.text() },
      old,
      request,
    );
    return [200, this.#embed(kind, record)];
  }

  #embed(kind, reply, record = reply) {
    const { embeds, embedsParts } = this.settings;
    const shown = (related) => (embedsParts ? summaryOf(related) : related);
    if (embeds !== 'both' && embeds !== (kind === 'books' ? 'author' : 'books')) return reply;
    if (kind === 'authors') {
      const books = this.all('books').filter(({ authorId }) => authorId === record.id);
      return { ...reply, books: books.map(shown) };
    }
    const author = this.find(record.authorId);
    return author ? { ...reply, authorId: author.id, author: shown(author) } : reply;
  }
}

function summaryOf(record) {
  return { ...pick(record, SUMMARY), ...(record.box && { box: { x: record.box.x } }) };
}
