import { randomUUID } from 'node:crypto';
import { Refusal } from './refusal.js';

const FOLDER = '/api/covers/';

/** An image is known by its first bytes, whatever the upload says. SVG is left out, as it can hold scripts. */
const SIGNATURES = {
  'image/png': /^\x89PNG\r\n/,
  'image/jpeg': /^\xff\xd8\xff/,
  'image/gif': /^GIF8[79]a/,
  'image/webp': /^RIFF.{4}WEBP/s,
};

const typeOf = (bytes) =>
  Object.keys(SIGNATURES).find((type) => SIGNATURES[type].test(bytes.toString('latin1', 0, 12)));

/** The rule for a cover: an uploaded image, or the address that a read gave. */
export function image(value) {
  const isImage = Buffer.isBuffer(value)
    ? typeOf(value)
    : typeof value === 'string' && value.startsWith(FOLDER);
  if (!isImage) return 'Use a PNG, JPEG, GIF or WebP image.';
}

/** Uploaded covers. They are rows of the database, so a book and its cover are stored together or not at all. */
export class Covers {
  constructor(sql) {
    this.sql = sql;
  }

  create() {
    this.sql.exec('CREATE TABLE covers (url TEXT PRIMARY KEY, type TEXT NOT NULL, bytes BLOB NOT NULL)');
  }

  /** Gives the address of a book's cover after a write. An upload replaces it, and `null` removes it. */
  replace(stored = null, given) {
    if (typeof given === 'string' && given !== '') return stored;
    this.sql.run('DELETE FROM covers WHERE url = ?', [stored]);
    if (!given) return null;
    const url = FOLDER + randomUUID();
    this.sql.run('INSERT INTO covers VALUES (?, ?, ?)', [url, typeOf(given), given]);
    return url;
  }

  /** Each upload has an address of its own, so browsers may keep it for good. */
  send = (request, response) => {
    const cover = this.sql.get('SELECT type, bytes FROM covers WHERE url = ?', [
      FOLDER + request.params.name,
    ]);
    if (!cover) throw new Refusal(404, 'There is no such cover.');
    response
      .set('Cache-Control', 'max-age=31536000, immutable')
      .type(cover.type)
      .send(Buffer.from(cover.bytes));
  };
}
