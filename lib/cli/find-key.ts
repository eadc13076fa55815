import { isId, keyOf, sameId, type Id, type Key } from '../core/ids.js';
import { equal, isObject, own, type Wire } from '../core/json.js';
import { wordsOf, type Names } from './names.js';
import { refuse } from './refusal.js';
import { quote } from './source.js';

/** `order-id` for `OrderID`, `order_id` and `orderId`. */
export const bare = (text: string): string => wordsOf(text).join('-');

/** A serialiser's label for an object, such as `$id`. It holds for one reply only, so a delete would hit another record. */
const isLabel = (name: string) => /^[$@]/.test(name);

/** The fields that may be the key, in groups of which the first is the likeliest. */
export function candidatesIn(value: unknown, { file }: Names): string[][] {
  const fields = isObject(value)
    ? Object.keys(value).filter((name) => value[name] != null && !isLabel(name))
    : [];
  const groups = [['id'], [`${file}-id`], ['uuid', 'guid', 'pk', 'slug', 'key']];
  return groups
    .map((usual) => fields.filter((name) => usual.includes(bare(name))).sort((a, b) => a.length - b.length))
    .filter((group) => group.length);
}

/** The key's wire name. A wrong guess would have saves and deletes hit other records, so any doubt is a refusal. */
export function guessKey(records: Wire[], names: Names): string {
  const [[best = 'id', ...others] = []] = candidatesIn(records[0], names);
  const rival = others.find((name) => records.some((record) => !sameId(record[name], record[best])));
  if (rival !== undefined) {
    refuse(
      `Either ${quote(best)} or ${quote(rival)} may be the id. Name the one that is in a record's URL with --key.`,
    );
  }

  const byId = new Map<Key, Wire>();
  for (const record of records.filter((each) => isId(each[best]))) {
    const id = keyOf(record[best] as Id);
    if (!equal(byId.get(id) ?? record, record)) {
      refuse(`Two records have the same ${quote(best)}. Name the id's field, or fields, with --key.`);
    }
    byId.set(id, record);
  }
  return best;
}

export function checkKey(records: Wire[], key: string[], isList: boolean): void {
  for (const name of key) {
    const index = records.findIndex((record) => !isId(own(record, name)));
    if (index < 0) continue;
    const known = Object.keys(records[index]!).slice(0, 12).map(quote).join(', ');
    refuse(
      `${isList ? `Record ${index + 1}` : 'The reply'} has no id under ${quote(name)}. Its keys are: ${known}.\n` +
        `Name the id's field with --key${isList ? '' : ', or the array of records with --rows'}.`,
    );
  }
}
