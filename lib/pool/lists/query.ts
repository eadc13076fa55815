import { isPlain } from '../../core/json.js';
import { wireName } from '../../core/key-styles.js';
import type { Params } from '../../http/host.js';
import type { Trail } from './trail.js';

/** A question whose answer is a list. */
export interface Query {
  /** Equal for equal questions. */
  key: string;
  params: Params;
  /** Added to the URL of the collection. The server alone knows what it means. */
  path?: string;
  headers?: Readonly<Record<string, string>>;
  /** The params ask for one page among others. */
  picksPage: boolean;
}

/** Where to ask for a page. */
export interface PageAddress {
  url: string;
  params?: Params;
  /** The server gave this URL. */
  linked?: boolean;
  /** The pages that led here, and how many they are. */
  trail?: Trail;
  depth?: number;
}

/** A name's words between underscores: `_min_price_` for `minPrice`, and `_q_price_gt_` for `q[price_gt]`. */
const wordsOf = (name: string) => `_${wireName(name, 'snake').toLowerCase()}_`.replace(/[\W_]+/g, '_');

const namesIn = (params: unknown): string[] =>
  Object.entries(isPlain(params) ? params : {}).flatMap(([name, value]) => [name, ...namesIn(value)]);

/** Tells whether the params name one of some fields, as `minPrice` names `price`, and `author` names `authorId`. */
export function fieldTestFor(params: Params): (fields: readonly string[]) => boolean {
  const asked = namesIn(params).map(wordsOf).join();
  const withoutId = (field: string) => wordsOf(field).replace(/(._)ids?_$/, '$1');
  return (fields) => fields.some((field) => asked.includes(withoutId(field)));
}
