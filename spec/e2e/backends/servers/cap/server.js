// SAP CAP over a new shop.db in the current folder: node server.js PORT
// It serves OData 4 at /odata/v4/shop, and OData 2 at /odata/v2/shop.
import { join } from 'node:path';
import odataV2 from '@cap-js-community/odata-v2-adapter';
import cds from '@sap/cds';
import express from 'express';

const port = Number(process.argv[2]);
const app = express();

cds.env.requires.auth = { kind: 'dummy' };
cds.env.requires.db = { kind: 'sqlite', impl: '@cap-js/sqlite', credentials: { url: 'shop.db' } };
const model = await cds.load(join(import.meta.dirname, 'shop.cds'));
cds.model = cds.compile.for.nodejs(model);
await cds.deploy(model).to(await cds.connect.to('db'));

app.use(odataV2({ target: `http://127.0.0.1:${port}`, registerOnListening: false }));
const { Shop } = await cds.serve('all').from(cds.model).in(app);
// CAP makes up only keys that are UUIDs.
let lastId = 100;
Shop.before('CREATE', ['Books', 'Authors'], ({ data }) => void (data.ID ??= ++lastId));
// `cds serve` would listen on every interface.
app.listen(port, '127.0.0.1');
