import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { PNG, pngOfSize } from './support/images.js';
import { Server } from './support/server.js';

const fixture = (name) => gunzipSync(readFileSync(new URL(`fixtures/${name}.gz`, import.meta.url)));

describe('What the demo server stores', () => {
  let server;

  beforeEach(() => (server = new Server()));
  afterEach(() => server.dispose());

  async function upload(path, fields) {
    const body = new FormData();
    for (const [name, value] of Object.entries(fields))
      body.append(name, Buffer.isBuffer(value) ? new Blob([value]) : value);
    const response = await fetch(server.url + path, { method: 'PATCH', body });
    return { status: response.status, body: await response.json() };
  }

  async function download(path) {
    const response = await fetch(server.url + path);
    const bytes = Buffer.from(await response.arrayBuffer());
    return response.ok ? [response.headers.get('Content-Type'), bytes] : response.status;
  }

  // The sample is a file that version 1 of the database left after some writes, with the replies that it gave.
  it('opens a database of version 1 whole, and adds covers and settings to it', async () => {
    writeFileSync(join(server.folder, 'shop.sqlite'), fixture('shop-1.sqlite'));
    await server.start();
    await server.kill();
    await server.start();
    for (const [path, rows] of Object.entries(JSON.parse(fixture('shop-1.replies.json')))) {
      expect((await server.get(path)).items)
        .withContext(path)
        .toEqual(rows);
    }

    const typee = { name: 'Typee', authorId: 2, price: '8.50', stores: [{ name: 'Station', quantity: 1 }] };
    const repeated = await server.send('POST', '/api/books', typee, { 'Idempotency-Key': 'kept' });
    expect(repeated.body.id).toBe(61);
    expect((await server.send('POST', '/api/books', typee)).body.id)
      .withContext('62 was deleted')
      .toBe(63);

    const { body } = await upload('/api/books/59', { cover: PNG });
    expect([body.name, await download(body.cover)]).toEqual(['The Whale', ['image/png', PNG]]);
    expect((await server.get('/api/settings')).lowStock).toBe(10);
  });

  it('keeps a cover with the fields beside it, until it is replaced or its book is deleted', async () => {
    await server.start();
    const stores = { 'stores[0][name]': '12', 'stores[0][quantity]': '3' };
    const first = (await upload('/api/books/1', { cover: PNG, year: '', authorId: '2', ...stores })).body;
    expect(first).toEqual(
      jasmine.objectContaining({ year: null, authorId: 2, stores: [{ name: '12', quantity: 3 }] }),
    );
    await server.kill();
    await server.start();
    expect((await server.send('PUT', '/api/books/1', first)).body.cover).toBe(first.cover);
    expect(await download(first.cover)).toEqual(['image/png', PNG]);

    const second = (await upload('/api/books/1', { cover: pngOfSize(200) })).body;
    expect([await download(first.cover), (await download(second.cover))[1].length]).toEqual([404, 200]);
    await server.send('DELETE', '/api/books/1');
    expect(await download(second.cover)).toBe(404);
  });

  it('refuses an upload that is too large, no image or badly formed, and stores none of it', async () => {
    await server.start();
    const before = await server.get('/api/books/1');
    for (const [status, fields] of [
      [413, { name: 'Mine', cover: pngOfSize(3_000_000) }],
      [422, { name: 'Mine', cover: Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>') }],
      [422, { name: '', cover: PNG }],
      [422, { name: PNG }],
      [400, { name: 'Mine', 'name[first]': 'Mine' }],
    ]) {
      expect((await upload('/api/books/1', fields)).status).toBe(status);
    }
    const headers = { 'Content-Type': 'multipart/form-data; boundary=x' };
    expect((await server.send('PATCH', '/api/books/1', 'no parts', headers)).status).toBe(400);
    expect(await server.get('/api/books/1')).toEqual(before);
  });

  it('saves every row of a batch, or none', async () => {
    await server.start();
    const batch = (rows) => server.send('PATCH', '/api/books/batch', rows);
    const first = { id: 1, price: 5 };
    const invalid = await batch([first, { id: 2, price: -1 }]);
    expect([invalid.status, Object.keys(invalid.body.errors)]).toEqual([422, ['1.price']]);
    for (const [status, rows] of [
      [412, [first, { id: 2, version: 7 }]],
      [404, [first, { id: 999 }]],
      [400, [first, null]],
      [400, first],
    ]) {
      expect((await batch(rows)).status).toBe(status);
    }
    expect((await server.get('/api/books/1')).version).toBe(1);

    const { body } = await batch([first, { id: 2, version: 1, price: 6 }]);
    expect(body.map(({ price }) => price)).toEqual([5, 6]);
    expect(await server.get('/api/books/2')).toEqual(body[1]);
  });

  it('keeps the settings across a crash, and refuses bad or outdated ones', async () => {
    await server.start();
    const patch = (data, headers) => server.send('PATCH', '/api/settings', data, headers);
    expect((await patch({ lowStock: -1 })).status).toBe(422);
    expect((await patch({ lowStock: 3 }, { 'If-Match': '"1"' })).status).toBe(200);
    expect((await patch({ lowStock: 4 }, { 'If-Match': '"1"' })).status).toBe(412);
    await server.kill();
    await server.start();
    expect(await server.get('/api/settings')).toEqual({
      lowStock: 3,
      supplier: 'the wholesaler',
      version: 2,
    });
  });
});
