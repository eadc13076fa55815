import { isObject, own } from '../../core/json.js';
import { markCutShort } from '../../core/cut-short.js';
import type { DialectModel } from '../../http/dialect.js';
import type { HttpRequest } from '../../http/host.js';
import { mapRelated } from '../../http/related.js';

/** Splits at the separators that are outside brackets and quotes. */
function split(text: string, separator: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const token of text.match(/'[^']*'|[^]/g) ?? []) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token === separator && !depth) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

/** The options that an `$expand` gives one relation: `['$top=1', '$select=Name']` for `Tags($top=1;$select=Name)`. */
function optionsIn(expand: string, wire: string): string[] {
  const item = split(expand, ',').find((each) => each.split(/[(/]/)[0]!.trim() === wire);
  return split(/\((.*)\)$/s.exec(item ?? '')?.[1] ?? '', ';');
}

/** The `$expand` of a request: among its params, or in a next link. Since OData 4.01 the `$` is optional. */
export function expandOf({ url, params }: HttpRequest): string {
  const all = [...new URLSearchParams(url.split('?')[1]), ...Object.entries(params ?? {})];
  return all.flatMap(([name, value]) => (/^\$?expand$/i.test(name) ? `${value}` : [])).join();
}

/**
 * Marks the expanded lists of a record that hold only some of the related records, because the server paged them
 * or because `expand` filters them.
 */
export function markPartialLists(value: unknown, model: DialectModel, expand: string): unknown {
  if (!isObject(value)) return value;
  const { relations } = model;
  if (!relations.length) return value;
  const record = mapRelated(value, model, (related, relation) => {
    const inner = expand && optionsIn(expand, relation.wire).find((option) => /^\$?expand=/i.test(option));
    return markPartialLists(related, relation, inner?.replace(/^.*?=/, '') ?? '');
  });

  for (const { wire } of relations) {
    const rows = own(record, wire);
    if (!Array.isArray(rows)) continue;
    const note = (name: string) => own(record, `${wire}@odata.${name}`) ?? own(record, `${wire}@${name}`);
    const isFiltered = optionsIn(expand, wire).some((option) =>
      /^\$?(top|skip|filter|search|apply)=/i.test(option),
    );
    if (isFiltered || note('nextLink') || Number(note('count')) > rows.length) markCutShort(rows);
  }
  return record;
}
