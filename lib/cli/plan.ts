import type { Dialect } from '../http/dialect.js';
import type { RestOptions } from '../dialects/index.js';
import { paramsOf } from '../http/urls.js';
import { DIALECTS, dialectOf, type DialectName } from './dialects.js';
import { findRecords, type Search } from './find-records.js';
import { infer, type Inference, type Property } from './infer.js';
import type { Names } from './names.js';
import type { SavedReply } from './read-reply.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

export interface Wishes extends Omit<Search, 'dialect'> {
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
  dialectOptions: RestOptions;
}

export function plan({ body, bigIntegers }: SavedReply, wishes: Wishes): Plan {
  const { names, typed, es5, importSuffix, url = `/api/${names.path}` } = wishes;
  const search = { ...wishes, dialect: wishes.dialect ?? dialectOf(body) };
  const found = findRecords(body, search);
  const dialectOptions: RestOptions = {
    ...(found.rows && { rows: found.rows }),
    ...(bigIntegers && { bigIntegers: 'string' }),
  };
  const dialect = DIALECTS[search.dialect](dialectOptions);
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
    ...{ names, typed, es5, importSuffix, url, body, key, properties, dialect, dialectOptions },
    search: { ...search, key: found.key, rows: found.rows },
  };
}
