import { at } from '../core/json.js';
import type { Dialect } from '../http/dialect.js';
import { paramsOf } from '../http/urls.js';
import { DIALECTS, dialectOf, optionsFor, type DialectName, type DialectOptions } from './dialects.js';
import { findRecords, type Found, type Search } from './find-records.js';
import { infer, type Inference, type Property } from './infer.js';
import type { Names } from './names.js';
import type { SavedReply } from './read-reply.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

export interface Wishes extends Pick<Search, 'names' | 'key'> {
  /** The dotted path of the rows. */
  rows?: string;
  dialect?: DialectName;
  url?: string;
  typed: boolean;
  /** Scripts in ES5 that use the global `EntityPool`, rather than modules with classes. */
  es5: boolean;
  /** What ends the path in an import of a generated file. */
  importSuffix: string;
}

/** All that the three files are written from. */
export interface Plan extends Inference {
  names: Names;
  typed: boolean;
  es5: boolean;
  importSuffix: string;
  url: string;
  body: unknown;
  search: Search;
  key: Property[];
  /** The entity's own. */
  properties: Property[];
  dialect: Dialect;
}

/** In OData, `Books('1')` and `Books(1)` are not the same, and a URL shows nothing of a key's type. */
function hasStringKeys({ records, key, options }: Found): boolean {
  const [record] = records;
  // OData 2 writes large integers as text, but gives each record's URL.
  if (options.version === 2) return /'\d+'\)$/.test(`${at(record, ['__metadata', 'uri'])}`);
  return key.every((name) => typeof record![name] === 'string' && /^\d{1,15}$/.test(record![name]));
}

function notesOn(dialect: DialectName, { paging }: DialectOptions, { style }: Inference): string[] {
  const notes: string[] = [];
  if (paging && 'page' in paging) notes.push(`Check that the server's param for a page is ${paging.page}.`);
  if (dialect === 'rest' && style === 'snake') {
    notes.push(
      'If the server is Rails, Django or Laravel, say so with --dialect, or save the reply with curl -i.',
    );
  }
  return notes;
}

export function plan(reply: SavedReply, wishes: Wishes): Plan {
  const { names, typed, es5, importSuffix, rows, url = `/api/${names.path}` } = wishes;
  const name = wishes.dialect ?? dialectOf(reply);
  const search = { names, url, dialect: name, key: wishes.key };
  const found = findRecords(reply.body, {
    ...search,
    options: { ...(rows && { rows }), ...optionsFor(name, reply) },
  });
  const options = { ...found.options, ...(name === 'odata' && hasStringKeys(found) && { stringKeys: true }) };
  const dialect = DIALECTS[name](options);
  const inference = infer(found.records, names.type, found.key, dialect.keys);
  const { properties } = inference.shapes.at(-1)!;
  const key = found.key.map(
    (wire) => properties.find((it) => it.wire === wire) ?? refuse(`${quote(wire)} cannot be a key.`),
  );
  if (!url || /[\s#\p{C}]/u.test(url) || paramsOf(url).includes(key.at(-1)!.name)) {
    refuse(`${quote(url)} is not the URL of a collection. Give one such as /api/${names.path}.`);
  }
  return {
    ...inference,
    ...{ names, typed, es5, importSuffix, url, key, properties, dialect },
    body: reply.body,
    notes: [...notesOn(name, options, inference), ...inference.notes],
    search: { ...search, key: found.key, options },
  };
}
